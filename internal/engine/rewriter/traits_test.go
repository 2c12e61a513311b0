package rewriter_test

import (
	"database/sql"
	"database/sql/driver"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/pgflat/pgflat/internal/engine/pgcatalog"
	"github.com/pgflat/pgflat/internal/engine/rewriter"
	"github.com/pgflat/pgflat/internal/engine/rules"
	"github.com/pgflat/pgflat/internal/lab/pgtest"
)

// A rewrite that drops an optional filter must serve just the Go values for which the server finds that filter idle.
func TestAFoldedFilterServesTheValuesThatSwitchItOff(t *testing.T) {
	db, empty, word := openDatabase(t), "", "Ann"
	for _, c := range []struct {
		off, filter string
		oid         uint32
		// The first value switches the filter off.
		values []driver.Value
	}{
		{"$1::text = ''", "a.name = $1", pgtype.TextOID, []driver.Value{"", &empty, sql.NullString{Valid: true}, " ", &word, nil, (*string)(nil), sql.NullString{}}},
		{"$1::text IS NULL", "a.name = $1", pgtype.TextOID, []driver.Value{nil, (*string)(nil), sql.NullString{}, pgtype.Text{}, "", &empty, pgtype.Text{Valid: true}}},
		{"$1::int[] IS NULL", "a.born = ANY ($1)", pgtype.Int4ArrayOID, []driver.Value{nil, []int32(nil), []int32{}, []int32{1}, "{}"}},
		{"cardinality($1::int[]) = 0", "a.born = ANY ($1)", pgtype.Int4ArrayOID, []driver.Value{[]int32{}, "{}", []int32(nil), nil, []int32{0}, "{NULL}"}},
		{"$1::int = 0", "a.born = $1", pgtype.Int4OID, []driver.Value{0, sql.NullInt32{Valid: true}, new(int64), 1, -1, sql.NullInt32{}, nil}},
	} {
		statement := parse(t, "SELECT b.id FROM books b JOIN authors a ON a.id = b.author_id WHERE "+c.off+" OR "+c.filter)
		result, err := statement.Rewrite(rewriter.Input{
			Rules: rules.All(), Facts: pgtest.Facts(t, db, statement.Names()), Args: []driver.NamedValue{{Ordinal: 1, Value: c.values[0]}},
			ParamTypes: func() ([]pgcatalog.Type, error) { return pgcatalog.TypesOf([]uint32{c.oid}), nil },
		})
		if err != nil || !result.Changed {
			t.Fatalf("%s: got %+v and error %v, want a rewrite", c.off, result, err)
		}
		for _, value := range c.values {
			for _, mode := range []pgx.QueryExecMode{pgx.QueryExecModeCacheStatement, pgx.QueryExecModeExec, pgx.QueryExecModeSimpleProtocol} {
				var idle bool
				if err := db.QueryRowContext(t.Context(), "SELECT ("+c.off+") IS TRUE", mode, value).Scan(&idle); err != nil {
					t.Fatal(err)
				}
				if served := result.Pins.HoldForArguments([]driver.NamedValue{{Ordinal: 1, Value: value}}); served != idle {
					t.Errorf("%s is %v for %#v in mode %v, but the rewrite's pins give %v", c.off, idle, value, mode, served)
				}
			}
		}
	}
}
