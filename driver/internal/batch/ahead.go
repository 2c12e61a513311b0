package batch

import "database/sql/driver"

// Backlog holds the rows that were read ahead of the program.
type Backlog struct {
	rows [][]driver.Value
	// Drained is true once the driver has no more.
	Drained bool
}

// Len returns how many rows wait.
func (b *Backlog) Len() int { return len(b.rows) }

// Fill takes rows from next, which returns nil after the last, for as long as they are of use to the trace.
func (b *Backlog) Fill(t *Trace, next func() []driver.Value) {
	for bytes := 0; !b.Drained && t.recording && len(b.rows) < aheadRows && bytes < aheadBytes; {
		row := next()
		if b.Drained = row == nil; !b.Drained {
			b.rows, bytes = append(b.rows, row), bytes+sizeOf(row)
		}
	}
}

// Take returns the next row.
func (b *Backlog) Take() (row []driver.Value) {
	row, b.rows[0], b.rows = b.rows[0], nil, b.rows[1:]
	return row
}
