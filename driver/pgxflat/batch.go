package pgxflat

import (
	"context"
	"errors"

	"github.com/jackc/pgx/v5"

	"github.com/pgflat/pgflat/driver/internal/batch"
	"github.com/pgflat/pgflat/driver/internal/router"
)

var errUnsent = errors.New("the batch was not sent")

// batchSender is a pgx connection or transaction.
type batchSender interface {
	SendBatch(ctx context.Context, b *pgx.Batch) pgx.BatchResults
}

// batchResults end their convoy, and their loan of a connection, when they close.
type batchResults struct {
	pgx.BatchResults
	link     *link          // nil once closed
	convoy   *router.Convoy // nil once landed
	trace    batch.Trace
	releases bool
	tx       *tx // which the batch began
}

func (l *link) sendBatch(ctx context.Context, b *pgx.Batch, via batchSender, releases bool) pgx.BatchResults {
	r := &batchResults{link: l, releases: releases, trace: l.traceBatch(ctx, b)}
	if l.catchUp(); l.session.Off() || !r.sendRouted(ctx, b, via) {
		r.BatchResults = via.SendBatch(ctx, b)
	}
	if !l.conn.PgConn().IsBusy() && r.convoy != nil { // it was never sent, and the program may not close it
		r.land(errUnsent)
	}
	if begun := r.BatchResults.Tx(); begun != nil {
		r.tx, r.releases = &tx{Tx: begun, link: l, releases: releases, custom: true}, false
	}
	return r
}

// sendRouted reports false if the batch is yet to be sent as written.
func (r *batchResults) sendRouted(ctx context.Context, b *pgx.Batch, via batchSender) (sent bool) {
	session, statements := r.link.session, make([]router.Statement, len(b.QueuedQueries))
	routing := ctx
	for i, queued := range b.QueuedQueries {
		statements[i] = router.Statement{SQL: queued.SQL, Args: appendNamed(nil, queued.Arguments)}
		routing = r.link.sparing(routing, queued.SQL)
	}
	var err error
	if r.convoy, err = session.RouteConvoy(routing, statements); err != nil {
		r.land(err)
		err = r.link.unlessLost(err)
		r.BatchResults = pgx.FailedBatchResults(b, err)
		return err != nil
	}
	if !r.convoy.Paced {
		return false
	}
	routed := withFlights(b, r.convoy.Flights)
	defer func() {
		if r.BatchResults == nil { // the encoding of a value has panicked
			r.land(errUnsent)
		}
	}()
	r.BatchResults = via.SendBatch(ctx, routed)
	if r.link.conn.PgConn().IsBusy() && !session.ReadAhead(r.convoy) {
		return true
	}
	for _, queued := range routed.QueuedQueries {
		queued.Fn = nil // the program is to see none of these answers
	}
	err = r.BatchResults.Close()
	resend := session.FailConvoy(ctx, r.convoy, err)
	r.land(err)
	r.BatchResults = pgx.FailedBatchResults(b, err)
	return !resend
}

// withFlights copies a batch, which pgx writes to, with the texts that the router chose.
func withFlights(b *pgx.Batch, flights []router.Flight) *pgx.Batch {
	routed := &pgx.Batch{}
	for i, queued := range b.QueuedQueries {
		sql, args := queued.SQL, queued.Arguments
		if i < len(flights) && flights[i].Changed {
			sql, args = flights[i].SQL, plain(flights[i].Args)
		}
		routed.Queue(sql, args...).Fn = queued.Fn
	}
	return routed
}

func (r *batchResults) land(err error) {
	if r.convoy != nil {
		r.link.session.LandConvoy(r.convoy, err)
		r.convoy = nil
	}
}

func (r *batchResults) Close() error {
	err := r.BatchResults.Close()
	if l := r.link; l != nil && (r.tx == nil || !r.tx.ended) {
		if r.tx != nil {
			r.tx.stillborn = l.session.Conn().Idle()
		}
		r.land(err)
		if r.trace.End(err); r.releases {
			l.release()
		}
	}
	r.link = nil
	return err
}

func (r *batchResults) Tx() pgx.Tx {
	if r.tx == nil {
		return nil
	}
	return r.tx
}
