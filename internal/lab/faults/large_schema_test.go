package faults

import (
	"database/sql"
	"testing"
	"time"

	pgflat "github.com/pgflat/pgflat/driver"
	"github.com/pgflat/pgflat/internal/sandbox/compare"
)

// With marks and the five of the questions, these make ten tables. Partitions take other paths through the catalog.
const partitioned = `
CREATE TABLE loans (id int, author_id int NOT NULL REFERENCES authors) PARTITION BY RANGE (id);
CREATE TABLE old_loans PARTITION OF loans FOR VALUES FROM (0) TO (10);
CREATE TABLE new_loans PARTITION OF loans FOR VALUES FROM (10) TO (20);
CREATE TABLE spare ();
INSERT INTO loans VALUES (1, 1), (11, 2);
GRANT SELECT ON loans TO program;`

// Every tenth table has a key and a foreign key, with their index and triggers.
const moreTables = `
DO $$ BEGIN FOR i IN 1..9990 LOOP
  EXECUTE format(CASE i % 10 WHEN 0 THEN 'CREATE TABLE t%1$s (id int PRIMARY KEY REFERENCES t%1$s)'
                 ELSE 'CREATE TABLE t%s (id int NOT NULL)' END, i);
  IF i % 200 = 0 THEN COMMIT; END IF;
END LOOP; END $$`

const (
	catalogs = `SELECT array_agg(oid)::text FROM pg_class WHERE relnamespace = 'pg_catalog'::regnamespace AND relkind IN ('r', 'i')`
	rowsRead = `/* pgflat:off */ SELECT sum(pg_stat_get_xact_tuples_returned(c)) FROM unnest($1::text::oid[]) c`
)

var loans = question{fact: "partitioned foreign key", from: "loans t JOIN authors a ON a.id = t.author_id WHERE t.id > $1"}

// catalogWork is how many rows and index entries of pg_catalog the server reads for a call.
type catalogWork struct{ newShape, renewal int }

func TestTenThousandTablesCostNoMoreThanTen(t *testing.T) {
	dsn := newDatabase(t, partitioned)
	r := newRig(t, dsn, overPgx, always+"0")
	measure := func() map[string]catalogWork {
		work := map[string]catalogWork{}
		for _, via := range []client{overPgx, overUncachedPgx} {
			db := r.open(dsn, via, pgflat.WithSettings(always+"0"))
			for _, q := range append([]question{loans}, questions...) {
				work[via.name+", "+q.fact] = r.catalogWork(db, q)
			}
			check(t, db.Close())
		}
		return work
	}
	small := measure()
	r.exec(moreTables)
	check(t, expect("tables", r.count("SELECT count(*) FROM pg_tables WHERE schemaname = 'public'"), 10_000))
	for _, statistics := range []string{"stale", "fresh"} {
		if statistics == "fresh" {
			r.exec("ANALYZE pg_class, pg_attribute, pg_index, pg_constraint, pg_trigger, pg_type, pg_inherits")
		}
		for name, large := range measure() {
			report := t.Logf
			// A scan of any catalog that has grown reads at least 999 rows.
			const slack = 50
			if large.newShape > small[name].newShape+slack || large.renewal > small[name].renewal+slack {
				report = t.Errorf
			}
			report("%s, %s statistics: %+v among ten tables, %+v among 10,000", name, statistics, small[name], large)
		}
	}
	r.faults.Add(1)
	r.rewrites(r.work)
}

func (r *rig) catalogWork(db *sql.DB, q question) catalogWork {
	var oids string
	check(r, r.admin.QueryRow(catalogs).Scan(&oids))
	want := r.truth(r.admin, q.text("sent"))
	tx, err := db.Begin()
	check(r, err)
	defer func() { check(r, tx.Rollback()) }()
	readBy := func(alias string) int {
		var before, after int
		check(r, tx.QueryRow(rowsRead, oids).Scan(&before))
		if _, rewritten := r.ask(r.Context(), call{q.text(alias), want}, through(tx)); !rewritten {
			r.Errorf("%s: not rewritten", q.fact)
		}
		check(r, tx.QueryRow(rowsRead, oids).Scan(&after))
		if after <= before {
			r.Fatalf("%s: the server counted no rows", q.fact)
		}
		return after - before
	}
	// The first calls fill the server's caches.
	readBy("sent")
	readBy("sent")
	return catalogWork{renewal: readBy("sent"), newShape: r.fullRead(tx, q, readBy)}
}

// fullRead measures a new shape on names of which the connection holds no facts.
func (r *rig) fullRead(tx *sql.Tx, q question, readBy func(alias string) int) int {
	// One call as a role that may not read the tables makes the connection drop them.
	check(r, compare.Exec(r.Context(), tx, "SAVEPOINT s; SET LOCAL ROLE barred").Err)
	_ = compare.Query(r.Context(), tx, q.text("sent"), 0)
	check(r, compare.Exec(r.Context(), tx, "ROLLBACK TO s").Err)
	return readBy(newAlias())
}

// BenchmarkTenThousandTables times a call that renews its lease, in both schemas by turns.
func BenchmarkTenThousandTables(b *testing.B) {
	var rigs [2]*rig
	for i := range rigs {
		rigs[i] = newRig(b, newDatabase(b, partitioned), overPgx, always+"0")
	}
	rigs[1].exec(moreTables)
	rigs[1].exec("ANALYZE")
	var took [2]time.Duration
	for turn := 0; b.Loop(); turn++ {
		for i, r := range rigs {
			began := time.Now()
			r.ask(b.Context(), r.call(turn, "sent"), through(r.db))
			took[i] += time.Since(began)
		}
	}
	b.ReportMetric(float64(took[1])/float64(took[0]), "large/small")
}
