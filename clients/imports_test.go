package clients_test

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// driverModules is all that importing the driver may add to a program.
var driverModules = []string{
	"github.com/pgflat/pgflat",
	"github.com/jackc/",
	"github.com/maypok86/otter/",
	"github.com/ngrok/sqlmw",
	"github.com/pganalyze/pg_query_go/",
	"github.com/sqlc-dev/oliphant",
	"golang.org/x/",
	"google.golang.org/protobuf",
}

// unwantedPackages are for tests and tools, or register flags and routes when imported.
var unwantedPackages = []string{"testing", "httptest", "pprof", "expvar", "pgtest", "pgserver", "wiretap", "differential", "demo"}

func TestImportingTheDriverPullsInLittle(t *testing.T) {
	for _, cgo := range []string{"CGO_ENABLED=1", "CGO_ENABLED=0"} {
		packages := goList(t, cgo, "-deps", "-f", "{{.ImportPath}},{{.Name}},{{.Standard}}", "./driver", "./driver/pgxflat")
		if !slices.Contains(packages, "github.com/jackc/pgx/v5,pgx,false") {
			t.Fatalf("%s: pgx is not among %q", cgo, packages)
		}
		for _, line := range packages {
			fields := strings.Split(line, ",")
			path, name, standard := fields[0], fields[1], fields[2] == "true"
			allowed := standard || slices.ContainsFunc(driverModules, func(prefix string) bool { return strings.HasPrefix(path, prefix) })
			if !allowed || slices.Contains(unwantedPackages, name) {
				t.Errorf("%s: the driver imports %s", cgo, path)
			}
		}
	}
}

func goList(t *testing.T, setting string, args ...string) []string {
	cmd := exec.CommandContext(t.Context(), "go", append([]string{"list"}, args...)...)
	cmd.Dir, cmd.Env, cmd.Stderr = "..", append(cmd.Environ(), setting), t.Output()
	out, err := cmd.Output()
	check(t, err)
	return strings.Fields(string(out))
}
