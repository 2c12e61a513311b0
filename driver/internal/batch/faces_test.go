package batch_test

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/ngrok/sqlmw"

	pgflat "github.com/pgflat/pgflat/driver"
	"github.com/pgflat/pgflat/driver/pgxflat"
	_ "github.com/pgflat/pgflat/driver/pqflat"
	"github.com/pgflat/pgflat/internal/engine/sidequery"
	"github.com/pgflat/pgflat/internal/lab/pgtest"
	"github.com/pgflat/pgflat/stats"
)

// client is a pool, a connection or a transaction of any face.
type client interface {
	// each calls visit with each row while the rows are open, until it returns false. It returns all else that a program can see.
	each(ctx context.Context, query string, args []any, visit func(row []any) bool) (header string, err error)
	// one is QueryRow for one number.
	one(ctx context.Context, query string, args ...any) (int64, error)
	exec(ctx context.Context, query string, args ...any) error
}

type pool interface {
	client
	begin(ctx context.Context, level sql.IsolationLevel) (tx client, end func(commit bool) error)
	hold(ctx context.Context) (conn client, release func())
	stats() stats.Snapshot
}

// face opens the bare driver if settings is empty.
type face struct {
	name string
	open func(t testing.TB, dsn, settings string) pool
}

var (
	overPgx    = face{"pgx", sqlFace("pgx", "pgflat", "", false)}
	overPq     = face{"pq", sqlFace("postgres", "pgflat-pq", "", false)}
	overNative = face{"pgxpool", nativeFace("")}

	mainFaces = []face{overPgx, overPq, overNative}
	allFaces  = append(slices.Clone(mainFaces),
		face{"pgx prepared", sqlFace("pgx", "pgflat", "", true)},
		face{"pq prepared", sqlFace("postgres", "pgflat-pq", "", true)},
		face{"pgx simple", sqlFace("pgx", "pgflat", "&default_query_exec_mode=simple_protocol", false)},
		face{"pgx describe", sqlFace("pgx", "pgflat", "&default_query_exec_mode=describe_exec", false)},
		face{"pgxpool exec", nativeFace("&default_query_exec_mode=exec")},
		face{"hidden pgx", hiddenFace},
	)
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// outcome spells an error as far as it must be the same.
func outcome(err error) string {
	switch state := sidequery.SQLState(err); {
	case err == nil:
		return "ok"
	case state != "":
		return state
	case errors.Is(err, sql.ErrNoRows):
		return "no rows"
	}
	return err.Error()
}

type sqlQuerier interface {
	QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error)
	QueryRowContext(ctx context.Context, query string, args ...any) *sql.Row
	ExecContext(ctx context.Context, query string, args ...any) (sql.Result, error)
	PrepareContext(ctx context.Context, query string) (*sql.Stmt, error)
}

type sqlClient struct {
	sqlQuerier
	prepared map[string]*sql.Stmt // nil unless it prepares its queries
}

type sqlPool struct {
	sqlClient
	t  testing.TB
	db *sql.DB
}

func sqlFace(bare, flat, options string, prepares bool) func(testing.TB, string, string) pool {
	return func(t testing.TB, dsn, settings string) pool {
		name := flat
		if settings == "" {
			name = bare
		}
		db := pgtest.Open(t, name, dsn+options+settings)
		return sqlPool{newSQLClient(db, prepares), t, db}
	}
}

// hiddenFace stands for any driver that pgflat does not know.
func hiddenFace(t testing.TB, dsn, settings string) pool {
	connector, err := sqlmw.Driver(stdlib.GetDefaultDriver(), sqlmw.NullInterceptor{}).(driver.DriverContext).OpenConnector(dsn)
	check(t, err)
	if settings != "" {
		connector, err = pgflat.NewConnector(connector, pgflat.WithSettings(strings.ReplaceAll(settings, "&", " ")))
		check(t, err)
	}
	return poolOf(t, connector)
}

func poolOf(t testing.TB, connector driver.Connector) pool {
	db := sql.OpenDB(connector)
	t.Cleanup(func() { check(t, db.Close()) })
	return sqlPool{newSQLClient(db, false), t, db}
}

func newSQLClient(on sqlQuerier, prepares bool) sqlClient {
	if prepares {
		return sqlClient{on, map[string]*sql.Stmt{}}
	}
	return sqlClient{on, nil}
}

//nolint:sqlclosecheck // the statements go with their pool or transaction
func (c sqlClient) query(ctx context.Context, query string, args []any) (*sql.Rows, error) {
	if c.prepared == nil || len(args) == 0 {
		return c.QueryContext(ctx, query, args...)
	}
	if c.prepared[query] == nil {
		stmt, err := c.PrepareContext(ctx, query)
		if err != nil {
			return nil, err
		}
		c.prepared[query] = stmt
	}
	return c.prepared[query].QueryContext(ctx, args...)
}

