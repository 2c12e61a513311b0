package pgxflat

import (
	"context"
	"database/sql/driver"
	"errors"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"

	"github.com/pgflat/pgflat/driver/internal/router"
)

// flight is a call, with the buffer for its arguments as the router takes them.
type flight struct {
	router.Flight
	named []driver.NamedValue
}

func appendNamed(named []driver.NamedValue, args []any) []driver.NamedValue {
	for i, arg := range args {
		named = append(named, driver.NamedValue{Ordinal: i + 1, Value: arg})
	}
	return named
}

func plain(named []driver.NamedValue) []any {
	args := make([]any, len(named))
	for i, arg := range named {
		args[i] = arg.Value
	}
	return args
}

// route returns nil for a call that goes as written, and of which the session need hear no more.
func (l *link) route(ctx context.Context, sql string, args []any, use router.Use) (*flight, error) {
	if l.catchUp(); l.session.Off() {
		return nil, nil
	}
	f := l.spare
	if l.spare = nil; f == nil {
		f = &flight{}
	}
	f.named = appendNamed(f.named, args)
	err := l.session.Route(l.sparing(ctx, sql), &f.Flight, sql, f.named, use)
	if err == nil && f.Watched() {
		return f, nil
	}
	l.land(f)
	return nil, l.unlessLost(err)
}

// unlessLost takes an error of the router's. It leaves a lost connection for pgx to report, in its own words.
func (l *link) unlessLost(err error) error {
	if err == nil {
		return nil
	}
	if l.closeIfBroken(); errors.Is(err, driver.ErrBadConn) {
		return nil
	}
	return err
}

func (l *link) land(f *flight) {
	l.session.Land(&f.Flight)
	clear(f.named)
	f.named, l.spare = f.named[:0], f
}

func (l *link) exec(ctx context.Context, sql string, args []any) (tag pgconn.CommandTag, err error) {
	if batching := l.session.Batching(); batching != nil {
		trace := batching.Exec(ctx, sql)
		defer func() { trace.End(err) }()
	}
	f, err := l.route(ctx, sql, args, 0)
	if err != nil {
		return tag, err
	}
	if f == nil {
		return l.conn.Exec(ctx, sql, args...)
	}
	l.session.Send(&f.Flight, func() { tag, err = l.conn.Exec(ctx, f.SQL, f.arguments(args)...) })
	resend := err != nil && l.session.Fail(&f.Flight, err, true)
	if l.land(f); resend {
		return l.conn.Exec(ctx, sql, args...)
	}
	return tag, err
}

func (f *flight) arguments(written []any) []any {
	if f.Changed {
		return plain(f.Args)
	}
	return written
}

func (l *link) query(ctx context.Context, sql string, args []any) (*rows, error) {
	if l.session.Batching() != nil {
		return l.queryBatched(ctx, sql, args)
	}
	return l.send(ctx, sql, args)
}

func (l *link) send(ctx context.Context, sql string, args []any) (*rows, error) {
	f, err := l.route(ctx, sql, args, router.Query)
	if err != nil {
		return failedRows(err), err
	}
	r := &rows{link: l}
	if f != nil {
		l.session.Send(&f.Flight, func() { r.Rows, err = l.conn.Query(ctx, f.SQL, f.arguments(args)...) })
		if resend := r.follow(f, err); !resend {
			return r, err
		}
	}
	*r = rows{link: l}
	r.Rows, err = l.conn.Query(ctx, sql, args...)
	return r, err
}

func (l *link) queryRow(ctx context.Context, sql string, args []any) pgx.Row {
	r, _ := l.query(ctx, sql, args) // the rows hold the error
	return (*row)(r)
}

func (l *link) copyFrom(ctx context.Context, table pgx.Identifier, columns []string, source pgx.CopyFromSource) (_ int64, err error) {
	if batching := l.session.Batching(); batching != nil {
		trace := batching.Write(ctx)
		defer func() { trace.End(err) }()
	}
	l.session.BeforeCopy()
	return l.conn.CopyFrom(ctx, table, columns, source)
}
