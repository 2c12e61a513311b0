package lease

import (
	"time"

	"github.com/pgflat/pgflat/driver/internal/budget"
	"github.com/pgflat/pgflat/internal/engine/pgcatalog"
	"github.com/pgflat/pgflat/internal/engine/sidequery"
)

// Cover says which rewrites may rest on a reading now. Each includes those before it.
type Cover uint8

// The covers.
const (
	None    Cover = iota
	Guarded       // those that check the tables themselves
	Full
)

// Grant is the newest reading for a connection, if there is any, and how far it holds.
type Grant struct {
	*Reading
	Cover Cover
}

// Isolation is a transaction's isolation level, as the server spells it. It is empty if unknown.
type Isolation string

// The levels that differ for us.
const (
	ReadCommitted  Isolation = "read committed"
	RepeatableRead Isolation = "repeatable read"
	Serializable   Isolation = "serializable"
)

func (i Isolation) mayKeepSnapshot() bool { return i != ReadCommitted && i != "read uncommitted" }

// Holder is one connection's side of the board.
type Holder struct {
	board *Board
	peers *peers // nil while the session's identity is unknown

	// dirty is true from a statement that may change the schema until the next stamp, whose time is then kept in
	// changed. unsettled is true while that change is not for others to see, and may yet be undone.
	dirty, unsettled bool
	changed          time.Duration
	tab              tab

	// These are about the open transaction. own holds the leases that it cannot share as they are.
	began            time.Duration
	isolation, usual Isolation
	wrote            bool
	own              map[id]*lease
}

// Holder returns the holder of a new connection.
func (b *Board) Holder() *Holder { return &Holder{board: b} }

// Doubt notes that the session may now resolve names differently.
func (h *Holder) Doubt() {
	h.peers, h.isolation, h.usual = nil, "", ""
	h.tab.sum.Store(0)
	clear(h.own)
}

// Change notes that the session may have changed the schema too.
func (h *Holder) Change() {
	h.Doubt()
	h.dirty, h.unsettled = true, true
}

// Dirty reports whether the session may have changed the schema since it last looked.
func (h *Holder) Dirty() bool { return h.dirty }

// Boundary comes before a statement that may begin or end a transaction, or a
// part of one. idle is true if the connection is outside a transaction.
func (h *Holder) Boundary(idle bool) {
	h.isolation = ""
	clear(h.own)
	if idle {
		h.unsettled, h.wrote, h.began = false, false, budget.Now()
	} else if h.unsettled {
		h.Change()
	}
}

// Begin follows the Boundary of a transaction that the driver begins, at a level or else the session's default.
func (h *Holder) Begin(level Isolation) {
	if h.isolation = level; level == "" {
		h.isolation = h.usual
	}
}

// Write notes a statement that writes.
func (h *Holder) Write() { h.wrote = true }

// Isolation returns the level of the open transaction.
func (h *Holder) Isolation() Isolation { return h.isolation }

// MaySeeViolations reports whether the open transaction may see rows that break a constraint. If it keeps its
// snapshot, its own write can stand beside a row that another has deleted: a second key, or an orphan.
func (h *Holder) MaySeeViolations() bool { return h.wrote && h.isolation.mayKeepSnapshot() }

func (h *Holder) shared(subject *Subject) *lease {
	if h.peers == nil {
		return nil
	}
	return h.board.leases.Find(leaseKey{h.peers.id, subject.id})
}

// Knows reports whether the pool has read subject for a session with this one's identity.
func (h *Holder) Knows(subject *Subject) bool { return h.shared(subject) != nil }

// Find returns what the connection may rely on for a statement that starts now.
func (h *Holder) Find(subject *Subject, now time.Duration, idle bool) Grant {
	fresh := func(l *lease) bool { return now-l.seen < h.board.term }
	if own := h.own[subject.id]; own != nil && !idle && fresh(own) {
		return Grant{own.Reading, Full}
	}
	l := h.shared(subject)
	switch {
	case l == nil:
		return Grant{}
	case l.seen < h.changed || h.unsettled && !idle:
		return Grant{l.Reading, None}
	case fresh(l):
		return Grant{l.Reading, Full}
	}
	if newest := h.peers.routines.Load(); newest != nil && fresh(newest) && newest.routines == l.routines {
		return Grant{l.Reading, Guarded}
	}
	return Grant{l.Reading, None}
}

// Owe notes the gain that a call stands to go without, and returns the sum of those that one renewal would have saved.
// Any renewal serves all the calls that need no more than a Guarded cover.
func (h *Holder) Owe(subject *Subject, needed Cover, gain, now time.Duration) time.Duration {
	tab := &h.tab
	if l := h.shared(subject); l != nil && !h.unsettled {
		if newest := h.peers.routines.Load(); needed == Guarded && newest != nil {
			l = newest
		}
		tab = &l.tab
	}
	return tab.add(min(gain, time.Hour), now, h.board.term)
}

