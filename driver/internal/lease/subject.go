package lease

import (
	"crypto/sha256"
	"sync/atomic"
	"time"

	"github.com/pgflat/pgflat/internal/engine/pgcatalog"
)

type id [16]byte

func idOf(text string) id {
	sum := sha256.Sum256([]byte(text))
	return id(sum[:])
}

// Subject is the names that a lease is about.
type Subject struct {
	Names pgcatalog.Names
	id    id

	// These are about connections whose identity is unknown: the tab that they share, and until when some lease is fresh.
	strangers  tab
	freshUntil atomic.Int64
}

// NewSubject returns the subject for names.
func NewSubject(names pgcatalog.Names) *Subject { return &Subject{Names: names, id: idOf(names.Key())} }

// Size returns about how many bytes s holds.
func (s *Subject) Size() int { return 128 + 2*len(s.Names.Key()) }

// IsFresh reports whether the lease of some identity on the subject is likely to hold.
func (s *Subject) IsFresh(now time.Duration) bool { return now < time.Duration(s.freshUntil.Load()) }
