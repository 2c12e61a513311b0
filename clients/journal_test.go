package clients_test

import (
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/pgflat/pgflat/internal/sandbox/compare"
)

// journal lists all that a program saw, to compare two runs of it.
type journal struct {
	testing.TB
	entries []string
}

// saw notes the result of a call that must succeed.
func (j *journal) saw(step string, result any, err error) {
	j.Helper()
	if err != nil {
		j.Fatalf("%s: %v", step, err)
	}
	j.entries = append(j.entries, step+": "+string(must(json.Marshal(result))))
}

// failed notes the error of a call that must fail.
func (j *journal) failed(step string, err error) {
	j.Helper()
	if err == nil {
		j.Fatalf("%s: no error", step)
	}
	var fromServer *pgconn.PgError
	errors.As(err, &fromServer)
	j.saw(step, []any{fmt.Sprintf("%T: %[1]v", err), fromServer}, nil)
}

// sawDatabase notes the schema and the library's rows.
func (j *journal) sawDatabase(dsn string) {
	j.Helper()
	db := must(sql.Open("pgx", dsn))
	defer func() { check(j, db.Close()) }()
	for _, query := range []string{
		`SELECT table_name, column_name, data_type, is_nullable, column_default
		 FROM information_schema.columns WHERE table_schema = 'public' ORDER BY 1, 2`,
		"SELECT indexdef FROM pg_indexes WHERE schemaname = 'public' ORDER BY 1",
		"SELECT conname, pg_get_constraintdef(oid) FROM pg_constraint WHERE connamespace = 'public'::regnamespace ORDER BY 1, 2",
		"SELECT * FROM authors ORDER BY id",
		"SELECT * FROM books ORDER BY id",
		"SELECT * FROM author_likes ORDER BY 1, 2",
	} {
		answer := compare.Query(j.Context(), db, query)
		j.saw(query, answer.Rows, answer.Err)
	}
}

func (j *journal) requireSame(want *journal) {
	j.Helper()
	if len(j.entries) != len(want.entries) {
		j.Fatalf("%d results, and %d on the bare driver", len(j.entries), len(want.entries))
	}
	for i, got := range j.entries {
		if got != want.entries[i] {
			j.Errorf("pgflat:   %.2000s\nbare:     %.2000s", got, want.entries[i])
		}
	}
}
