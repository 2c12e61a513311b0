package callstats

import (
	"context"
	"database/sql/driver"
	"sync"
	"sync/atomic"
)

// maxWatchedText bounds the work of one call. Longer queries are no key lookups.
const maxWatchedText = 32 << 10

// request is the watch of a marked request, which many goroutines may share.
type request struct {
	mu    sync.Mutex
	watch *watch
	// attached is the driver's own state for the request.
	attached atomic.Value
	marked   context.Context //nolint:containedctx // it tells when the request ends
}

type requestKey struct{}

// anyRequest spares programs that mark no request the walk up the context.
var anyRequest atomic.Bool

// MarkRequest returns a context whose queries are watched together.
func MarkRequest(ctx context.Context) context.Context {
	if !anyRequest.Load() {
		anyRequest.Store(true)
	}
	return context.WithValue(ctx, requestKey{}, &request{marked: ctx})
}

// Attached returns the one T that is kept with ctx's request, and the context that was marked.
// It returns nil outside a marked request. All callers must name the same T.
func Attached[T any](ctx context.Context) (*T, context.Context) {
	if !anyRequest.Load() {
		return nil, nil
	}
	r, marked := ctx.Value(requestKey{}).(*request)
	if !marked {
		return nil, nil
	}
	if r.attached.Load() == nil {
		r.attached.CompareAndSwap(nil, new(T))
	}
	return r.attached.Load().(*T), r.marked
}

// Begin notes that the connection's transaction has begun.
func (c *Conn) Begin() {
	c.inTransaction = true
	if c.transaction != nil {
		c.transaction.restart()
	}
}

// End notes that the connection's transaction has ended.
func (c *Conn) End() { c.inTransaction = false }

// Watch looks for N+1 patterns. It is called with each of the program's
// queries, on the goroutine that makes it, and returns at once outside a
// transaction or a marked request.
func (c *Conn) Watch(ctx context.Context, sql string, args []driver.NamedValue) {
	if c.ledger.config.Repeats < 0 || len(sql) > maxWatchedText {
		return
	}
	if anyRequest.Load() {
		if r, ok := ctx.Value(requestKey{}).(*request); ok {
			r.mu.Lock()
			defer r.mu.Unlock()
			if r.watch == nil {
				r.watch = &watch{within: "request"}
			}
			r.watch.see(c, sql, args)
			return
		}
	}
	if c.inTransaction {
		if c.transaction == nil {
			c.transaction = &watch{within: "transaction"}
		}
		c.transaction.see(c, sql, args)
	}
}
