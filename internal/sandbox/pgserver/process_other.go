//go:build !unix

package pgserver

import "os/exec"

// account is always the current user: on Windows, pg_ctl gives up an administrator's rights by itself.
type account struct{}

func serverAccount() (account, error) { return account{}, nil }

func (account) String() string   { return "the current user" }
func (account) apply(*exec.Cmd)  {}
func (account) own(string) error { return nil }

// watch has no watchdog to start here, so only Stop removes the cluster.
func (*cluster) watch() (dismiss func(), err error) { return func() {}, nil }
