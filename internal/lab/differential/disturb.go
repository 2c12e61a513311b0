package differential

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/pgflat/pgflat/internal/sandbox/compare"
	"github.com/pgflat/pgflat/internal/text/script"
)

// shuffleTables stores the rows of each table that this transaction has touched in a random order.
// A role that may not turn triggers off leaves them as they are.
const shuffleTables = `DO $$
DECLARE t record;
BEGIN
	SET LOCAL session_replication_role = replica;
	FOR t IN SELECT c.oid::regclass AS name, string_agg(quote_ident(a.attname), ', ') AS columns
		FROM pg_catalog.pg_class c JOIN pg_catalog.pg_attribute a ON a.attrelid = c.oid
		WHERE c.oid = ANY ('%s') AND a.attnum > 0 AND NOT a.attisdropped AND a.attgenerated = '' GROUP BY c.oid
	LOOP
		EXECUTE format('WITH moved AS (DELETE FROM ONLY %%1$s RETURNING *) INSERT INTO %%1$s (%%2$s)
			OVERRIDING SYSTEM VALUE SELECT %%2$s FROM moved ORDER BY random()', t.name, t.columns);
	END LOOP;
	SET LOCAL session_replication_role = DEFAULT;
EXCEPTION WHEN OTHERS THEN NULL;
END $$`

const touchedTables = `SELECT coalesce(array_agg(c.oid), '{}')::text
FROM pg_catalog.pg_locks l JOIN pg_catalog.pg_class c ON c.oid = l.relation
WHERE l.pid = pg_backend_pid() AND c.relkind = 'r' AND c.oid >= 16384`

var planSwitches = []string{"seqscan", "indexscan", "bitmapscan", "hashjoin", "mergejoin", "nestloop", "hashagg", "sort"}

// askDisturbed runs s under conditions that must not matter to a statement with one right answer.
func askDisturbed(ctx context.Context, conn *sql.Conn, s script.Statement, seed uint64) compare.Answer {
	s.Args = uncached(s.Args)
	var tables string
	// Explaining s locks the tables that it uses, through views too, and changes none.
	explained := compare.Query(ctx, conn, "EXPLAIN "+s.SQL, s.Args...)
	if err := errors.Join(explained.Err, conn.QueryRowContext(ctx, touchedTables).Scan(&tables)); err != nil {
		return compare.Answer{Err: err}
	}
	random := rand.New(rand.NewPCG(seed, 0))
	disturb := fmt.Sprintf("SELECT setseed(%f); "+shuffleTables+"; SET LOCAL jit = off", random.Float64(), tables)
	for _, name := range planSwitches {
		disturb += fmt.Sprintf("; SET LOCAL enable_%s = %t", name, random.IntN(3) > 0)
	}
	if _, err := conn.ExecContext(ctx, disturb); err != nil {
		return compare.Answer{Err: err}
	}
	return Ask(ctx, conn, s)
}
