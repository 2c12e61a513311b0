package soak

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pgflat/pgflat/rewrite"
)

// quiet keeps rapid from failing the test, which is done with a better message.
type quiet struct{ *testing.T }

func (quiet) Logf(string, ...any)   {}
func (quiet) Log(...any)            {}
func (quiet) Errorf(string, ...any) {}
func (quiet) Fatalf(string, ...any) {}
func (quiet) FailNow()              {}
func (quiet) Failed() bool          { return false }

// shrink finds a smaller query, and the fewest rules, with the same kind of fault.
func (d *database) shrink(seed int, t trial, found *fault) (trial, *fault) {
	attempt := func(smaller trial) bool {
		again := d.check(smaller).fault
		same := again != nil && again.verdict == found.verdict
		if same && len(smaller.query.SQL) <= len(t.query.SQL) {
			t, found = smaller, again
		}
		return same
	}
	// rapid takes its settings from flags alone. With this seed, its first query is the one that failed.
	for name, value := range map[string]string{"seed": strconv.Itoa(seed), "checks": "1", "nofailfile": "true", "shrinktime": shrinkTime.String()} {
		d.must(flag.Set("rapid."+name, value))
	}
	rapid.Check(quiet{d.t}, func(r *rapid.T) {
		if attempt(trial{d.schema.Queries().Draw(r, "query"), t.rules, t.thorough}) {
			r.Fatal("the fault is still there")
		}
	})
	for _, rule := range t.rules {
		attempt(trial{t.query, slices.DeleteFunc(slices.Clone(t.rules), func(r rewrite.Rule) bool { return r.Name == rule.Name }), t.thorough})
	}
	return t, found
}

func ruleNames(rules []rewrite.Rule) string {
	var names []string
	for _, rule := range rules {
		names = append(names, rule.Name)
	}
	return strings.Join(names, ",")
}

// asCase writes a fault in the corpus format.
func asCase(name string, t trial, found *fault) string {
	text := fmt.Sprintf("-- name: %s\n-- %s: %s\n-- rules: %s\n-- sent: %s\n",
		name, found.verdict, strings.ReplaceAll(found.detail, "\n", "\n--   "), ruleNames(t.rules), found.sent)
	if len(found.call.Args) > 0 {
		args, _ := json.Marshal(found.call.Args) // numbers, strings and nil always encode
		text += "-- args: " + string(args) + "\n"
	}
	return text + found.call.SQL + ";\n"
}

// keep writes a corpus that the differential runner can play.
func (d *database) keep(dir, cases string) {
	d.must(os.MkdirAll(dir, 0o750))
	d.must(os.WriteFile(filepath.Join(dir, "setup.sql"), []byte(d.schema.Setup), 0o600))
	d.must(os.WriteFile(filepath.Join(dir, "cases.sql"), []byte(cases), 0o600))
}