func (c sqlClient) each(ctx context.Context, query string, args []any, visit func([]any) bool) (string, error) {
	rows, err := c.query(ctx, query, args)
	if err != nil {
		return "", err
	}
	defer func() { _ = rows.Close() }()
	types, err := rows.ColumnTypes()
	if err != nil {
		return "", err
	}
	var header strings.Builder
	for _, t := range types {
		length, _ := t.Length()
		precision, scale, _ := t.DecimalSize()
		fmt.Fprintln(&header, t.Name(), t.DatabaseTypeName(), t.ScanType(), length, precision, scale)
	}
	for more := true; more && rows.Next(); {
		row, into := make([]any, len(types)), make([]any, len(types))
		for i := range row {
			into[i] = &row[i]
		}
		if err := rows.Scan(into...); err != nil {
			return "", err
		}
		more = visit(row)
	}
	return header.String(), errors.Join(rows.Err(), rows.Close())
}

func (c sqlClient) one(ctx context.Context, query string, args ...any) (n int64, err error) {
	err = c.QueryRowContext(ctx, query, args...).Scan(&n)
	return n, err
}

func (c sqlClient) exec(ctx context.Context, query string, args ...any) error {
	_, err := c.ExecContext(ctx, query, args...)
	return err
}

func (p sqlPool) begin(ctx context.Context, level sql.IsolationLevel) (client, func(bool) error) {
	tx, err := p.db.BeginTx(ctx, &sql.TxOptions{Isolation: level})
	check(p.t, err)
	return newSQLClient(tx, p.prepared != nil), func(commit bool) error {
		if commit {
			return tx.Commit()
		}
		return tx.Rollback()
	}
}

func (p sqlPool) hold(ctx context.Context) (client, func()) {
	conn, err := p.db.Conn(ctx)
	check(p.t, err)
	return newSQLClient(conn, false), func() { check(p.t, conn.Close()) }
}

func (p sqlPool) stats() stats.Snapshot {
	recorder, err := stats.Of(p.db)
	check(p.t, err)
	return recorder.Snapshot()
}

type nativeQuerier interface {
	Query(ctx context.Context, query string, args ...any) (pgx.Rows, error)
	QueryRow(ctx context.Context, query string, args ...any) pgx.Row
	Exec(ctx context.Context, query string, args ...any) (pgconn.CommandTag, error)
	SendBatch(ctx context.Context, b *pgx.Batch) pgx.BatchResults
	CopyFrom(ctx context.Context, table pgx.Identifier, columns []string, source pgx.CopyFromSource) (int64, error)
}

type nativeClient struct{ nativeQuerier }

type nativePool struct {
	nativeClient
	t    testing.TB
	bare *pgxpool.Pool
	flat *pgxflat.Pool
}

func nativeFace(options string) func(testing.TB, string, string) pool {
	return func(t testing.TB, dsn, settings string) pool {
		if settings == "" {
			bare, err := pgxpool.New(t.Context(), dsn+options)
			check(t, err)
			t.Cleanup(bare.Close)
			return nativePool{nativeClient{bare}, t, bare, nil}
		}
		flat, err := pgxflat.New(t.Context(), dsn+options+settings)
		check(t, err)
		t.Cleanup(flat.Close)
		return nativePool{nativeClient{flat}, t, nil, flat}
	}
}

func (c nativeClient) each(ctx context.Context, query string, args []any, visit func([]any) bool) (string, error) {
	rows, err := c.Query(ctx, query, args...)
	if err != nil {
		return "", err
	}
	defer rows.Close()
	header := fmt.Sprint(rows.FieldDescriptions())
	for more := true; more && rows.Next(); {
		row, err := rows.Values()
		if err != nil {
			return "", err
		}
		more = visit(row)
	}
	rows.Close()
	return header + rows.CommandTag().String(), rows.Err()
}

func (c nativeClient) one(ctx context.Context, query string, args ...any) (n int64, err error) {
	err = c.QueryRow(ctx, query, args...).Scan(&n)
	return n, err
}

func (c nativeClient) exec(ctx context.Context, query string, args ...any) error {
	_, err := c.Exec(ctx, query, args...)
	return err
}

func (p nativePool) begin(ctx context.Context, level sql.IsolationLevel) (client, func(bool) error) {
	var options pgx.TxOptions
	if level != sql.LevelDefault {
		options.IsoLevel = pgx.TxIsoLevel(strings.ToLower(level.String()))
	}
	begin := p.flat.BeginTx
	if p.bare != nil {
		begin = p.bare.BeginTx
	}
	tx, err := begin(ctx, options)
	check(p.t, err)
	return nativeClient{tx}, func(commit bool) error {
		if commit {
			return tx.Commit(ctx)
		}
		return tx.Rollback(ctx)
	}
}

func (p nativePool) hold(ctx context.Context) (client, func()) {
	if p.bare != nil {
		conn, err := p.bare.Acquire(ctx)
		check(p.t, err)
		return nativeClient{conn}, conn.Release
	}
	conn, err := p.flat.Acquire(ctx)
	check(p.t, err)
	return nativeClient{conn}, conn.Release
}

func (p nativePool) stats() stats.Snapshot { return p.flat.Stats().Snapshot() }