// OweAsStranger is Owe among all the connections that one renewal would serve once they have said who they are.
func (h *Holder) OweAsStranger(subject *Subject, gain, now time.Duration) time.Duration {
	return subject.strangers.add(gain, now, h.board.term)
}

// IsStranger reports whether the session lacks only its identity to share the leases of others.
func (h *Holder) IsStranger() bool { return h.peers == nil && !h.dirty && !h.unsettled }

// Introduce takes the answer to pgcatalog.SessionQuery, asked outside a transaction.
func (h *Holder) Introduce(answer string) error {
	session, err := pgcatalog.ParseSession(answer)
	if err == nil {
		h.identify(session, budget.Now(), true)
	}
	return err
}

// Revoke ends a lease for all its holders, once the server has shown that it no longer stands.
func (h *Holder) Revoke(subject *Subject) {
	if l := h.shared(subject); l != nil {
		h.board.leases.Set(leaseKey{h.peers.id, subject.id}, &lease{Reading: l.Reading, seen: -time.Hour - h.board.term})
	}
	h.Doubt()
}

// Renewal is the question that renews a lease.
type Renewal struct {
	sidequery.Lookup
	subject *Subject
	known   *Reading
	began   time.Duration
}

// NewRenewal returns the question whether subject stands as it did at a known reading or, with none, what it is now.
func NewRenewal(subject *Subject, known *Reading) *Renewal {
	r := &Renewal{subject: subject, known: known, began: budget.Now()}
	if known != nil {
		r.SQL, r.Arg = known.recheck.SQL, known.recheck.Arg
	} else {
		r.SQL, r.Arg = pgcatalog.FactsQuery, subject.Names.Key()
	}
	return r
}

// Renew takes an answered renewal. It returns nil if the facts have to be read.
func (h *Holder) Renew(conn *sidequery.Conn, r *Renewal) (*Reading, error) {
	read := h.recheck
	if r.known == nil {
		read = h.readFacts
	}
	reading, err := read(conn, r)
	if reading != nil {
		h.keep(r.subject, &lease{Reading: reading, seen: r.began}, conn.Idle())
	}
	return reading, err
}

// recheck trusts only a reading that was made under the session's own identity.
func (h *Holder) recheck(conn *sidequery.Conn, r *Renewal) (*Reading, error) {
	session, found, err := r.known.recheck.Answered(r.Answer)
	if err != nil {
		return nil, err
	}
	h.identify(session, r.began, conn.Idle())
	for _, known := range []*lease{h.shared(r.subject), h.own[r.subject.id]} {
		if known != nil && known.recheck == found {
			return known.Reading, nil
		}
	}
	return nil, nil
}

func (h *Holder) readFacts(conn *sidequery.Conn, r *Renewal) (*Reading, error) {
	facts, err := pgcatalog.ParseFacts(r.Answer, r.subject.Names)
	if err != nil {
		return nil, err
	}
	stamp, err := pgcatalog.ParseStamp(facts.Stamp)
	if err != nil {
		return nil, err
	}
	if facts.Stamp = ""; stamp.Changing() {
		return nil, ErrChanging
	}
	h.identify(stamp.Session, r.began, conn.Idle())
	return h.board.newReading(r.subject, stamp, sizedFacts{facts, 2 * len(r.Answer)}, conn.SupportOf(stamp.Session)), nil
}

func (h *Holder) identify(session pgcatalog.Session, now time.Duration, idle bool) {
	identity := idOf(session.Identity)
	h.peers = h.board.peers.Claim(identity, &peers{id: identity})
	h.isolation, h.usual, h.wrote = Isolation(session.Isolation), Isolation(session.DefaultIsolation), session.Wrote
	if h.dirty {
		h.dirty, h.changed = false, now
	}
	h.unsettled = h.unsettled && !idle
}

// maxOwn bounds the leases of one long transaction.
const maxOwn = 256

func (h *Holder) keep(subject *Subject, l *lease, idle bool) {
	if !idle && (h.unsettled || h.isolation.mayKeepSnapshot()) {
		if h.own == nil || len(h.own) >= maxOwn {
			h.own = map[id]*lease{}
		}
		h.own[subject.id] = l
		if h.unsettled {
			return
		}
		l = &lease{Reading: l.Reading, seen: h.began} // the snapshot may be that old
	}
	h.board.publish(h.peers, subject, l)
}
