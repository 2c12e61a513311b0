// Package api keeps what has been released from going by accident. Each file testdata/*.txt lists one kind of
// promise, a line each, and a test compares it with what the code does today. Lines are added and never removed.
package api

import (
	"flag"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "add what is new to the lists in testdata/")

// List is the name of a file of promises in testdata/.
type List string

// The lists.
const (
	Exports    List = "api.txt"
	Settings   List = "settings.txt"
	RuleNames  List = "rule-names.txt"
	Command    List = "command.txt"
	ExitCodes  List = "exit-codes.txt"
	ReportJSON List = "report-json.txt"
	StatsJSON  List = "stats-json.txt"
	Routes     List = "routes.txt"
	Metrics    List = "metrics.txt"
)

// Promised returns the lines of the list.
func (l List) Promised(t testing.TB) []string {
	t.Helper()
	text, err := os.ReadFile(l.path(t))
	if err != nil {
		t.Fatal(err)
	}
	return strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' })
}

// Working returns the promised lines that still work, for what the code accepts but no longer announces.
func (l List) Working(t testing.TB, works func(line string) bool) []string {
	t.Helper()
	return slices.DeleteFunc(l.Promised(t), func(line string) bool { return !works(line) })
}

// Keep fails unless present has the same lines as the list. With -update, new lines are added to the list.
func (l List) Keep(t testing.TB, present []string) {
	t.Helper()
	promised := l.Promised(t)
	for _, line := range missing(promised, present) {
		t.Errorf("testdata/%s promises what is gone or changed: %s", l, line)
	}
	added := missing(present, promised)
	if *update && len(added) > 0 {
		lines := slices.Sorted(slices.Values(append(promised, added...)))
		if err := os.WriteFile(l.path(t), []byte(strings.Join(lines, "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
		return
	}
	for _, line := range added {
		t.Errorf("%s is new. If it is to stay for good, add it to testdata/%s: make promises", line, l)
	}
}

// missing returns the lines that are not among others, each once.
func missing(lines, others []string) []string {
	lines = slices.Compact(slices.Sorted(slices.Values(lines)))
	return slices.DeleteFunc(lines, func(line string) bool { return slices.Contains(others, line) })
}

func (l List) path(t testing.TB) string { return filepath.Join(root(t), "testdata", string(l)) }

// root finds the top of the repository from a test's working directory, which may be in a nested module.
func root(t testing.TB) string {
	t.Helper()
	dir, err := os.Getwd()
	for err == nil && dir != filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "testdata", string(Exports))); err == nil {
			return dir
		}
		dir = filepath.Dir(dir)
	}
	t.Fatalf("no testdata/%s above the working directory: %v", Exports, err)
	return ""
}
