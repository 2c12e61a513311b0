package driver

import (
	"context"
	"database/sql/driver"
	"io"

	"github.com/jackc/pgx/v5/stdlib"

	"github.com/pgflat/pgflat/driver/internal/router"
)

// flight ties rows to their call. It is the context that sqlmw hands back with each row.
type flight struct {
	context.Context
	router.Flight
}

// pgxRows takes the place of sqlmw's rows, which hide the methods that sqlmw
// does not know, such as the ScanColumn that pgx has from Go 1.27 on.
type pgxRows struct {
	*stdlib.Rows
	interceptor *interceptor
	flight      *flight // nil once closed, when it may serve another call
}

func (r *pgxRows) Next(dest []driver.Value) error {
	if r.flight == nil {
		return r.Rows.Next(dest)
	}
	return r.interceptor.RowsNext(r.flight, r.Rows, dest)
}

func (r *pgxRows) Close() error {
	f := r.flight
	if f == nil {
		return r.Rows.Close()
	}
	r.flight = nil
	return r.interceptor.RowsClose(f, r.Rows)
}

// handOver returns what a query's hook returns to sqlmw. Rows that need no
// wrapper of sqlmw's are set aside for collect.
func (i *interceptor) handOver(ctx context.Context, rows driver.Rows, f *flight, err error) (context.Context, driver.Rows, error) {
	if err != nil {
		return ctx, nil, err
	}
	if f != nil {
		native, isPgx := rows.(*stdlib.Rows)
		if f.Context = ctx; !isPgx {
			return f, rows, nil
		}
		rows = &pgxRows{native, i, f}
	}
	i.aside = rows
	return ctx, nil, nil
}

// collect takes what sqlmw returned for a query, and returns what the program gets.
func (i *interceptor) collect(rows driver.Rows, err error) (driver.Rows, error) {
	if i.aside != nil {
		rows, i.aside = i.aside, nil
	}
	return rows, err
}

func (i *interceptor) RowsNext(ctx context.Context, rows driver.Rows, dest []driver.Value) error {
	err := rows.Next(dest)
	if err != nil && err != io.EOF { //nolint:errorlint // drivers must return io.EOF itself
		i.session.Fail(&ctx.(*flight).Flight, err, false)
		i.session.Conn().Failed(err)
	}
	return err
}

func (i *interceptor) RowsClose(ctx context.Context, rows driver.Rows) error {
	f := ctx.(*flight)
	err := rows.Close()
	if err != nil {
		i.session.Fail(&f.Flight, err, false)
	}
	i.land(f)
	return err
}
