// Package lease keeps what a pool has read from the catalog, and tells each connection how far it may rely on that.
//
// Connections with the same identity, which resolve names alike, share their leases.
package lease

import (
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/pgflat/pgflat/driver/internal/bounded"
	"github.com/pgflat/pgflat/internal/engine/pgcatalog"
	"github.com/pgflat/pgflat/internal/engine/sidequery"
)

// ErrChanging is for a catalog that was read while another transaction was changing it.
var ErrChanging = errors.New("the schema is being changed")

// Basis is all that a plan rests on: the facts, and what may change the best form.
type Basis struct {
	digest  pgcatalog.Digest
	layout  uint64
	Support sidequery.Support
}

// Reading is one state of a subject. It never changes.
type Reading struct {
	Basis Basis
	// Comment is an SQL comment that changes with the facts. Revised is true if they are not the first that the pool found.
	Comment string
	Revised bool

	recheck  pgcatalog.Recheck
	routines id
	guards   [pgcatalog.OnForeignKeys + 1]string
}

// Guard returns the expression with which a rewrite checks that the reading stands.
func (r *Reading) Guard(reliance pgcatalog.Reliance) string { return r.guards[reliance] }

// lease is a reading, with the last time that it was known to stand.
type lease struct {
	*Reading
	seen time.Duration
	tab  tab
}

// tab adds up the gains that calls have gone without, lately, for lack of a lease.
type tab struct{ since, sum atomic.Int64 }

func (t *tab) add(gain, now, term time.Duration) time.Duration {
	if now-time.Duration(t.since.Load()) >= term {
		t.since.Store(int64(now))
		t.sum.Store(0)
	}
	return time.Duration(t.sum.Add(int64(gain)))
}

// peers is what the connections of one identity share.
type peers struct {
	id id
	// routines is the newest lease of all, whose stamp covered every routine.
	routines atomic.Pointer[lease]
}

type leaseKey struct{ identity, subject id }

type sizedFacts struct {
	*pgcatalog.Facts
	size int
}

// Board holds the leases of one pool. It is safe for concurrent use.
type Board struct {
	term   time.Duration
	peers  bounded.Map[id, *peers]
	leases bounded.Map[leaseKey, *lease]
	facts  bounded.Map[pgcatalog.Digest, sizedFacts]
	first  bounded.Map[id, pgcatalog.Digest]
}

// NewBoard returns a board of about this many bytes at most, whose leases last for term.
func NewBoard(term time.Duration, bytes uint64) *Board {
	const readingSize = 2 << 10
	return &Board{
		term:  term,
		peers: bounded.New(bytes/8, func(id, *peers) int { return readingSize }),
		leases: bounded.New(bytes/8*3, func(_ leaseKey, l *lease) int {
			return 256 + len(l.recheck.Arg) + len(l.recheck.Sums) + len(l.guards[pgcatalog.OnTables]) + len(l.guards[pgcatalog.OnForeignKeys])
		}),
		facts: bounded.New(bytes/16*7, func(_ pgcatalog.Digest, f sizedFacts) int { return f.size }),
		first: bounded.New(bytes/16, func(id, pgcatalog.Digest) int { return 0 }),
	}
}

// Facts returns the facts of a reading, or nil if they have to be read again.
func (b *Board) Facts(r *Reading) *pgcatalog.Facts { return b.facts.Find(r.Basis.digest).Facts }

func (b *Board) newReading(subject *Subject, stamp *pgcatalog.Stamp, facts sizedFacts, support sidequery.Support) *Reading {
	digest := facts.Digest()
	b.facts.Set(digest, facts)
	r := &Reading{
		Basis: Basis{digest, stamp.Layout(), support}, recheck: stamp.Recheck(subject.Names), routines: idOf(stamp.RoutinesKey()),
		Comment: fmt.Sprintf("/* pgflat %.6x */ ", digest[:]), Revised: b.first.Claim(subject.id, digest) != digest,
	}
	for _, reliance := range []pgcatalog.Reliance{pgcatalog.OnTables, pgcatalog.OnForeignKeys} {
		r.guards[reliance] = stamp.Guard(reliance)
	}
	return r
}

// publish shares a lease, unless a newer one is there.
func (b *Board) publish(p *peers, subject *Subject, l *lease) {
	key := leaseKey{p.id, subject.id}
	subject.freshUntil.Store(int64(l.seen + b.term))
	if old := b.leases.Find(key); old == nil || old.seen <= l.seen {
		b.leases.Set(key, l)
	}
	if old := p.routines.Load(); old == nil || old.seen <= l.seen {
		p.routines.Store(l)
	}
}
