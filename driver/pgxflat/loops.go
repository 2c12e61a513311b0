package pgxflat

import (
	"context"

	"github.com/jackc/pgx/v5"

	"github.com/pgflat/pgflat/driver/internal/batch"
	"github.com/pgflat/pgflat/driver/internal/batch/pgxrows"
)

// queryBatched answers a query from a batch of lookups, or else sends it.
func (l *link) queryBatched(ctx context.Context, sql string, args []any) (*rows, error) {
	l.catchUp()
	l.named = appendNamed(l.named[:0], args)
	answer, trace, err := l.session.Batching().Query(ctx, batch.Call{
		SQL: sql, Args: l.named, Mode: l.session.BatchingMode(ctx), Fetcher: pgxrows.Fetcher{Side: l.session.Conn()},
	})
	clear(l.named)
	if err = l.unlessLost(err); err != nil {
		return failedRows(err), err
	} else if answer != nil {
		return &rows{Rows: pgxrows.Served(l.conn, answer), link: l}, nil
	}
	sent, err := l.send(ctx, sql, args)
	if err != nil || !trace.Live() {
		trace.End(err)
		return sent, err
	}
	return &rows{Rows: pgxrows.Traced(sent, trace), link: l}, nil
}

// traceBatch comes before a pgx batch.
func (l *link) traceBatch(ctx context.Context, b *pgx.Batch) batch.Trace {
	batching := l.session.Batching()
	if batching == nil {
		return batch.Trace{}
	}
	texts := make([]string, len(b.QueuedQueries))
	for i, queued := range b.QueuedQueries {
		texts[i] = queued.SQL
	}
	return batching.Several(ctx, texts)
}
