package pgxflat_test

import (
	"database/sql/driver"
	"testing"

	"github.com/jackc/pgx/v5"
)

type panicky struct{}

func (panicky) Value() (driver.Value, error) { panic("no value") }

func TestAConnectionOutlastsAPanicOfAValue(t *testing.T) {
	for name, call := range map[string]func(f *fixture, tx pgx.Tx){
		"query": func(f *fixture, tx pgx.Tx) { show(tx.Query(f.Context(), authorsAbove, panicky{})) },
		"exec":  func(f *fixture, tx pgx.Tx) { _, _ = tx.Exec(f.Context(), authorsAbove, panicky{}) },
		"batch": func(f *fixture, tx pgx.Tx) {
			var b pgx.Batch
			b.Queue(authorsAbove, panicky{})
			_ = tx.SendBatch(f.Context(), &b).Close()
		},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t, always+"&default_query_exec_mode=exec")
			f.rewrites("[[3 Ann]]", f.pool, authorsAbove, 2)
			tx := f.begin(f.pool)
			func() {
				defer func() {
					if recover() == nil {
						t.Error("the panic is lost")
					}
				}()
				call(f, tx)
			}()
			check(t, tx.Commit(t.Context()))
			f.rewrites("[[3 Ann]]", f.pool, authorsAbove, 2)
		})
	}
}

func TestASnapshotIsExportedBesideARewrite(t *testing.T) {
	f := newFixture(t, always)
	tx := f.begin(f.pool)
	var b pgx.Batch
	b.Queue(tags)
	b.Queue("SELECT pg_export_snapshot()")
	check(t, tx.SendBatch(t.Context(), &b).Close())
	f.exec(tx, "SELECT pg_export_snapshot() FROM ("+tags+" LIMIT 1) t")
	check(t, tx.Commit(t.Context()))
}

func TestATextThatWasPreparedKeepsItsTypes(t *testing.T) {
	const byDocument = "SELECT DISTINCT id FROM authors WHERE name = $1::jsonb ->> 'name'"
	for _, mode := range []string{"exec", "simple_protocol"} {
		f := newFixture(t, always+"&default_query_exec_mode="+mode)
		tx := f.begin(f.pool)
		_, err := tx.Prepare(t.Context(), byDocument, byDocument)
		check(t, err)
		f.yields("[[2]]", tx, byDocument, map[string]string{"name": "Bo"})
		f.rewrites(oneTag, tx, tags)
	}
}
