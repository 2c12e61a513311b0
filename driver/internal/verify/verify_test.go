package verify_test

import (
	"database/sql/driver"
	"errors"
	"testing"

	"github.com/jackc/pgx/v5/stdlib"

	"github.com/pgflat/pgflat/driver/internal/verify"
	"github.com/pgflat/pgflat/internal/engine/sidequery"
	"github.com/pgflat/pgflat/internal/lab/pgtest"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

func TestCompare(t *testing.T) {
	inner, err := stdlib.GetDefaultDriver().Open(pgtest.Database(t, `CREATE TABLE t AS SELECT i AS id, i / 4 AS band FROM generate_series(0, 11) i`))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = inner.Close() }()
	conn := sidequery.New(inner, &sidequery.Server{})

	const open, otherValues = "open", "as many rows came, with other values"
	for _, c := range []struct{ original, rewritten, want string }{
		{"SELECT id FROM t WHERE id <> $1", "SELECT id FROM t WHERE id <> $1 ORDER BY id DESC", ""},
		{"SELECT id, band FROM t WHERE id <> $1 ORDER BY band", "SELECT id, band FROM t WHERE id <> $1 ORDER BY band, id DESC", ""},
		{"SELECT id FROM t ORDER BY band LIMIT $1", "SELECT id FROM t ORDER BY band, id DESC LIMIT $1", ""},
		{"SELECT id FROM t ORDER BY band LIMIT 1 OFFSET $1", "SELECT id FROM t ORDER BY band, id DESC LIMIT 1 OFFSET $1", ""},
		{"SELECT id FROM t ORDER BY band OFFSET $1", "SELECT id FROM t ORDER BY band, id DESC OFFSET $1", ""},
		{"SELECT id FROM t LIMIT $1", "SELECT id FROM t ORDER BY id DESC LIMIT $1", ""},
		{"SELECT 0.1::float8 + 0.2::float8 + 0.3::float8 + $1", "SELECT 0.1::float8 + (0.2::float8 + 0.3::float8) + $1", ""},
		{"SELECT generate_series($1, 200000)", "SELECT generate_series(200000, $1, -1)", ""},

		{"SELECT * FROM (SELECT id FROM t ORDER BY band LIMIT $1) s", "SELECT id FROM t ORDER BY band, id DESC LIMIT $1", open},
		{"SELECT array_agg(id) FROM t WHERE id <> $1", "SELECT array_agg(id ORDER BY id DESC) FROM t WHERE id <> $1", open},
		{"SELECT DISTINCT ON (band) id FROM t WHERE id <> $1", "SELECT max(id) FROM t WHERE id <> $1 GROUP BY band", open},

		{"SELECT DISTINCT band FROM t WHERE id <> $1", "SELECT band FROM t WHERE id <> $1", "3 rows became 11"},
		{"SELECT id FROM t WHERE id < $1", "SELECT 0 FROM t WHERE id < $1", otherValues},
		{"SELECT NULL::text, $1::int", "SELECT '', $1::int", otherValues},
		{"SELECT t.id FROM t WHERE id <> $1 ORDER BY t.id DESC", "SELECT id FROM t WHERE id <> $1", "the rows came in another order"},
		{"SELECT id FROM t ORDER BY band LIMIT $1", "SELECT id FROM t ORDER BY band DESC LIMIT $1", otherValues},
		{"SELECT * FROM (SELECT id FROM t ORDER BY id LIMIT $1) s", "SELECT id FROM t WHERE $1::int8 > 0", "2 rows became 12"},
		{"SELECT id FROM t WHERE id > $1", "SELECT id FROM t WHERE id > $1 + 1 / id", "only the rewrite failed, with SQLSTATE 22012"},
		{"SELECT generate_series($1, 200000)", "SELECT least(generate_series($1, 200000), 199999)", otherValues},
	} {
		outcome, err := verify.Compare(t.Context(), conn, c.original, c.rewritten, []driver.NamedValue{{Ordinal: 1, Value: 2}}, 0)
		if errors.Is(err, verify.ErrOpen) {
			outcome.Difference, err = open, nil
		}
		if err != nil || outcome.Difference != c.want {
			t.Errorf("%s: got %q, %v; want %q", c.rewritten, outcome.Difference, err, c.want)
		}
	}
}
