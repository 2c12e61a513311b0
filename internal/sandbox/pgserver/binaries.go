package pgserver

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	embedded "github.com/fergusstrange/embedded-postgres"
)

const installAdvice = `Install PostgreSQL's server ("apt install postgresql", "dnf install postgresql-contrib postgresql-server" or
"brew install postgresql@18"), or set PGFLAT_PG_BIN to the directory that holds initdb,
or set PGFLAT_TEST_DSN to a running server on which you may create databases`

// These are variables so that tests can hide the installed server and fetch from a local archive.
var (
	usualPlaces = []string{
		"/usr/lib/postgresql/*/bin",
		"/usr/pgsql-*/bin",
		"/opt/homebrew/opt/postgresql*/bin",
		"/usr/local/opt/postgresql*/bin",
		"/home/linuxbrew/.linuxbrew/opt/postgresql*/bin",
		"/Applications/Postgres.app/Contents/Versions/*/bin",
		"/usr/local/pgsql/bin",
		`C:\Program Files\PostgreSQL\*\bin`,
	}
	fetchConfig = embedded.DefaultConfig()
)

var numberPattern = regexp.MustCompile(`\d+`)

// installedBinaries returns the directory of an installed server, or "" if there is none.
func installedBinaries(ctx context.Context) (string, error) {
	if dir := os.Getenv("PGFLAT_PG_BIN"); dir != "" {
		dir, err := filepath.Abs(dir)
		if err == nil && !hasServer(dir) {
			err = fmt.Errorf("PGFLAT_PG_BIN: %s does not hold initdb, pg_ctl and postgres", dir)
		}
		return dir, err
	}
	if initdb, err := exec.LookPath("initdb"); err == nil {
		if initdb, err = filepath.EvalSymlinks(initdb); err == nil && hasServer(filepath.Dir(initdb)) {
			return filepath.Dir(initdb), nil
		}
	}
	var dirs []string
	if output, err := exec.CommandContext(ctx, "pg_config", "--bindir").Output(); err == nil {
		dirs = append(dirs, strings.TrimSpace(string(output)))
	}
	for _, pattern := range usualPlaces {
		matches, _ := filepath.Glob(pattern) // fails only on a malformed pattern
		slices.SortFunc(matches, func(a, b string) int { return cmp.Compare(majorVersion(b), majorVersion(a)) })
		dirs = append(dirs, matches...)
	}
	if i := slices.IndexFunc(dirs, hasServer); i >= 0 {
		return dirs[i], nil
	}
	return "", nil
}

func majorVersion(dir string) int {
	version, _ := strconv.Atoi(numberPattern.FindString(filepath.Base(filepath.Dir(dir))))
	return version
}

// hasServer tells a server's directory from one with only the client programs.
func hasServer(dir string) bool {
	return !slices.ContainsFunc([]string{"initdb", "pg_ctl", "postgres"}, func(name string) bool {
		_, err := exec.LookPath(filepath.Join(dir, name))
		return err != nil
	})
}

// fetchBinaries unpacks a server into dir, from an archive that is downloaded once and then cached.
//
// The library has no call that only fetches, and its own server cannot run as root. So it is given an
// encoding that initdb refuses, which ends its Start just after the unpacking.
func fetchBinaries(ctx context.Context, dir, scratch string) error {
	config := fetchConfig.BinariesPath(dir).RuntimePath(scratch).Port(0).Encoding("fetch-only").Logger(io.Discard)
	done := make(chan error, 1)
	go func() { done <- embedded.NewDatabase(config).Start() }()
	select {
	case <-ctx.Done():
		return ctx.Err()
	case err := <-done:
		if hasServer(filepath.Join(dir, "bin")) {
			return nil
		}
		return fmt.Errorf("no server is installed, and fetching one failed: %w\n%s", err, installAdvice)
	}
}
