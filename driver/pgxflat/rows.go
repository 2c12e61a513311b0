package pgxflat

import (
	"cmp"
	"errors"
	"slices"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgtype"
)

// rows end their flight, and their loan of a connection, when they close.
type rows struct {
	pgx.Rows
	link     *link   // nil once closed
	flight   *flight // nil once landed
	releases bool
	// peeked is true while the first row has been fetched, and the program has yet to ask for it.
	peeked bool
	// fields are kept at the landing, after which pgx may reuse its own.
	fields []pgconn.FieldDescription
}

// failedRows borrows pgx's rows for a call that was never sent.
func failedRows(err error) *rows {
	closed, _ := pgx.FailedBatchResults(&pgx.Batch{}, err).Query()
	return &rows{Rows: unsentRows{closed}}
}

// unsentRows answer what pgx's own would ask the missing result for.
type unsentRows struct{ pgx.Rows }

func (unsentRows) FieldDescriptions() []pgconn.FieldDescription { return nil }
func (u unsentRows) Scan(...any) error                          { return u.Err() }
func (u unsentRows) Values() ([]any, error)                     { return nil, u.Err() }

// follow takes a query that has just been sent, and reports whether it must be sent again as written.
// pgx tells of a refusal only when asked for a row, so a rewrite's first is fetched at once.
func (r *rows) follow(f *flight, sendErr error) (resend bool) {
	r.flight = f
	if sendErr == nil && !f.Changed {
		return false
	}
	if r.peeked = r.Rows.Next(); r.peeked {
		r.link.session.Sent(&f.Flight, false)
		return false
	}
	return r.land(true)
}

func (r *rows) land(early bool) (resend bool) {
	f := r.flight
	r.flight = nil
	if err := r.Err(); err != nil {
		resend = r.link.session.Fail(&f.Flight, err, early)
	} else {
		r.fields = slices.Clone(r.Rows.FieldDescriptions())
	}
	r.link.land(f)
	return resend
}

func (r *rows) Close() {
	r.peeked = false
	if r.Rows.Close(); r.flight != nil {
		r.land(false)
	}
	if r.releases && r.link != nil {
		r.link.release()
	}
	r.link = nil
}

func (r *rows) Next() bool {
	if r.peeked || r.Rows.Next() {
		r.peeked = false
		return true
	}
	r.Close()
	return false
}

func (r *rows) Scan(dest ...any) error {
	err := r.Rows.Scan(dest...)
	if err != nil {
		r.Close()
	}
	return err
}

func (r *rows) Values() ([]any, error) {
	values, err := r.Rows.Values()
	if err != nil {
		r.Close()
	}
	return values, err
}

func (r *rows) FieldDescriptions() []pgconn.FieldDescription {
	if r.fields != nil {
		return r.fields
	}
	return r.Rows.FieldDescriptions()
}

func (r *rows) Conn() *pgx.Conn {
	if r.link != nil {
		r.link.expose()
	}
	return r.Rows.Conn()
}

// row is rows as QueryRow returns them.
type row rows

var errDriverBytes = errors.New("cannot scan into *pgtype.DriverBytes from QueryRow")

func (one *row) Scan(dest ...any) error {
	r := (*rows)(one)
	defer r.Close() // a Scanner may panic
	for _, d := range dest {
		if _, borrows := d.(*pgtype.DriverBytes); borrows {
			return cmp.Or(r.Err(), errDriverBytes)
		}
	}
	if !r.Next() {
		return cmp.Or(r.Err(), pgx.ErrNoRows)
	}
	_ = r.Scan(dest...) // Err has it too
	r.Close()
	return r.Err()
}
