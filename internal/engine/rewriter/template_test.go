package rewriter_test

import (
	"database/sql/driver"
	"testing"

	"github.com/pgflat/pgflat/internal/engine/pgcatalog"
	"github.com/pgflat/pgflat/internal/engine/rewriter"
	"github.com/pgflat/pgflat/internal/engine/rules"
	"github.com/pgflat/pgflat/internal/lab/pgtest"
	"github.com/pgflat/pgflat/internal/text/scan"
)

func shapeOf(t *testing.T, text string) *scan.Shape {
	t.Helper()
	shape := &scan.Shape{}
	if err := shape.Scan(text); err != nil {
		t.Fatal(err)
	}
	return shape
}

func TestATemplateServesOnlyTheLiteralsThatRulesDidNotLookAt(t *testing.T) {
	db := openDatabase(t)
	rewritten := func(text string) *rewriter.Result {
		statement := parse(t, text)
		result, err := statement.Rewrite(rewriter.Input{Rules: rules.All(), Facts: pgtest.Facts(t, db, statement.Names())})
		if err != nil {
			t.Fatal(err)
		}
		return result
	}
	const (
		layer  = "SELECT t.id FROM (SELECT * FROM books) t "
		count  = "SELECT id FROM authors a WHERE (SELECT count(*) FROM books b WHERE b.author_id = a.id) "
		single = "SELECT t.id FROM (SELECT id FROM books WHERE id = 1 "
		keyset = "SELECT id FROM books WHERE author_id > "
	)
	for _, c := range []struct {
		first, second string
		holds         bool
	}{
		{layer + "WHERE pages = 1 AND title = 'a'", layer + `WHERE pages = 22 AND title = E'it''s\\'`, true},
		{layer + "WHERE pages > -5", layer + "WHERE pages > -7", true},
		{layer + "WHERE pages > -0", layer + "WHERE pages > -7", false},
		{layer + "WHERE pages > 1::float(10)", layer + "WHERE pages > 1::float(40)", false},
		{layer + "/* a */ LIMIT 5", "/* lead */ " + layer + "LIMIT 6 -- tail", true},
		{"SELECT id, pages FROM (SELECT * FROM books) t ORDER BY 1", "SELECT id, pages FROM (SELECT * FROM books) t ORDER BY 2", false},
		{count + "> 0", count + "> 1", false},
		{count + "> 1", count + "> 2", true},
		{count + "> 1", count + "> 0", false},
		{single + "LIMIT 1) t", single + "LIMIT 9) t", true},
		{single + "LIMIT 1) t", single + "LIMIT 0) t", false},
		{keyset + "1 OR author_id = 1 AND id > 2", keyset + "8 OR author_id = 8 AND id > 3", true},
		{keyset + "1 OR author_id = 1 AND id > 2", keyset + "8 OR author_id = 7 AND id > 3", false},
		{"SELECT 1 FROM (SELECT pages + 1 FROM books GROUP BY pages + 1) t", "SELECT 1 FROM (SELECT pages + 2 FROM books GROUP BY pages + 1) t", false},
	} {
		first, shape := rewritten(c.first), shapeOf(t, c.second)
		if string(shape.Key) != string(shapeOf(t, c.first).Key) {
			t.Fatalf("not one shape:\n%s\n%s", c.first, c.second)
		}
		if got := first.Pins.Hold(c.second, shape, nil); got != c.holds {
			t.Errorf("pins of\n%s\nhold for\n%s\n= %v", c.first, c.second, got)
		} else if got && first.Changed && first.Template.Fill(c.second, shape) != rewritten(c.second).SQL {
			t.Errorf("filled: %s\n fresh: %s", first.Template.Fill(c.second, shape), rewritten(c.second).SQL)
		}
	}
}

func TestCommentsAreCarriedOver(t *testing.T) {
	result, err := parse(t, "-- name: List :many\nSELECT a /* b */ FROM (SELECT a FROM t) s /*route='x'*/").Rewrite(rewriter.Input{Rules: rules.All()})
	if want := "-- name: List :many\nSELECT t.a FROM t /* b */ /*route='x'*/"; err != nil || result.SQL != want {
		t.Errorf("got %q, %v", result.SQL, err)
	}
}

func TestBindValuesArePinned(t *testing.T) {
	const text = "SELECT id FROM books WHERE author_id > $1 OR author_id = $2 AND id > $3"
	args := func(values ...driver.Value) (named []driver.NamedValue) {
		for i, value := range values {
			named = append(named, driver.NamedValue{Ordinal: i + 1, Value: value})
		}
		return named
	}
	statement, int4 := parse(t, text), pgcatalog.Type{OID: 23, Name: "int4"}
	result, err := statement.Rewrite(rewriter.Input{
		Rules: rules.All(), Facts: pgtest.Facts(t, openDatabase(t), statement.Names()), Args: args(5, 5, 1),
		ParamTypes: func() ([]pgcatalog.Type, error) { return []pgcatalog.Type{int4, int4, int4}, nil },
	})
	want := "WITH pgflat_parameters AS (SELECT $2::int) SELECT books.id FROM books WHERE (books.author_id, books.id) > ($1, $3)"
	if err != nil || result.SQL != want || !result.Pins.OnArguments() {
		t.Fatalf("got %q, %v", result.SQL, err)
	}
	for _, c := range []struct {
		args  []driver.NamedValue
		holds bool
	}{
		{args(9, 9, 9), true},
		{args("7", "7", 1), true},
		{args(nil, nil, 1), true},
		{args(9, 8, 9), false},
		{args(9, nil, 9), false},
		{args([]int{1}, []int{2}, 9), false},
		{args(9), false},
	} {
		if result.Pins.Hold(text, shapeOf(t, text), c.args) != c.holds || result.Pins.HoldForArguments(c.args) != c.holds {
			t.Errorf("pins hold for %v: want %v", c.args, c.holds)
		}
	}
}
