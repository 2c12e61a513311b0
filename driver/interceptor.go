package driver

import (
	"context"
	"database/sql"
	"database/sql/driver"

	"github.com/ngrok/sqlmw"

	"github.com/pgflat/pgflat/driver/internal/lease"
	"github.com/pgflat/pgflat/driver/internal/router"
)

// interceptor sends one connection's calls as its session decides.
type interceptor struct {
	sqlmw.NullInterceptor
	inner    driver.Conn
	session  *router.Session
	prepared preparedTexts
	spare    *flight
	aside    driver.Rows
}

// sender is a way to send a call. f is nil when query is the program's text.
type sender[Result any] func(query string, args []driver.NamedValue, f *router.Flight) (Result, error)

// send routes a call and sends it. It returns the flight if that has yet to land.
func send[Result any](ctx context.Context, i *interceptor, query string, args []driver.NamedValue, use router.Use,
	via sender[Result],
) (result Result, f *flight, err error) {
	if i.session.Off() {
		result, err = via(query, args, nil)
		return result, nil, err
	}
	defer func() {
		if err != nil {
			i.session.Conn().Failed(err)
		}
	}()
	if f, i.spare = i.spare, nil; f == nil {
		f = &flight{}
	}
	if err = i.session.Route(ctx, &f.Flight, query, args, use); err != nil {
		i.land(f)
		return result, nil, err
	}
	var changed *router.Flight
	if f.Changed {
		changed = &f.Flight
	}
	i.session.Send(&f.Flight, func() { result, err = via(f.SQL, f.Args, changed) })
	if err != nil && i.session.Fail(&f.Flight, err, true) {
		i.land(f)
		result, err = via(query, args, nil)
		return result, nil, err
	}
	if err != nil || use&router.Query == 0 || !f.Watched() {
		i.land(f)
		return result, nil, err
	}
	return result, f, nil
}

func (i *interceptor) land(f *flight) {
	i.session.Land(&f.Flight)
	f.Context, i.spare = nil, f
}

func (i *interceptor) query(ctx context.Context, query string, args []driver.NamedValue, use router.Use,
	via sender[driver.Rows],
) (context.Context, driver.Rows, error) {
	rows, f, err := send(ctx, i, query, args, use|router.Query, func(query string, args []driver.NamedValue, f *router.Flight) (driver.Rows, error) {
		rows, err := via(query, args, f)
		switch {
		case err != nil || f == nil || !f.Refusable:
			return rows, err
		// These wait for the first row themselves. After a write, lib/pq frees the connection before the rows are closed.
		case i.session.Pgx() != nil || i.session.Conn().IsPq() && len(rows.Columns()) > 0:
			i.session.Sent(f, false)
			return rows, nil
		}
		peeked, err := peek(rows)
		if err != nil {
			return nil, err
		}
		i.session.Sent(f, peeked.empty)
		return peeked, nil
	})
	return i.handOver(ctx, rows, f, err)
}

func (i *interceptor) ConnQueryContext(ctx context.Context, conn driver.QueryerContext, query string, args []driver.NamedValue,
) (context.Context, driver.Rows, error) {
	return i.query(ctx, query, args, 0, func(query string, args []driver.NamedValue, _ *router.Flight) (driver.Rows, error) {
		return conn.QueryContext(ctx, query, args)
	})
}

func (i *interceptor) ConnExecContext(ctx context.Context, _ driver.ExecerContext, query string, args []driver.NamedValue,
) (driver.Result, error) {
	// sqlmw's own connection would panic for a driver that can only prepare.
	conn, ok := i.inner.(driver.ExecerContext)
	if !ok {
		return nil, driver.ErrSkip
	}
	result, _, err := send(ctx, i, query, args, 0, func(query string, args []driver.NamedValue, _ *router.Flight) (driver.Result, error) {
		return conn.ExecContext(ctx, query, args)
	})
	return result, err
}

func (i *interceptor) ConnPrepareContext(ctx context.Context, conn driver.ConnPrepareContext, query string,
) (context.Context, driver.Stmt, error) {
	// pgx keeps a rewrite prepared by itself. On lib/pq it takes the round trip that this saves.
	if inputs, unlikely := i.session.OriginalUnlikely(ctx, query); unlikely && i.session.Conn().IsPq() {
		return ctx, &lateStmt{conn: i.inner, query: query, inputs: inputs}, nil
	}
	stmt, err := conn.PrepareContext(ctx, query)
	return ctx, stmt, err
}

func (i *interceptor) StmtQueryContext(ctx context.Context, original driver.StmtQueryContext, query string, args []driver.NamedValue,
) (context.Context, driver.Rows, error) {
	return i.query(ctx, query, args, router.Prepared, func(form string, args []driver.NamedValue, f *router.Flight) (driver.Rows, error) {
		if f == nil {
			return original.QueryContext(ctx, args)
		}
		stmt, err := i.formOf(ctx, query, form)
		if err != nil {
			return nil, err
		}
		return stmt.QueryContext(ctx, args)
	})
}

func (i *interceptor) StmtExecContext(ctx context.Context, original driver.StmtExecContext, query string, args []driver.NamedValue,
) (driver.Result, error) {
	result, _, err := send(ctx, i, query, args, router.Prepared, func(form string, args []driver.NamedValue, f *router.Flight) (driver.Result, error) {
		if f == nil {
			return original.ExecContext(ctx, args)
		}
		stmt, err := i.formOf(ctx, query, form)
		if err != nil {
			return nil, err
		}
		return stmt.ExecContext(ctx, args)
	})
	return result, err
}

func (i *interceptor) ConnBeginTx(ctx context.Context, conn driver.ConnBeginTx, options driver.TxOptions) (context.Context, driver.Tx, error) {
	var tx driver.Tx
	err := i.session.Begin(isolationOf(options), func() (err error) {
		tx, err = conn.BeginTx(ctx, options)
		return err
	})
	return ctx, tx, err
}

func isolationOf(options driver.TxOptions) lease.Isolation {
	switch sql.IsolationLevel(options.Isolation) {
	case sql.LevelDefault:
		return ""
	case sql.LevelReadUncommitted, sql.LevelReadCommitted:
		return lease.ReadCommitted
	case sql.LevelRepeatableRead, sql.LevelSnapshot:
		return lease.RepeatableRead
	}
	return lease.Serializable
}

func (i *interceptor) TxCommit(_ context.Context, tx driver.Tx) error {
	return i.session.End(tx.Commit)
}

func (i *interceptor) TxRollback(_ context.Context, tx driver.Tx) error {
	return i.session.End(tx.Rollback)
}
