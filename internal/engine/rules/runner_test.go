package rules_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pgflat/pgflat/internal/lab/rulecase"
	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// careless drops one clause of a SELECT, whatever that does to the answer.
var careless = rewrite.Rule{Name: "careless", Apply: func(q *scope.Query) rewrite.Outcome {
	switch s := q.Select; {
	case q.IsDistinct():
		s.DistinctClause = nil
	case q.IsSorted():
		s.SortClause = nil
	case s.LimitCount != nil:
		pgast.SetPage(s, nil, nil)
	case s.HavingClause != nil:
		panic("HAVING")
	case q.IsGrouped():
		return rewrite.Declined("it is grouped")
	default:
		return rewrite.NoMatch
	}
	return rewrite.Applied
}}

func parseCases(t *testing.T, text string) ([]*rulecase.File, error) {
	t.Helper()
	folder := t.TempDir()
	if err := os.WriteFile(filepath.Join(folder, "careless.sql"), []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return rulecase.ReadFolder(folder)
}

func TestTheRunnerNoticesFaults(t *testing.T) {
	runner := newRunner(t, []rewrite.Rule{careless})
	for text, want := range map[string]rulecase.Verdict{
		"SELECT DISTINCT id FROM authors;\n-- becomes: careless\nSELECT authors.id FROM authors": rulecase.Passed,

		"SELECT id FROM authors ORDER BY id":                             rulecase.Outdated,
		"-- declines: grouped\nSELECT name FROM authors GROUP BY name":   rulecase.Outdated,
		"SELECT name FROM authors GROUP BY name":                         rulecase.Unexpected,
		"-- declines: sorted\nSELECT name FROM authors GROUP BY name":    rulecase.Unexpected,
		"-- stays:\nSELECT DISTINCT id FROM authors":                     rulecase.Unexpected,
		"SELECT DISTINCT id FROM authors TABLESAMPLE SYSTEM (100)":       rulecase.Unexpected,
		"SELECT 1 FROM authors HAVING true":                              rulecase.Broken,
		"SELECT DISTINCT name FROM authors":                              rulecase.Wrong,
		"-- ordered:\nSELECT id FROM authors ORDER BY id":                rulecase.Wrong,
		"SELECT 1 / rank FROM authors LIMIT 1":                           rulecase.Wrong,
		"UPDATE notes SET body = ARRAY(SELECT id FROM books ORDER BY 1)": rulecase.Wrong,
	} {
		files, err := parseCases(t, "-- name: x\n"+text)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := runner.Run(t.Context(), files[0].Cases[0]); err != nil || got.Verdict != want {
			t.Errorf("%s\ngot %+v and error %v, want verdict %d", text, got, err, want)
		}
	}
}

func TestACaseThatProvesNothingIsRefused(t *testing.T) {
	runner := newRunner(t, []rewrite.Rule{careless})
	for text, want := range map[string]string{
		"SELECT DISTINCT 1":                           "name of its own",
		"-- name: x\nSELECT 1;\n-- name: x\nSELECT 2": "name of its own",
		"-- name: x\n-- sorted:\nSELECT DISTINCT 1":   "not one of the notes",
		"-- name: x\n-- off: all\nSELECT DISTINCT 1":  `no rule "all"`,
		"-- name: x\nSELECT DISTINCT 1 FROM absent":   "42P01",
		"-- name: x\nSELECT DISTINCT 1 FROM nothing":  "no rows",
	} {
		files, err := parseCases(t, text)
		if err == nil {
			_, err = runner.Run(t.Context(), files[0].Cases[0])
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngot error %v, want one with %q", text, err, want)
		}
	}
}
