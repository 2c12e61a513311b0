package sidequery

import (
	"database/sql/driver"
	"testing"

	_ "github.com/lib/pq"

	"github.com/pgflat/pgflat/internal/lab/pgtest"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

// The parser has the grammar of one version, and the server may not know all of it.
func TestSyntaxErrorLeavesTheTransactionAlive(t *testing.T) {
	const syntaxError = "42601"
	dsn := pgtest.Database(t, "")
	for _, name := range []string{"pgx", "postgres"} {
		t.Run(name, func(t *testing.T) {
			held, err := pgtest.Open(t, name, dsn).Conn(t.Context())
			if err != nil {
				t.Fatal(err)
			}
			defer func() { _ = held.Close() }()
			err = held.Raw(func(inner any) error {
				conn := New(inner.(driver.Conn), new(Server))
				tx, err := inner.(driver.ConnBeginTx).BeginTx(t.Context(), driver.TxOptions{})
				if err != nil {
					return err
				}
				conn.Began()
				if _, err := conn.Ask(t.Context(), &Describe{SQL: "SELECT 1 FROM FROM"}); SQLState(err) != syntaxError {
					t.Errorf("got %v, want a syntax error", err)
				}
				return tx.Commit()
			})
			if err != nil {
				t.Error(err)
			}
		})
	}
}
