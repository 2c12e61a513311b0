package lease

import (
	"crypto/sha256"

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
}

// NewSubject returns the subject for names.
func NewSubject(names pgcatalog.Names) *Subject { return &Subject{names, idOf(names.Key())} }

// Size returns about how many bytes s holds.
func (s *Subject) Size() int { return 128 + 2*len(s.Names.Key()) }
