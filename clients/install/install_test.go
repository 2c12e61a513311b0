// Package install_test gets the committed HEAD as a user would, outside the checkout.
package install_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pgflat/pgflat/internal/lab/pgtest"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

func TestInstall(t *testing.T) {
	head := headRelease(t)
	for name, publish := range map[string]func(*testing.T, release) []string{"git": publishInGit, "zip": publishAsZip} {
		t.Run(name, func(t *testing.T) {
			forget(t, head)
			t.Cleanup(func() { forget(t, head) })
			// Git may use only local files, so that nothing can come from the real repository.
			user := shell{t.TempDir(), append(publish(t, head), "GIT_ALLOW_PROTOCOL=file", "GOWORK=off", "CGO_ENABLED=1")}
			t.Run("program", func(t *testing.T) { testProgram(t, user, head) })
			t.Run("command", func(t *testing.T) { testCommand(t, user, head) })
		})
	}
}

func testProgram(t *testing.T, user shell, head release) {
	check(t, os.CopyFS(user.dir, os.DirFS("testdata/program")))
	user.run(t, "go", "mod", "init", "example.com/program")
	user.run(t, "go", "get", modulePath+"/driver@"+head.version)
	dsn, wire := pgtest.Record(t, pgtest.Database(t,
		"CREATE TABLE authors (id int PRIMARY KEY, name text); INSERT INTO authors VALUES (1, 'Ann'), (2, 'Ann')"))
	if out := user.run(t, "go", "run", ".", dsn+"&pgflat=on"); out != "2" {
		t.Errorf("the program printed %q, want 2", out)
	}
	isRewrite := func(sql string) bool { return strings.HasPrefix(sql, "SELECT count(*) FROM authors OFFSET (") } // its guard follows
	if executed := wire.Executed(); !slices.ContainsFunc(executed, isRewrite) {
		t.Errorf("the rewrite is not among what the server ran: %q", executed)
	}
}

func testCommand(t *testing.T, user shell, head release) {
	user.dir = t.TempDir()
	user.env = append(slices.Clip(user.env), "GOBIN="+user.dir)
	user.run(t, "go", "install", modulePath+"/cmd/pgflat@"+head.version)
	command := filepath.Join(user.dir, "pgflat")
	if out := user.run(t, command, "--version"); !strings.Contains(out, head.version) {
		t.Errorf("--version printed %q, want %s", out, head.version)
	}
	if out := user.run(t, command, "demo"); !strings.Contains(out, "match (") {
		t.Errorf("the demo compared no rows:\n%s", out)
	}
}

// shell runs commands in a directory, with additions to the environment.
type shell struct {
	dir string
	env []string
}

func (s shell) run(t *testing.T, name string, args ...string) (stdout string) {
	t.Helper()
	cmd := exec.Command(name, args...)
	cmd.Dir, cmd.Stderr = s.dir, t.Output()
	cmd.Env = append(cmd.Environ(), s.env...)
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", cmd, err, out)
	}
	return strings.TrimSpace(string(out))
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
