package rules_test

import (
	"flag"
	"slices"
	"testing"

	"github.com/pgflat/pgflat/internal/engine/rules"
	"github.com/pgflat/pgflat/internal/lab/pgtest"
	"github.com/pgflat/pgflat/internal/lab/rulecase"
	"github.com/pgflat/pgflat/rewrite"
)

const folder = "../../../testdata/rules"

var update = flag.Bool("update", false, "rewrite the expected text of the cases, and docs/rules.md")

func TestMain(m *testing.M) { pgtest.Main(m) }

func readCases(t *testing.T) []*rulecase.File {
	t.Helper()
	files, err := rulecase.ReadFolder(folder)
	if err != nil {
		t.Fatal(err)
	}
	return files
}

func newRunner(t *testing.T, rules []rewrite.Rule) *rulecase.Runner {
	t.Helper()
	setup, err := rulecase.ReadSetup(folder)
	if err != nil {
		t.Fatal(err)
	}
	conn, err := pgtest.Open(t, "pgx", pgtest.Database(t, setup)).Conn(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close() })
	runner, err := rulecase.NewRunner(t.Context(), conn, rules)
	if err != nil {
		t.Fatal(err)
	}
	return runner
}

func TestCases(t *testing.T) {
	runner := newRunner(t, rules.All())
	for _, file := range readCases(t) {
		t.Run(file.Subject, func(t *testing.T) {
			updated := false
			for _, c := range runner.Runnable(file) {
				t.Run(c.Name, func(t *testing.T) { updated = runCase(t, runner, c) || updated })
			}
			if updated {
				if err := file.Write(); err != nil {
					t.Error(err)
				}
			}
		})
	}
}

func runCase(t *testing.T, runner *rulecase.Runner, c *rulecase.Case) (updated bool) {
	outcome, err := runner.Run(t.Context(), c)
	switch {
	case err != nil:
		t.Fatalf("%s.sql:%d: %v", c.Subject, c.Line, err)
	case outcome.Verdict == rulecase.Outdated && *update:
		c.Want, updated = outcome.Got, true
	case outcome.Verdict == rulecase.Outdated:
		t.Errorf("%s.sql:%d: %s\nThe answer is right. To accept the text: go test ./internal/engine/rules -update", c.Subject, c.Line, outcome.Problem)
	case outcome.Verdict != rulecase.Passed:
		t.Fatalf("%s.sql:%d: %s", c.Subject, c.Line, outcome.Problem)
	}
	if err := runner.CheckSettled(t.Context(), c, outcome.Got); err != nil {
		t.Errorf("%s.sql:%d: %v", c.Subject, c.Line, err)
	}
	return updated
}

func TestEveryRuleHasACaseThatFires(t *testing.T) {
	files := readCases(t)
	for _, rule := range rules.All() {
		if !slices.ContainsFunc(files, func(file *rulecase.File) bool {
			return file.Subject == rule.Name && slices.ContainsFunc(file.Cases, (*rulecase.Case).Fires)
		}) {
			t.Errorf("%s.sql has no case that fires", rule.Name)
		}
	}
}
