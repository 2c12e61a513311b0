package dryrun

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/pgflat/pgflat/cmd/pgflat/internal/input"
)

const (
	findExtension = `SELECT extnamespace::regnamespace::text FROM pg_catalog.pg_extension WHERE extname = 'pg_stat_statements'`
	// A text comes once per role, and once more where functions ran it.
	readStatements = `SELECT query, sum(calls)::bigint, sum(total_exec_time)
FROM %s.pg_stat_statements
WHERE dbid = (SELECT oid FROM pg_catalog.pg_database WHERE datname = current_database()) AND query IS NOT NULL
GROUP BY query ORDER BY 3 DESC, 1`
	// An extension that was not updated with its server lacks the view.
	findInfo   = `SELECT pg_catalog.to_regclass($1 || '.pg_stat_statements_info') IS NOT NULL`
	readPeriod = `SELECT to_json(stats_reset)::text, to_json(now())::text FROM %s.pg_stat_statements_info`
)

// StatStatements calls each for this database's rows of pg_stat_statements.
func (d *Database) StatStatements(ctx context.Context, each func(input.Statement) error) error {
	var readErr error
	if err := d.readOnly(ctx, func() { readErr = d.readStatStatements(ctx, each) }); err != nil {
		return err
	}
	const notLoaded = "55000"
	var server *pgconn.PgError
	if errors.Is(readErr, sql.ErrNoRows) || errors.As(readErr, &server) && server.Code == notLoaded {
		return fmt.Errorf("database %q has no working pg_stat_statements: add it to shared_preload_libraries, restart the server and run "+
			"CREATE EXTENSION pg_stat_statements; or give a file of SQL or a log", d.Name)
	}
	return readErr
}

func (d *Database) readStatStatements(ctx context.Context, each func(input.Statement) error) error {
	var quotedSchema string
	if err := d.conn.QueryRowContext(ctx, findExtension).Scan(&quotedSchema); err != nil {
		return err
	}
	period, err := d.periodOfStatistics(ctx, quotedSchema)
	if err != nil {
		return err
	}
	rows, err := d.conn.QueryContext(ctx, fmt.Sprintf(readStatements, quotedSchema))
	if err != nil {
		return err
	}
	defer func() { _ = rows.Close() }() // rows.Err tells of any failure
	for rows.Next() {
		var query string
		var calls int64
		var milliseconds float64
		if err := rows.Scan(&query, &calls, &milliseconds); err != nil {
			return err
		}
		s := input.FromStatStatements(query, calls, time.Duration(milliseconds*float64(time.Millisecond)))
		s.During = period
		if err := each(s); err != nil {
			return err
		}
	}
	return rows.Err()
}

func (d *Database) periodOfStatistics(ctx context.Context, quotedSchema string) (input.Period, error) {
	var known bool
	if err := d.conn.QueryRowContext(ctx, findInfo, quotedSchema).Scan(&known); err != nil || !known {
		return input.Period{}, err
	}
	var from, to sql.NullString
	err := d.conn.QueryRowContext(ctx, fmt.Sprintf(readPeriod, quotedSchema)).Scan(&from, &to)
	return input.MomentIn(from.String).Union(input.MomentIn(to.String)), err
}
