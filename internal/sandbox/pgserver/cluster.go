package pgserver

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"net"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
)

const (
	loopback  = "127.0.0.1"
	superuser = "postgres"

	// The password keeps the machine's other users out. Roles that tests create need none.
	accessRules = "host all,replication postgres 127.0.0.1/32 password\nhost all all 127.0.0.1/32 trust\n"
)

func defaultSettings() map[string]string {
	return map[string]string{
		"fsync":              "off",
		"synchronous_commit": "off",
		"full_page_writes":   "off",
		"wal_init_zero":      "off",
		"autovacuum":         "off", // it would change plans in the middle of a run
		"max_connections":    "200",
		"timezone":           "UTC",
		"log_timezone":       "UTC",
	}
}

// cluster is a temporary directory, and the server that runs in it.
type cluster struct {
	dir, bin string
	password string
	port     int
	account  account
	remove   func() error
}

func startCluster(ctx context.Context, settings map[string]string) (*cluster, error) {
	bin, err := installedBinaries(ctx)
	if err != nil {
		return nil, err
	}
	c, err := newCluster(bin, rand.Text())
	if err != nil {
		return nil, err
	}
	if err := c.initialize(ctx); err != nil {
		return nil, errors.Join(err, c.remove())
	}
	if err := c.launch(ctx, settings); err != nil {
		return nil, errors.Join(err, c.remove())
	}
	return c, nil
}

// newCluster makes the directory. With no bin, initialize will fetch binaries into it.
func newCluster(bin, password string) (*cluster, error) {
	account, err := serverAccount()
	if err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp(parentFolder(bin), "pgflat-")
	if err != nil {
		return nil, err
	}
	c := &cluster{dir: dir, bin: bin, password: password, account: account}
	if bin == "" {
		c.bin = c.path("fetched", "bin")
	}
	dismiss, err := c.watch()
	if err != nil {
		return nil, errors.Join(err, os.RemoveAll(dir))
	}
	c.remove = sync.OnceValue(func() error {
		defer dismiss()
		return errors.Join(c.stop(), os.RemoveAll(dir))
	})
	return c, nil
}

func (c *cluster) path(names ...string) string {
	return filepath.Join(append([]string{c.dir}, names...)...)
}

func (c *cluster) url() url.URL {
	return url.URL{
		Scheme: "postgres", User: url.UserPassword(superuser, c.password),
		Host: net.JoinHostPort(loopback, strconv.Itoa(c.port)), Path: "/postgres", RawQuery: "sslmode=disable",
	}
}

func (c *cluster) initialize(ctx context.Context) error {
	if !hasServer(c.bin) {
		if err := fetchBinaries(ctx, filepath.Dir(c.bin), c.path("scratch")); err != nil {
			return err
		}
	}
	image := c.image()
	if image != "" && c.restoreImage(ctx, image) == nil {
		return nil
	}
	if err := c.initdb(ctx); err != nil {
		return err
	}
	if image != "" {
		c.saveImage(image)
	}
	return nil
}

var initdbFlags = []string{"--username", superuser, "--auth=password", "--encoding=UTF8", "--no-locale", "--no-sync"}

func (c *cluster) initdb(ctx context.Context) error {
	if err := os.WriteFile(c.path("password"), []byte(c.password), 0o600); err != nil {
		return err
	}
	if err := c.account.own(c.dir); err != nil {
		return err
	}
	return c.tool(ctx, nil, "initdb", append([]string{"--pgdata", c.path("data"), "--pwfile", c.path("password")}, initdbFlags...)...)
}

// launch starts the server on a free port, and tries again if another process takes that port first.
func (c *cluster) launch(ctx context.Context, settings map[string]string) (err error) {
	for range 3 {
		if c.port, err = freePort(ctx); err != nil {
			return err
		}
		if err = c.configure(settings); err != nil {
			return err
		}
		if err = c.control(ctx, "start"); err == nil || !strings.Contains(err.Error(), "could not bind") {
			break
		}
	}
	return err
}

// configure sets who may connect, and appends to postgresql.conf, in which the last value of a name wins.
func (c *cluster) configure(settings map[string]string) error {
	file := c.path("data", "postgresql.conf")
	conf, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	escape := strings.NewReplacer(`'`, `''`, `\`, `\\`, "\n", `\n`)
	for name, value := range settings {
		conf = fmt.Appendf(conf, "%s = '%s'\n", name, escape.Replace(value))
	}
	conf = fmt.Appendf(conf, "listen_addresses = '%s'\nport = %d\nunix_socket_directories = ''\n", loopback, c.port)
	return errors.Join(os.WriteFile(file, conf, 0o600), os.WriteFile(c.path("data", "pg_hba.conf"), []byte(accessRules), 0o600))
}

func freePort(ctx context.Context) (int, error) {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", loopback+":0")
	if err != nil {
		return 0, err
	}
	return listener.Addr().(*net.TCPAddr).Port, listener.Close()
}

func (c *cluster) stop() error {
	if _, err := os.Stat(c.path("data", "postmaster.pid")); errors.Is(err, os.ErrNotExist) {
		return nil
	}
	return c.control(context.Background(), "stop", "--mode=immediate")
}

// control runs pg_ctl to its end even if ctx is cancelled, or a half-started server could be missed by stop.
func (c *cluster) control(ctx context.Context, args ...string) error {
	args = append(args, "--wait", "--pgdata", c.path("data"), "--log", c.path("server.log"))
	if err := c.tool(context.WithoutCancel(ctx), nil, "pg_ctl", args...); err != nil {
		return fmt.Errorf("%w\n%s", err, tail(c.path("server.log")))
	}
	return ctx.Err()
}

func (c *cluster) tool(ctx context.Context, input io.Reader, name string, args ...string) error {
	// A file, not a pipe: on Windows the server inherits it and would keep a pipe open.
	output, err := os.CreateTemp(c.dir, name+"-*.log")
	if err != nil {
		return err
	}
	cmd := exec.CommandContext(ctx, filepath.Join(c.bin, name), args...)
	cmd.Dir, cmd.Stdin, cmd.Stdout, cmd.Stderr = c.dir, input, output, output
	// PGPORT, PGDATA and the like are meant for the user's own server.
	cmd.Env = slices.DeleteFunc(os.Environ(), func(variable string) bool { return strings.HasPrefix(variable, "PG") })
	cmd.Env = append(cmd.Env, "LC_ALL=C")
	c.account.apply(cmd)
	switch err := errors.Join(cmd.Run(), output.Close()); {
	case err == nil:
		return nil
	case ctx.Err() != nil:
		return ctx.Err()
	case errors.Is(err, os.ErrPermission):
		return fmt.Errorf("%w: %s must be able to reach %s and %s", err, c.account, c.bin, c.dir)
	default:
		return fmt.Errorf("%s: %w\n%s", name, err, tail(output.Name()))
	}
}

// tail returns the last lines of a log, or nothing if it cannot be read.
func tail(file string) string {
	data, _ := os.ReadFile(file)
	lines := strings.Split(strings.TrimSpace(string(data)), "\n")
	return strings.Join(lines[max(0, len(lines)-10):], "\n")
}
