package demo

import (
	"context"
	"database/sql"
	"errors"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"

	"github.com/pgflat/pgflat/driver"
	"github.com/pgflat/pgflat/stats"
)

// shop is one database, opened with and without pgflat.
type shop struct {
	bare, flat *sql.DB
	recorder   *stats.Recorder
	sent       *lastQuery
}

func openShop(dsn string) (*shop, error) {
	config, err := pgx.ParseConfig(dsn)
	if err != nil {
		return nil, err
	}
	s := &shop{recorder: stats.New(), sent: &lastQuery{}}
	traced := config.Copy()
	traced.Tracer = s.sent
	connector, err := driver.NewConnector(stdlib.GetConnector(*traced), driver.WithStats(s.recorder))
	if err != nil {
		return nil, err
	}
	s.bare, s.flat = stdlib.OpenDB(*config), sql.OpenDB(connector)
	return s, nil
}

func (s *shop) close() error { return errors.Join(s.bare.Close(), s.flat.Close()) }

// lastQuery keeps the text that pgflat last handed to pgx. The stats have it too, but without its values.
type lastQuery struct{ sql string }

func (l *lastQuery) TraceQueryStart(ctx context.Context, _ *pgx.Conn, data pgx.TraceQueryStartData) context.Context {
	l.sql = data.SQL
	return ctx
}

func (*lastQuery) TraceQueryEnd(context.Context, *pgx.Conn, pgx.TraceQueryEndData) {}
