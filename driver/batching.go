package driver

import (
	"context"
	"database/sql/driver"

	"github.com/pgflat/pgflat/driver/internal/batch"
	"github.com/pgflat/pgflat/driver/internal/batch/sqlrows"
)

// queryBatched answers a query from a batch, or else by send.
func (i *interceptor) queryBatched(ctx context.Context, query string, args []driver.NamedValue, send func() (driver.Rows, error)) (driver.Rows, error) {
	answer, trace, err := i.session.Batching().Query(ctx, batch.Call{
		SQL: query, Args: args, Mode: i.session.BatchingMode(ctx), Fetcher: sqlrows.Fetcher{Side: i.session.Conn()},
	})
	if err != nil {
		return nil, err
	} else if answer != nil {
		return sqlrows.Served(answer), nil
	}
	rows, err := i.collect(send())
	if err != nil || !trace.Live() {
		trace.End(err)
		return rows, err
	}
	return sqlrows.Traced(rows, trace), nil
}

// ExecContext implements [driver.ExecerContext].
func (c *Conn) ExecContext(ctx context.Context, query string, args []driver.NamedValue) (result driver.Result, err error) {
	if batching := c.session.Batching(); batching != nil {
		trace := batching.Exec(ctx, query)
		defer func() { trace.End(err) }()
	}
	return c.middleware.ExecContext(ctx, query, args)
}

func (s *stmt) ExecContext(ctx context.Context, args []driver.NamedValue) (result driver.Result, err error) {
	if batching := s.interceptor.session.Batching(); batching != nil {
		trace := batching.Exec(ctx, s.query)
		defer func() { trace.End(err) }()
	}
	return s.middlewareStmt.ExecContext(ctx, args)
}
