package driver_test

import (
	"database/sql"
	"database/sql/driver"
	"testing"

	pgflat "github.com/pgflat/pgflat/driver"
	"github.com/pgflat/pgflat/driver/pqflat"
	"github.com/pgflat/pgflat/internal/lab/pgtest"
)

// inTransaction runs body, and checks that the transaction then commits and leaves its connection fit for use.
func inTransaction(t *testing.T, open func(string, ...pgflat.Option) (*sql.DB, error), body func(*sql.Tx)) {
	db, err := open(pgtest.Database(t, library), pgflat.WithSettings(always))
	check(t, err)
	defer func() { check(t, db.Close()) }()
	db.SetMaxOpenConns(1)
	tx, err := db.BeginTx(t.Context(), nil)
	check(t, err)
	body(tx)
	check(t, tx.Commit())
	_, err = db.ExecContext(t.Context(), "SELECT 1")
	check(t, err)
}

func TestRowsThatCloseLateLeaveTheProgramsSavepoint(t *testing.T) {
	inTransaction(t, pqflat.Open, func(tx *sql.Tx) {
		rows, err := tx.QueryContext(t.Context(), "UPDATE tags SET name = (SELECT count(*) FROM (SELECT DISTINCT id, name FROM authors) a)::text")
		check(t, err)
		defer func() { check(t, rows.Close()) }()
		_, err = tx.ExecContext(t.Context(), "SAVEPOINT mine")
		check(t, err)
		if rows.Next() {
			t.Error("the write has a row")
		}
		check(t, rows.Err())
		_, err = tx.ExecContext(t.Context(), "RELEASE mine")
		check(t, err)
	})
}

type panicky struct{}

func (panicky) Value() (driver.Value, error) { panic("no value") }

func TestATransactionOutlastsAPanicOfAValue(t *testing.T) {
	inTransaction(t, pgflat.Open, func(tx *sql.Tx) {
		defer func() {
			if recover() == nil {
				t.Error("the panic is lost")
			}
		}()
		_, _ = tx.ExecContext(t.Context(), authorsAbove, panicky{})
	})
}
