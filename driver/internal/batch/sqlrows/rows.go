// Package sqlrows fits batching to the rows of a database/sql driver.
package sqlrows

import (
	"bytes"
	"cmp"
	"context"
	"database/sql/driver"
	"errors"
	"io"

	"github.com/pgflat/pgflat/driver/internal/batch"
	"github.com/pgflat/pgflat/internal/engine/sidequery"
)

// Fetcher implements [batch.Fetcher].
type Fetcher struct{ Side *sidequery.Conn }

// Fetch implements [batch.Fetcher].
func (f Fetcher) Fetch(ctx context.Context, q batch.Query, keep func([]driver.Value) bool) (batch.Header, uint64, error) {
	var columns *header
	trips, err := f.Side.ConfinedRows(ctx, q.Limit, q.SQL, q.Args, func(rows driver.Rows) error {
		if columns = columnsOf(rows); scansItself(rows) {
			return errors.ErrUnsupported
		}
		for {
			row, err := nextCopy(rows, len(columns.names))
			if errors.Is(err, io.EOF) || err == nil && !keep(row) {
				return nil
			} else if err != nil {
				return err
			}
		}
	})
	return columns, trips, err
}

func nextCopy(rows driver.Rows, width int) ([]driver.Value, error) {
	row := make([]driver.Value, width)
	if err := rows.Next(row); err != nil {
		return nil, err
	}
	copyRow(row, row)
	return row, nil
}

func copyRow(to, from []driver.Value) {
	for i, v := range from {
		if b, ok := v.([]byte); ok {
			v = bytes.Clone(b)
		}
		to[i] = v
	}
}

// served are the rows of an answer.
type served struct {
	Described
	columns header
	left    [][]driver.Value
}

// Served returns the rows of an answer that a Fetcher got.
func Served(a *batch.Answer) driver.Rows {
	all := a.Header.(*header)
	own := len(all.names) - 1 // the last numbers the calls
	r := &served{columns: header{all.names[:own], all.types[:own]}, left: a.Rows}
	r.kept = &r.columns
	return r
}

func (r *served) Next(dest []driver.Value) error {
	if len(r.left) == 0 {
		return io.EOF
	}
	copyRow(dest, r.left[0])
	r.left = r.left[1:]
	return nil
}

func (r *served) Close() error {
	r.left = nil
	return nil
}

// traced are the rows of a call that went out by itself.
type traced struct {
	Described
	trace   batch.Trace
	backlog batch.Backlog
	err     error // which ended the backlog
	cells   []batch.Cell
	buffer  [6]batch.Cell
}

// Traced returns rows that tell trace of themselves.
func Traced(rows driver.Rows, trace batch.Trace) driver.Rows {
	if scansItself(rows) {
		trace.End(nil)
		return rows
	}
	r := &traced{Described: Described{rows: rows}, trace: trace}
	r.cells = r.buffer[:0]
	return r
}

func (r *traced) Next(dest []driver.Value) error {
	if r.backlog.Len() == 0 && r.trace.ReadsAhead() {
		r.readAhead(len(dest))
	}
	switch {
	case r.backlog.Len() > 0:
		copy(dest, r.backlog.Take())
		return nil
	case r.backlog.Drained:
		return r.err
	}
	err := r.rows.Next(dest)
	r.note(dest, err)
	return err
}

func (r *traced) readAhead(width int) {
	if r.kept == nil {
		r.kept = columnsOf(r.rows)
	}
	r.backlog.Fill(&r.trace, func() (row []driver.Value) {
		row, r.err = nextCopy(r.rows, width)
		r.note(row, r.err)
		return row
	})
}

func (r *traced) note(row []driver.Value, err error) {
	if err == nil && r.trace.Recording() {
		r.cells = appendCells(r.cells[:0], row)
		r.trace.Row(r.cells)
	} else if err != nil && err != io.EOF { //nolint:errorlint // drivers must return io.EOF itself
		r.trace.Fail()
	}
}

func (r *traced) Close() error {
	err := r.rows.Close()
	r.trace.End(err)
	// A driver reports the error of rows that were left unread, unless it has done so before.
	if r.backlog.Len() > 0 && r.err != io.EOF { //nolint:errorlint // drivers must return io.EOF itself
		return cmp.Or(err, r.err)
	}
	return err
}

func (r *traced) HasNextResultSet() bool {
	sets, ok := r.rows.(driver.RowsNextResultSet)
	return ok && sets.HasNextResultSet()
}

func (r *traced) NextResultSet() error {
	sets, ok := r.rows.(driver.RowsNextResultSet)
	if r.kept = nil; !ok {
		return io.EOF
	}
	err := sets.NextResultSet()
	if err != nil {
		r.note(nil, err)
	}
	return err
}
