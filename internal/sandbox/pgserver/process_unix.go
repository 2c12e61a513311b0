//go:build unix

package pgserver

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strconv"
	"syscall"
)

// account is the user that the server runs as. The zero value is the current user.
type account struct {
	name       string
	credential *syscall.Credential
}

// serverAccount picks an unprivileged user for root, as whom PostgreSQL refuses to run.
func serverAccount() (account, error) {
	if os.Geteuid() != 0 {
		return account{}, nil
	}
	for _, name := range []string{"nobody", "postgres", "daemon"} {
		u, err := user.Lookup(name)
		if err != nil {
			continue
		}
		uid, uidErr := strconv.ParseUint(u.Uid, 10, 32)
		gid, gidErr := strconv.ParseUint(u.Gid, 10, 32)
		if uidErr == nil && gidErr == nil {
			return account{name, &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}}, nil
		}
	}
	return account{}, errors.New("PostgreSQL does not run as root, and there is no user nobody, postgres or daemon to run it as")
}

func (a account) String() string {
	if a.credential == nil {
		return "the current user"
	}
	return "the user " + a.name + ", who runs the server in place of root,"
}

// apply also takes cmd out of the terminal's process group, so that Ctrl-C leaves the clean-up to us.
func (a account) apply(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Credential: a.credential, Setsid: true}
}

func (a account) own(dir string) error {
	if a.credential == nil {
		return nil
	}
	return filepath.WalkDir(dir, func(path string, _ fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		return os.Lchown(path, int(a.credential.Uid), int(a.credential.Gid))
	})
}

// watchdog waits for its input to close, which the kernel does when we die. It goes round twice,
// because initdb or pg_ctl may have been at work at that moment.
const watchdog = `read -r _
for pause in 1 0; do
	[ -d "$2" ] || exit
	"$1/pg_ctl" stop --wait --mode=immediate --pgdata "$2/data" || sleep $pause
	[ $pause = 0 ] && rm -rf "$2"
done`

// watch starts a process that removes the cluster if this one dies first.
func (c *cluster) watch() (dismiss func(), err error) {
	cmd := exec.CommandContext(context.Background(), "/bin/sh", "-c", watchdog, "pgflat-watchdog", c.bin, c.dir)
	cmd.Dir = "/"
	c.account.apply(cmd)
	lifeline, err := cmd.StdinPipe()
	if err != nil {
		return nil, err
	}
	if err := errors.Join(c.account.own(c.dir), cmd.Start()); err != nil {
		return nil, err
	}
	return func() {
		_ = lifeline.Close()
		_ = cmd.Wait()
	}, nil
}
