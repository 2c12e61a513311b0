package pgxrows

import (
	"bytes"
	"cmp"
	"database/sql/driver"
	"errors"
	"slices"
	"strconv"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/pgflat/pgflat/driver/internal/batch"
)

// stored reads a row from memory as pgx reads one from the wire.
type stored struct {
	fields []pgconn.FieldDescription
	raw    [][]byte
	err    error
	closed bool
}

// load copies the bytes, since a program may keep them or write to them.
func (s *stored) load(row []driver.Value) {
	s.raw = s.raw[:0]
	for _, value := range row {
		s.raw = append(s.raw, bytes.Clone(value.([]byte)))
	}
}

// fail closes rows after an error, as pgx does.
func (s *stored) fail(rows pgx.Rows, err error) error {
	if err != nil {
		s.err = cmp.Or(s.err, err)
		rows.Close()
	}
	return err
}

func (s *stored) scan(rows pgx.Rows, dest []any) error {
	if len(dest) == 1 && len(s.raw) == len(s.fields) {
		if scanner, ok := dest[0].(pgx.RowScanner); ok {
			return s.fail(rows, scanner.ScanRow(rows))
		}
	}
	return s.fail(rows, pgx.ScanRow(rows.TypeMap(), s.fields, s.raw, dest...))
}

func (s *stored) values(rows pgx.Rows) ([]any, error) {
	if s.closed {
		return nil, errors.New("rows is closed")
	}
	types, values := rows.TypeMap(), make([]any, len(s.fields))
	if len(s.raw) != len(s.fields) {
		return nil, s.fail(rows, pgx.ScanRow(types, s.fields, s.raw)) // which has pgx's words for it
	}
	for i, raw := range s.raw {
		field := &s.fields[i]
		switch typ, known := types.TypeForOID(field.DataTypeOID); {
		case raw == nil:
		case known:
			var err error
			if values[i], err = typ.Codec.DecodeValue(types, field.DataTypeOID, field.Format, raw); err != nil {
				return nil, s.fail(rows, err)
			}
		case field.Format == pgtype.TextFormatCode:
			values[i] = string(raw)
		default:
			values[i] = bytes.Clone(raw)
		}
	}
	return values, nil
}

// served are the rows of an answer.
type served struct {
	stored
	conn *pgx.Conn
	rows [][]driver.Value
	next int
}

// Served returns the rows of an answer that a Fetcher got.
func Served(conn *pgx.Conn, a *batch.Answer) pgx.Rows {
	all := a.Header.(header)
	own := all[:len(all)-1] // the last numbers the calls
	return &served{stored: stored{fields: slices.Clone(own)}, conn: conn, rows: a.Rows}
}

func (r *served) Next() bool {
	if r.closed || r.next == len(r.rows) {
		r.Close()
		return false
	}
	r.load(r.rows[r.next])
	r.next++
	return true
}

func (r *served) CommandTag() pgconn.CommandTag {
	if !r.closed {
		return pgconn.CommandTag{}
	}
	return pgconn.NewCommandTag("SELECT " + strconv.Itoa(len(r.rows)))
}

func (r *served) Close()                                       { r.closed, r.raw = true, nil }
func (r *served) Err() error                                   { return r.err }
func (r *served) FieldDescriptions() []pgconn.FieldDescription { return r.fields }
func (r *served) Scan(dest ...any) error                       { return r.scan(r, dest) }
func (r *served) Values() ([]any, error)                       { return r.values(r) }
func (r *served) RawValues() [][]byte                          { return r.raw }
func (r *served) Conn() *pgx.Conn                              { return r.conn }
func (r *served) TypeMap() *pgtype.Map                         { return r.conn.TypeMap() }

// traced are the rows of a call that went out by itself.
type traced struct {
	pgx.Rows
	trace   batch.Trace
	backlog batch.Backlog
	// ahead is set from when the first rows are read ahead.
	ahead  *stored
	cells  []batch.Cell
	buffer [6]batch.Cell
}

// Traced returns rows that tell trace of themselves.
func Traced(rows pgx.Rows, trace batch.Trace) pgx.Rows {
	r := &traced{Rows: rows, trace: trace}
	r.cells = r.buffer[:0]
	return r
}

func (r *traced) Next() bool {
	if r.ahead == nil && r.trace.ReadsAhead() {
		r.ahead = &stored{fields: slices.Clone(r.Rows.FieldDescriptions())}
	}
	var more bool
	if r.ahead == nil {
		more = r.pull()
	} else if !r.ahead.closed {
		more = r.nextAhead()
	}
	if !more {
		r.Close()
	}
	return more
}

func (r *traced) nextAhead() bool {
	if r.backlog.Len() == 0 {
		r.backlog.Fill(&r.trace, func() []driver.Value {
			if !r.pull() {
				return nil
			}
			return copyOf(r.Rows.RawValues())
		})
	}
	switch {
	case r.backlog.Len() > 0:
		r.ahead.load(r.backlog.Take())
	case !r.backlog.Drained && r.pull():
		r.ahead.raw = append(r.ahead.raw[:0], r.Rows.RawValues()...)
	default:
		return false
	}
	return true
}

func (r *traced) pull() bool {
	more := r.Rows.Next()
	if more && r.trace.Recording() {
		fields := r.Rows.FieldDescriptions()
		r.cells = r.cells[:0]
		for i, raw := range r.Rows.RawValues() {
			r.cells = append(r.cells, cellOf(&fields[i], raw))
		}
		r.trace.Row(r.cells)
	}
	return more
}

func (r *traced) Close() {
	r.Rows.Close()
	if r.trace.End(r.Rows.Err()); r.ahead != nil {
		r.ahead.closed, r.ahead.raw, r.backlog = true, nil, batch.Backlog{}
	}
}

// Err keeps an error that was met ahead until the program has come to it.
func (r *traced) Err() error {
	switch {
	case r.ahead == nil:
		return r.Rows.Err()
	case r.ahead.closed:
		return cmp.Or(r.ahead.err, r.Rows.Err())
	}
	return nil
}

func (r *traced) CommandTag() pgconn.CommandTag {
	if r.ahead != nil && !r.ahead.closed {
		return pgconn.CommandTag{}
	}
	return r.Rows.CommandTag()
}

func (r *traced) FieldDescriptions() []pgconn.FieldDescription {
	if r.ahead == nil {
		return r.Rows.FieldDescriptions()
	}
	return r.ahead.fields
}

func (r *traced) Scan(dest ...any) error {
	if r.ahead != nil {
		return r.ahead.scan(r, dest)
	}
	err := r.Rows.Scan(dest...)
	if err != nil {
		r.Close()
	}
	return err
}

func (r *traced) Values() ([]any, error) {
	if r.ahead != nil {
		return r.ahead.values(r)
	}
	values, err := r.Rows.Values()
	if err != nil {
		r.Close()
	}
	return values, err
}

func (r *traced) RawValues() [][]byte {
	if r.ahead == nil {
		return r.Rows.RawValues()
	}
	return r.ahead.raw
}
