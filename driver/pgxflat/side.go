package pgxflat

import (
	"cmp"
	"context"
	"database/sql/driver"
	"io"
	"strconv"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"
)

// sideConn is as much of a database/sql connection as a session asks for: the way to pgx, and rows to compare in verify mode.
type sideConn struct {
	unused
	conn *pgx.Conn
}

// unused stands for the methods that only database/sql itself would call.
type unused interface {
	driver.Conn
	driver.Stmt
	driver.StmtExecContext
}

func (c sideConn) Conn() *pgx.Conn { return c.conn }

func (c sideConn) PrepareContext(_ context.Context, sql string) (driver.Stmt, error) {
	return sideStmt{conn: c.conn, sql: sql}, nil
}

type sideStmt struct {
	unused
	conn *pgx.Conn
	sql  string
}

func (sideStmt) Close() error { return nil }

func (s sideStmt) QueryContext(ctx context.Context, args []driver.NamedValue) (driver.Rows, error) {
	options := []any{pgx.QueryExecModeDescribeExec, pgx.QueryResultFormats{pgx.TextFormatCode}}
	found, err := s.conn.Query(ctx, s.sql, append(options, plain(args)...)...)
	return sideRows{found}, err
}

type sideRows struct{ rows pgx.Rows }

func (r sideRows) Columns() (names []string) {
	for _, field := range r.rows.FieldDescriptions() {
		names = append(names, field.Name)
	}
	return names
}

func (r sideRows) Close() error {
	r.rows.Close()
	return r.rows.Err()
}

// Next yields text, but for floats, whose last digits are allowed to differ.
func (r sideRows) Next(dest []driver.Value) (err error) {
	if !r.rows.Next() {
		return cmp.Or(r.rows.Err(), io.EOF)
	}
	for i, text := range r.rows.RawValues() {
		switch oid := r.rows.FieldDescriptions()[i].DataTypeOID; {
		case text == nil:
			dest[i] = nil
		case oid == pgtype.Float4OID || oid == pgtype.Float8OID:
			if dest[i], err = strconv.ParseFloat(string(text), 64); err != nil {
				return err
			}
		default:
			dest[i] = text
		}
	}
	return nil
}
