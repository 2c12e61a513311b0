package driver

import (
	"database/sql/driver"
	"errors"
	"io"

	"github.com/pgflat/pgflat/driver/internal/batch/sqlrows"
)

// peekedRows are rows whose first has been fetched, so that a guard's refusal came while the original could still be sent.
type peekedRows struct {
	sqlrows.Described
	rows  driver.Rows
	first []driver.Value
	empty bool
}

func peek(rows driver.Rows) (*peekedRows, error) {
	r := &peekedRows{Described: sqlrows.Describe(rows), rows: rows}
	r.first = make([]driver.Value, len(rows.Columns()))
	err := rows.Next(r.first)
	if r.empty = errors.Is(err, io.EOF); err != nil && !r.empty {
		_ = rows.Close() // err is the cause
		return nil, err
	}
	return r, nil
}

func (r *peekedRows) Next(dest []driver.Value) error {
	switch {
	case r.empty:
		return io.EOF
	case r.first == nil:
		return r.rows.Next(dest)
	}
	copy(dest, r.first)
	r.first = nil
	return nil
}

func (r *peekedRows) Close() error { return r.rows.Close() }
