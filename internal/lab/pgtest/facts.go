package pgtest

import (
	"context"
	"database/sql"
	"testing"

	"github.com/pgflat/pgflat/internal/engine/pgcatalog"
)

// Facts reads what the catalog of db says about names.
func Facts(t testing.TB, db *sql.DB, names pgcatalog.Names) *pgcatalog.Facts {
	t.Helper()
	facts, err := pgcatalog.Read(t.Context(), func(ctx context.Context, query, arg string) (answer string, err error) {
		err = db.QueryRowContext(ctx, query, arg).Scan(&answer)
		return answer, err
	}, names)
	if err != nil {
		t.Fatal(err)
	}
	return facts
}
