package faults

import (
	"cmp"
	"context"
	"database/sql"

	"github.com/pgflat/pgflat/internal/sandbox/compare"
)

// pgx bounds its statement cache, and the catalog's three statements stay.
const leftovers = `/* pgflat:off */ SELECT concat_ws(', ',
  (SELECT string_agg(statement, ', ') FROM pg_prepared_statements WHERE name !~ '^(stmtcache|pgflat_catalog)_'),
  (SELECT count(*) FROM pg_prepared_statements WHERE name ~ '^pgflat_catalog_' HAVING count(*) > 3),
  (SELECT string_agg(name, ', ') FROM pg_cursors WHERE name <> ''),
  (SELECT string_agg(name, ', ') FROM pg_settings WHERE source = 'session' AND setting <> reset_val))`

const programs = "SELECT count(*) FROM pg_stat_activity WHERE usename = 'program' AND datname = current_database()"

// findLeftovers looks at each idle connection for statements, cursors, settings and transactions.
func (r *rig) findLeftovers() {
	ctx := context.Background()
	// A cancelled transaction gives its connection back in the background.
	await(r, func() error { return expect("connections in use", r.db.Stats().InUse, 0) })
	for _, stmt := range r.prepared {
		check(r, stmt.Close())
	}
	await(r, func() error { return expect("sessions that are not idle", r.count(programs+" AND state <> 'idle'"), 0) })
	var held []*sql.Conn
	for range r.db.Stats().Idle {
		conn, err := r.db.Conn(ctx)
		check(r, err)
		held = append(held, conn)
		var left string
		if err := conn.QueryRowContext(ctx, leftovers).Scan(&left); err != nil || left != "" {
			r.Errorf("left on a connection: %q (%v)", left, err)
		}
	}
	for _, conn := range held {
		check(r, conn.Close())
	}
}

// findLostMarks looks for writes that pgflat has rolled back or repeated.
func (r *rig) findLostMarks() {
	var acknowledged []int64
	for mark := range r.marks.Range {
		acknowledged = append(acknowledged, mark.(int64))
	}
	if err := cmp.Or(
		expect("committed rows", r.count("SELECT count(DISTINCT id) FROM marks WHERE id = ANY ($1)", acknowledged), len(acknowledged)),
		expect("repeated rows", r.count("SELECT count(*) - count(DISTINCT id) FROM marks"), 0),
	); err != nil {
		r.Error(err)
	}
}

func (r *rig) findOpenConnections() error {
	return cmp.Or(expect("open sockets", r.wires.count(), 0), expect("sessions", r.count(programs), 0))
}

// findProbeLeftOpen looks for the probes' lock timeout, in a session or transaction that may not have survived.
func (r *rig) findProbeLeftOpen(ctx context.Context, on compare.Querier) {
	answer := compare.Query(ctx, on, "SELECT 1 WHERE current_setting('lock_timeout') <> '0'")
	if len(answer.Rows) > 0 {
		r.Error("an interrupted probe left its settings behind")
	}
}
