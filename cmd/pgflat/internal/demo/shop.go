package demo

import (
	"context"

	"github.com/jackc/pgx/v5"

	"github.com/pgflat/pgflat/driver"
	"github.com/pgflat/pgflat/internal/sandbox/timing"
)

// shop is the demo's database, reached with and without pgflat.
type shop struct {
	*timing.Session
	sent *lastQuery
}

func openShop(ctx context.Context, dsn string) (*shop, error) {
	config, err := pgx.ParseConfig(dsn)
	if err != nil {
		return nil, err
	}
	s := &shop{sent: &lastQuery{}}
	config.Tracer = s.sent
	s.Session, err = timing.Connect(ctx, config, driver.WithSettings("pgflat_batch=on"))
	return s, err
}

// lastQuery keeps the text that was last handed to pgx. The stats have a rewrite too, but without its values.
type lastQuery struct{ sql string }

func (l *lastQuery) TraceQueryStart(ctx context.Context, _ *pgx.Conn, data pgx.TraceQueryStartData) context.Context {
	l.sql = data.SQL
	return ctx
}

func (*lastQuery) TraceQueryEnd(context.Context, *pgx.Conn, pgx.TraceQueryEndData) {}
