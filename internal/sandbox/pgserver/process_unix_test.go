//go:build unix

package pgserver

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"testing"
	"time"
)

func TestServerGoesWhenItsParentIsKilled(t *testing.T) {
	if os.Getenv("PGFLAT_TEST_PARENT") != "" {
		s := start(t, Dedicated())
		fmt.Println(s.DSN("postgres"), s.cluster.dir)
		_, _ = io.Copy(io.Discard, os.Stdin) // until killed
		return
	}
	parent := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	parent.Env = append(os.Environ(), "PGFLAT_TEST_PARENT=1")
	_, err := parent.StdinPipe()
	check(t, err)
	output, err := parent.StdoutPipe()
	check(t, err)
	check(t, parent.Start())
	var dsn, dir string
	_, err = fmt.Fscanln(bufio.NewReader(output), &dsn, &dir)
	check(t, err)
	wantValue(t, dsn, "SELECT 'up'", "up")

	check(t, parent.Process.Kill())
	wantError(t, parent.Wait(), "killed")
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(20 * time.Millisecond) {
		if _, err := os.Stat(dir); errors.Is(err, os.ErrNotExist) {
			break
		}
		if time.Now().After(deadline) {
			t.Fatalf("%s is still there", dir)
		}
	}
	_, err = query(t.Context(), dsn, "SELECT 'up'")
	wantError(t, err, "refused")
}

func TestCancelledStartLeavesNothing(t *testing.T) {
	useImageCache(t, "")
	temp := reachableTempDir(t)
	t.Setenv("TMPDIR", temp)
	ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond) // in the middle of initdb
	defer cancel()
	if _, err := Start(ctx, Dedicated()); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("error = %v, want the context's", err)
	}
	if left, err := os.ReadDir(temp); err != nil || len(left) > 0 {
		t.Errorf("left behind: %v, %v", left, err)
	}
}

// reachableTempDir is one that the server's account can enter when the tests run as root.
func reachableTempDir(t *testing.T) string {
	t.Helper()
	dir, err := os.MkdirTemp("", "pgflat-test-") //nolint:usetesting // t.TempDir's parent is private.
	check(t, err)
	t.Cleanup(func() { check(t, os.RemoveAll(dir)) })
	check(t, os.Chmod(dir, 0o755))
	return dir
}
