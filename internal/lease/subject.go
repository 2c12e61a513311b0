package lease

import (
	"crypto/sha256"
	"math"
	"slices"
	"unsafe"

	"github.com/pgflat/pgflat/internal/pgcatalog"
)

// Subject is the names that a lease is about.
type Subject struct {
	Names pgcatalog.Names
	id    [16]byte
}

// NewSubject returns the subject for names.
func NewSubject(names pgcatalog.Names) *Subject {
	sum := sha256.Sum256([]byte(names.Key()))
	return &Subject{Names: names, id: [16]byte(sum[:])}
}

// Size returns about how many bytes s holds. It may be nil.
func (s *Subject) Size() (size int) {
	if s == nil {
		return 0
	}
	for _, name := range slices.Concat(s.Names.Relations, s.Names.Functions, s.Names.Operators) {
		size += 2*int(unsafe.Sizeof(name)) + len(name.Schema) + len(name.Name)
	}
	return size
}

// Basis is all that a plan rests on: the facts, and the rough size of each table.
type Basis struct {
	digest pgcatalog.Digest
	sizes  uint64
}

func basisOf(facts *pgcatalog.Facts) Basis {
	basis := Basis{digest: facts.Digest()}
	for _, rows := range facts.Sizes() {
		basis.sizes = basis.sizes*31 + uint64(math.Log2(max(rows, 1))/2)
	}
	return basis
}
