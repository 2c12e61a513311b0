package soak

import (
	"strings"
	"testing"

	"github.com/pgflat/pgflat/internal/engine/pgcatalog"
	"github.com/pgflat/pgflat/internal/lab/generate"
)

func TestWhatCountsAsWrong(t *testing.T) {
	d := open(t, generate.Schemas(hasICU(t)).Example(1), pgcatalog.Names{})
	defer d.close()
	const unguarded = "SELECT FROM slots WHERE 6 / x > 0"
	for name, c := range map[string]struct {
		original, sent string
		writes         bool
		detail         string
	}{
		"an error behind a CASE":                  {"SELECT FROM slots WHERE CASE WHEN x <> 0 THEN 6 / x > 0 END", unguarded, false, "division by zero"},
		"an error behind an earlier filter":       {"SELECT FROM slots WHERE x <> 0 AND 6 / x > 0", unguarded, false, "division by zero"},
		"an error behind a merely cheaper filter": {unguarded + " AND x <> 0", unguarded, false, ""},
		"an error that goes away":                 {unguarded, "SELECT FROM slots", false, ""},
		"an error under another plan": {
			"SELECT FROM slots WHERE x = 1",
			"SELECT FROM slots WHERE x = 1 AND 1 / current_setting('enable_nestloop')::boolean::int = 1", false, string(noNestedLoops),
		},
		"a write that shows only in the table": {"UPDATE slots SET s = 'a'", "UPDATE slots SET s = 'b'", true, "in the tables afterwards"},
	} {
		q := generate.Query{Call: generate.Call{SQL: c.original}, Writes: c.writes, Risky: true}
		found := d.compare(q, q.Call, d.ask(t.Context(), q.Call, q.Writes), c.sent)
		if (found == nil) != (c.detail == "") || found != nil && (found.verdict != wrong || !strings.Contains(found.detail, c.detail)) {
			t.Errorf("%s gave %+v, want %q", name, found, c.detail)
		}
	}
}

// The engine would refuse a rule that does this, so the text is edited.
func TestARemovedFenceIsFound(t *testing.T) {
	d := open(t, generate.Schemas(hasICU(t)).Example(1), pgcatalog.Names{})
	defer d.close()
	unfence := strings.NewReplacer(" LIMIT 1000", "", "_ AS (SELECT", "_ AS NOT MATERIALIZED (SELECT").Replace
	for seed := 1; seed <= 5000; seed++ {
		q := d.schema.Queries().Example(seed)
		if !q.Risky || unfence(q.SQL) == q.SQL {
			continue
		}
		want := d.ask(t.Context(), q.Call, q.Writes)
		if want.Err != nil {
			continue
		}
		if found := d.compare(q, q.Call, want, unfence(q.SQL)); found != nil && strings.Contains(found.detail, "want success") {
			return
		}
	}
	t.Error("no query failed without its fence")
}
