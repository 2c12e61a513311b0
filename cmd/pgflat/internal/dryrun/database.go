package dryrun

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/stdlib"

	"github.com/pgflat/pgflat/internal/engine/rules"
	"github.com/pgflat/pgflat/rewrite"
)

const connectTimeout = 10 * time.Second

// Database judges statements by the facts and the planner of one database. All
// that it sends runs in read-only transactions, which it rolls back.
type Database struct {
	// Name and Version are the database's and the server's.
	Name, Version string

	pool    *sql.DB
	conn    *sql.Conn
	rules   []rewrite.Rule
	timeout time.Duration
}

// Connect opens the database of dsn, which PG* variables complete. The server
// cancels any statement that runs longer than timeout.
func Connect(ctx context.Context, dsn string, timeout time.Duration) (*Database, error) {
	config, err := pgx.ParseConfig(dsn)
	if err != nil {
		// pgx's message quotes the string, and cannot always find the password in a malformed one.
		return nil, errors.New("cannot read the connection string or a PG* variable: " +
			`the forms are postgres://user@host:5432/database and "host=... dbname=..."`)
	}
	d := &Database{timeout: timeout}
	if d.rules, err = enabledRules(config.RuntimeParams["pgflat_disable"]); err != nil {
		return nil, err
	}
	// The program's own connection string will do, with the driver's settings in it.
	maps.DeleteFunc(config.RuntimeParams, func(name, _ string) bool { return name == "pgflat" || strings.HasPrefix(name, "pgflat_") })
	if config.RuntimeParams["application_name"] == "" {
		config.RuntimeParams["application_name"] = "pgflat"
	}
	if config.ConnectTimeout == 0 {
		config.ConnectTimeout = connectTimeout
	}
	config.DefaultQueryExecMode = pgx.QueryExecModeDescribeExec // leaves nothing behind on a pooler's connection
	d.pool = stdlib.OpenDB(*config)
	if d.conn, err = d.pool.Conn(ctx); err == nil {
		err = d.conn.QueryRowContext(ctx, "SELECT current_database(), split_part(pg_catalog.current_setting('server_version'), ' ', 1)").Scan(&d.Name, &d.Version)
	}
	if err != nil {
		d.Close()
		return nil, err
	}
	return d, nil
}

func enabledRules(disabled string) ([]rewrite.Rule, error) {
	all := rules.All()
	var known []string
	for _, rule := range all {
		known = append(known, rule.Name)
	}
	names := strings.FieldsFunc(disabled, func(r rune) bool { return r == ',' || r == ' ' })
	for _, name := range names {
		if !slices.Contains(known, name) {
			return nil, fmt.Errorf("pgflat_disable: unknown rule %q: the rules are %s", name, strings.Join(known, ", "))
		}
	}
	return slices.DeleteFunc(slices.Clone(all), func(r rewrite.Rule) bool { return slices.Contains(names, r.Name) }), nil
}

// Close ends the connection. Nothing was written, so no failure matters.
func (d *Database) Close() {
	if d.conn != nil {
		_ = d.conn.Close()
	}
	_ = d.pool.Close()
}

// readOnly runs work in a transaction. Its error is the connection's, and ends the run.
func (d *Database) readOnly(ctx context.Context, work func()) error {
	return d.readOnlyFor(ctx, d.timeout, work)
}

func (d *Database) readOnlyFor(ctx context.Context, timeout time.Duration, work func()) error {
	begin := fmt.Sprintf("BEGIN ISOLATION LEVEL REPEATABLE READ, READ ONLY; SET LOCAL statement_timeout = %d", max(timeout.Milliseconds(), 1))
	_, err := d.conn.ExecContext(ctx, begin)
	if err == nil {
		work()
		_, err = d.conn.ExecContext(ctx, "ROLLBACK")
	}
	if err != nil && ctx.Err() == nil {
		return fmt.Errorf("the connection failed: %w", err)
	}
	return ctx.Err()
}

func (d *Database) withPgconn(use func(*pgconn.PgConn) error) error {
	return d.conn.Raw(func(conn any) error { return use(conn.(*stdlib.Conn).Conn().PgConn()) })
}
