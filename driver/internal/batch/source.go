package batch

import (
	"math"
	"strconv"
)

const (
	maxColumns  = 32
	maxKeyBytes = 64
	// A source starts afresh with the next result once it has keptRows, and stops within a result at sourceBytes.
	keptRows    = 4096
	sourceBytes = unitBytes / 2

	null = math.MinInt64
)

// Cell is one value of a row, as far as it may be a key. The zero Cell is none.
type Cell struct {
	kind  kind
	n     int64
	s     string
	bytes []byte
}

// Integer returns the cell for a whole number.
func Integer(n int64) Cell { return Cell{kind: integer, n: n} }

// Text returns the cell for a string.
func Text(s string) Cell { return Cell{kind: text, s: s} }

// Bytes returns the cell for a string that is good only until the cell has been handed over.
func Bytes(b []byte) Cell { return Cell{kind: text, bytes: b} }

// source holds the key-like cells of a lookup's results, one result after another.
type source struct {
	kinds []kind  // of each column
	cells []int64 // row by row: a number, or a place in text with its length in the lowest byte
	text  []byte
	rows  int
	// latest is the first row of the latest result.
	latest int
	bytes  int

	// generation tells a result that is still being read that the source has started afresh.
	generation uint64
	// wanted is true once a loop has followed the rows.
	wanted bool
}

// reset returns the bytes that the source held.
func (s *source) reset() (bytes int) {
	const keptBytes = 2 << 10
	if bytes = s.bytes; bytes > keptBytes {
		s.cells, s.text = nil, nil
	}
	*s = source{kinds: s.kinds[:0], cells: s.cells[:0], text: s.text[:0], generation: s.generation + 1}
	return bytes
}

func (s *source) beginResult(u *unit) {
	if s.rows >= keptRows || s.bytes >= sourceBytes/4 {
		u.shrink(s.reset())
	}
	s.latest = s.rows
}

// add reports false if there is no room for the row.
func (s *source) add(u *unit, row []Cell) bool {
	row = row[:min(len(row), maxColumns)]
	if s.rows == 0 {
		s.kinds = append(s.kinds[:0], make([]kind, len(row))...)
	}
	if len(row) != len(s.kinds) {
		return false
	}
	cells, text := s.cells, s.text
	for i := range row {
		cell, stored := &row[i], int64(null)
		if s.kinds[i] == opaque {
			s.kinds[i] = cell.kind
		}
		switch size := len(cell.s) + len(cell.bytes); {
		case cell.kind != s.kinds[i] || cell.kind == opaque:
		case cell.kind == integer:
			stored = cell.n
		case size <= maxKeyBytes:
			stored = int64(len(text))<<8 | int64(size)
			text = append(append(text, cell.s...), cell.bytes...)
		}
		cells = append(cells, stored)
	}
	// A slice that grows may have as much again to spare.
	bytes := 2 * (8*len(row) + len(text) - len(s.text))
	if s.bytes+bytes > sourceBytes || !u.grow(bytes) {
		return false
	}
	s.cells, s.text, s.rows, s.bytes = cells, text, s.rows+1, s.bytes+bytes
	return true
}

func (s *source) at(row, column int) int64 { return s.cells[row*len(s.kinds)+column] }

func (s *source) textOf(cell int64) []byte { return s.text[cell>>8:][:cell&0xff] }

// repeats reports whether a cell is the same as the one above it.
func (s *source) repeats(row, column int) bool {
	a, b := s.at(row, column), s.at(row-1, column)
	return a == b || s.kinds[column] == text && a != null && b != null && string(s.textOf(a)) == string(s.textOf(b))
}

// probe is a call's value in both forms that a column may have it in. Programs do pass a number as a string.
type probe struct {
	n int64
	s string
}

func probeOf(v value) probe {
	if v.kind == integer {
		return probe{v.n, v.String()}
	}
	if n, err := strconv.ParseInt(v.s, 10, 64); err == nil {
		return probe{n, v.s}
	}
	return probe{null, v.s}
}

func (s *source) has(row, column int, p probe) bool {
	cell := s.at(row, column)
	if s.kinds[column] == integer {
		return cell == p.n && cell != null
	}
	return cell != null && string(s.textOf(cell)) == p.s
}

// value returns a cell as a program would pass it that passes values of this kind.
func (s *source) value(row, column int, as kind) (v value, ok bool) {
	cell := s.at(row, column)
	switch {
	case cell == null:
		return value{}, false
	case s.kinds[column] == integer && as == integer:
		return value{kind: integer, n: cell}, true
	case s.kinds[column] == integer:
		return value{kind: as, s: strconv.FormatInt(cell, 10)}, true
	case as == integer:
		n, err := strconv.ParseInt(string(s.textOf(cell)), 10, 64)
		return value{kind: integer, n: n}, err == nil
	}
	return value{kind: as, s: string(s.textOf(cell))}, true
}
