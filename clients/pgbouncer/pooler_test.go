package pgbouncer_test

import (
	"context"
	"fmt"
	"net"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"
)

const (
	role              = "app"
	serverConnections = 2
)

// Round robin moves a client to another server connection as often as it can.
const configuration = `[databases]
library = host=%s port=%s dbname=%s user=` + role + `
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = %d
unix_socket_dir =
auth_type = any
pool_mode = %s
default_pool_size = %d
server_round_robin = 1
ignore_startup_parameters = extra_float_digits
log_connections = 0
log_disconnections = 0
`

// startPooler puts PgBouncer, in a pool mode, before the database of dsn, until the test ends.
func startPooler(t *testing.T, dsn, mode string) (pooledDSN string) {
	server, err := url.Parse(dsn)
	check(t, err)
	address := freeAddress(t)
	file := filepath.Join(t.TempDir(), "pgbouncer.ini")
	text := fmt.Sprintf(configuration, server.Hostname(), server.Port(), server.Path[1:], address.Port, mode, serverConnections)
	if os.Geteuid() == 0 {
		text += "user = nobody\n" // PgBouncer refuses to run as root
	}
	check(t, os.WriteFile(file, []byte(text), 0o600))

	cmd := exec.CommandContext(context.WithoutCancel(t.Context()), findPgBouncer(t), file)
	cmd.Stderr = t.Output()
	check(t, cmd.Start())
	t.Cleanup(func() {
		_ = cmd.Process.Kill() // it may have exited, and its log says why
		_ = cmd.Wait()
	})
	awaitListener(t, address)
	return fmt.Sprintf("postgres://%s@%s/library?sslmode=disable", role, address)
}

func findPgBouncer(t *testing.T) string {
	for _, name := range []string{"pgbouncer", "/usr/sbin/pgbouncer"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	t.Fatal("pgbouncer is not on PATH: install it with `apt-get install pgbouncer` or `brew install pgbouncer`")
	return ""
}

func freeAddress(t *testing.T) *net.TCPAddr {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	check(t, listener.Close())
	return listener.Addr().(*net.TCPAddr)
}

func awaitListener(t *testing.T, address net.Addr) {
	for deadline := time.Now().Add(20 * time.Second); ; time.Sleep(20 * time.Millisecond) {
		conn, err := net.Dial("tcp", address.String())
		if err == nil {
			check(t, conn.Close())
			return
		}
		if time.Now().After(deadline) {
			t.Fatalf("pgbouncer did not start: %v", err)
		}
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
