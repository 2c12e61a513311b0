package callstats

import (
	"database/sql/driver"
	"hash/maphash"
	"slices"

	"github.com/pgflat/pgflat/internal/text/scan"
)

const (
	// watchSlots is how many different queries a loop may hold and still be found.
	watchSlots = 16
	// maxValues is the width of slot.varying.
	maxValues = 64
)

// watch counts the repeats of queries within one transaction or request. It
// keeps hashes only, never a text or a value.
type watch struct {
	within string
	clock  uint64
	// texts holds the hash of each slot's latest statement, so that a
	// statement that comes again is not scanned again.
	texts [watchSlots]uint64
	slots [watchSlots]slot
}

// slot follows one shape. Its values are the bind parameters, then the literals.
type slot struct {
	shape    uint64
	isQuery  bool
	literals []uint64
	usedAt   uint64

	calls    uint64
	first    []uint64 // the values of the first call
	varying  uint64   // a bit for each value that has differed from the first
	keys     []uint64 // the different sets of values, until there are enough
	reported *finding
}

func (w *watch) restart() {
	for i := range w.slots {
		w.slots[i].restart()
	}
}

func (s *slot) restart() {
	s.calls, s.varying, s.reported = 0, 0, nil
	s.first, s.keys = s.first[:0], s.keys[:0]
}

func (w *watch) see(c *Conn, sql string, args []driver.NamedValue) {
	s := w.slotFor(sql, &c.scanned)
	w.clock++
	s.usedAt = w.clock
	if !s.isQuery {
		return
	}
	s.calls++
	if s.reported != nil {
		s.reported.reach(s.calls)
		return
	}
	args = withoutOptions(args)
	if len(args)+len(s.literals) > maxValues {
		return
	}
	if key := s.compare(args); !slices.Contains(s.keys, key) {
		s.keys = append(s.keys, key)
	}
	if len(s.keys) >= c.ledger.config.Repeats {
		s.reported = c.ledger.find(s, w.within, sql, args)
		s.reported.reach(s.calls)
	}
}

// slotFor returns the slot of the statement's shape, in place of the one that
// has been idle longest if the shape is new.
func (w *watch) slotFor(sql string, scanned *scan.Shape) *slot {
	text := maphash.String(seed, sql)
	if i := slices.Index(w.texts[:], text); i >= 0 {
		return &w.slots[i]
	}
	isQuery := scanned.Scan(sql) == nil && scanned.Verb == scan.VerbSelect && len(scanned.Literals) <= maxValues
	var shape uint64 // all that is no query shares one slot
	if isQuery {
		shape = maphash.Bytes(seed, scanned.Key)
	}
	i := w.indexOf(shape)
	s := &w.slots[i]
	if s.shape != shape {
		s.shape, s.isQuery = shape, isQuery
		s.restart()
	}
	w.texts[i], s.literals = text, s.literals[:0]
	if isQuery {
		for _, literal := range scanned.Literals {
			s.literals = append(s.literals, maphash.String(seed, sql[literal.Start:literal.End]))
		}
	}
	return s
}

func (w *watch) indexOf(shape uint64) int {
	idlest := 0
	for i := range w.slots {
		if w.slots[i].shape == shape {
			return i
		}
		if w.slots[i].usedAt < w.slots[idlest].usedAt {
			idlest = i
		}
	}
	return idlest
}

// compare notes which values differ from the first call's, and returns a hash
// of them all.
func (s *slot) compare(args []driver.NamedValue) (key uint64) {
	for i := range len(args) + len(s.literals) {
		var value uint64
		if i < len(args) {
			value = hashValue(args[i].Value)
		} else {
			value = s.literals[i-len(args)]
		}
		if i == len(s.first) {
			s.first = append(s.first, value)
		} else if s.first[i] != value {
			s.varying |= 1 << i
		}
		key = mix(key, value)
	}
	return key
}
