package driver

import (
	"context"
	"database/sql/driver"

	"github.com/ngrok/sqlmw"

	"github.com/pgflat/pgflat/internal/router"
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

// sender is a way to send a call. changed is true when query is not the program's text.
type sender[Result any] func(query string, args []driver.NamedValue, changed bool) (Result, error)

// send routes a call and sends it. It returns the flight if that has yet to land.
func send[Result any](ctx context.Context, i *interceptor, query string, args []driver.NamedValue, use router.Use,
	via sender[Result],
) (result Result, f *flight, err error) {
	if i.session.Off() {
		result, err = via(query, args, false)
		return result, nil, err
	}
	if f, i.spare = i.spare, nil; f == nil {
		f = &flight{}
	}
	if err = i.session.Route(ctx, &f.Flight, query, args, use); err != nil {
		i.land(f)
		return result, nil, err
	}
	result, err = via(f.SQL, f.Args, f.Changed)
	if err != nil && i.session.Fail(&f.Flight, err) {
		result, err = via(query, args, false)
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
	rows, f, err := send(ctx, i, query, args, use|router.Query, via)
	return i.handOver(ctx, rows, f, err)
}

func (i *interceptor) ConnQueryContext(ctx context.Context, conn driver.QueryerContext, query string, args []driver.NamedValue,
) (context.Context, driver.Rows, error) {
	return i.query(ctx, query, args, 0, func(query string, args []driver.NamedValue, _ bool) (driver.Rows, error) {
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
	result, _, err := send(ctx, i, query, args, 0, func(query string, args []driver.NamedValue, _ bool) (driver.Result, error) {
		return conn.ExecContext(ctx, query, args)
	})
	return result, err
}

func (i *interceptor) StmtQueryContext(ctx context.Context, original driver.StmtQueryContext, query string, args []driver.NamedValue,
) (context.Context, driver.Rows, error) {
	return i.query(ctx, query, args, router.Prepared, func(form string, args []driver.NamedValue, changed bool) (driver.Rows, error) {
		if !changed {
			return original.QueryContext(ctx, args)
		}
		stmt, err := i.prepared[query].form(ctx, i.inner, form)
		if err != nil {
			return nil, err
		}
		return stmt.QueryContext(ctx, args)
	})
}

func (i *interceptor) StmtExecContext(ctx context.Context, original driver.StmtExecContext, query string, args []driver.NamedValue,
) (driver.Result, error) {
	result, _, err := send(ctx, i, query, args, router.Prepared, func(form string, args []driver.NamedValue, changed bool) (driver.Result, error) {
		if !changed {
			return original.ExecContext(ctx, args)
		}
		stmt, err := i.prepared[query].form(ctx, i.inner, form)
		if err != nil {
			return nil, err
		}
		return stmt.ExecContext(ctx, args)
	})
	return result, err
}

func (i *interceptor) ConnBeginTx(ctx context.Context, conn driver.ConnBeginTx, options driver.TxOptions) (context.Context, driver.Tx, error) {
	i.session.Begin()
	tx, err := conn.BeginTx(ctx, options)
	return ctx, tx, err
}

func (i *interceptor) TxCommit(_ context.Context, tx driver.Tx) error {
	return i.session.End(tx.Commit)
}

func (i *interceptor) TxRollback(_ context.Context, tx driver.Tx) error {
	return i.session.End(tx.Rollback)
}
