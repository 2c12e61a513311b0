package inspect

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/pgflat/pgflat/internal/input"
)

const (
	findExtension = `SELECT extnamespace::regnamespace::text FROM pg_catalog.pg_extension WHERE extname = 'pg_stat_statements'`
	// A text comes once per role, and once more where functions ran it.
	readStatements = `SELECT query, sum(calls)::bigint, sum(total_exec_time)
FROM %s.pg_stat_statements
WHERE dbid = (SELECT oid FROM pg_catalog.pg_database WHERE datname = current_database()) AND query IS NOT NULL
GROUP BY query ORDER BY 3 DESC, 1`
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
		if err := each(input.FromStatStatements(query, calls, time.Duration(milliseconds*float64(time.Millisecond)))); err != nil {
			return err
		}
	}
	return rows.Err()
}
