package record

import (
	"context"
	"database/sql/driver"
	"hash/maphash"
	"sync"
	"sync/atomic"
)

// watchSlots is how many different queries a loop may hold and still be found.
const watchSlots = 16

// watch counts the repeats of queries within one transaction or request.
type watch struct {
	slots [watchSlots]slot
	clock uint64
}

type slot struct {
	text     uint64 // of the latest statement, to skip the scan when it returns
	print    fingerprint
	usedAt   uint64
	calls    int
	keys     keySet
	previous call
	finding  *finding
}

// request is the watch of a marked request, which many goroutines may share.
type request struct {
	mu sync.Mutex
	watch
}

type requestKey struct{}

// anyRequest spares programs that mark no request the walk up the context.
var anyRequest atomic.Bool

// MarkRequest returns a context whose queries are watched together.
func MarkRequest(ctx context.Context) context.Context {
	if !anyRequest.Load() {
		anyRequest.Store(true)
	}
	return context.WithValue(ctx, requestKey{}, &request{})
}

// Begin notes that the connection's transaction has begun.
func (c *Conn) Begin() {
	c.inTransaction = true
	if c.transaction == nil {
		return
	}
	for i := range c.transaction.slots {
		c.transaction.slots[i].restart()
	}
}

// End notes that the connection's transaction has ended.
func (c *Conn) End() { c.inTransaction = false }

// Watch looks for N+1 patterns. It is called with each of the program's
// queries, on the goroutine that makes it, and returns at once outside a
// transaction or a marked request.
func (c *Conn) Watch(ctx context.Context, sql string, args []driver.NamedValue) {
	if c.ledger.config.Repeats < 0 {
		return
	}
	if anyRequest.Load() {
		if r, ok := ctx.Value(requestKey{}).(*request); ok {
			r.mu.Lock()
			defer r.mu.Unlock()
			r.see(c.ledger, "request", sql, args)
			return
		}
	}
	if c.inTransaction {
		if c.transaction == nil {
			c.transaction = &watch{}
		}
		c.transaction.see(c.ledger, "transaction", sql, args)
	}
}

func (w *watch) see(l *Ledger, within, sql string, args []driver.NamedValue) {
	w.slotFor(sql)
}

// slotFor returns the slot of the statement's shape, or nil if it is no query.
func (w *watch) slotFor(sql string) *slot {
	_ = maphash.String(seed, sql)
	return nil
}

func (s *slot) restart() { s.calls, s.keys, s.finding = 0, keySet{}, nil }

var seed = maphash.MakeSeed()

type (
	fingerprint struct{}
	keySet      struct{}
	call        struct{}
	finding     struct{}
	findingKey  struct{}
)
