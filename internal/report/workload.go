package report

import (
	"fmt"
	"regexp"
	"time"

	"github.com/pgflat/pgflat/internal/input"
	"github.com/pgflat/pgflat/internal/record"
	"github.com/pgflat/pgflat/internal/scan"
)

const (
	// maxBytes bounds the texts kept, however long the logs are.
	maxBytes    = 256 << 20
	maxProblems = 1000
)

// readsCatalog finds what a server has recorded of tools: psql, monitors, and pgflat itself.
var readsCatalog = regexp.MustCompile(`\b(pg_catalog\.(pg_|current_setting)|pg_stat_statements\b|information_schema\.)`)

// Workload gathers statements by shape. Its zero value is empty.
type Workload struct {
	shapes   []*shape
	byMask   map[string]*shape
	byKey    map[string]*shape // by the scanner's key, which is much cheaper than a mask
	scanned  scan.Shape
	bytes    int
	calls    uint64
	overflow uint64
	problems problems
}

// shape is the statements that differ only in their values.
type shape struct {
	source Source
	sample input.Statement
	masked string
	calls  uint64
	took   time.Duration
}

// Source is where statements come from.
type Source struct {
	Name   string
	Format input.Format
}

func (s Source) at(line int) string {
	if line == 0 {
		return s.Name
	}
	return fmt.Sprintf("%s:%d", s.Name, line)
}

// Calls returns the number of statements added.
func (w *Workload) Calls() uint64 { return w.calls }

// Add counts a statement.
func (w *Workload) Add(source Source, s input.Statement) {
	if s.Fault != nil {
		w.problems.add(Problem{source.at(s.Line), s.Fault.Error()}, s.Line > 0)
		return
	}
	w.calls += uint64(s.Calls)
	sh := w.shapeOf(source, s)
	if sh == nil {
		w.overflow += uint64(s.Calls)
		return
	}
	sh.calls += uint64(s.Calls)
	sh.took += s.Took
	// The first call stands for all, unless a later one has the values that it lacks.
	if sh.sample.Args == nil && s.Args != nil {
		sh.source, sh.sample = source, s
	}
}

func (w *Workload) shapeOf(source Source, s input.Statement) *shape {
	if w.byMask == nil {
		w.byMask, w.byKey = map[string]*shape{}, map[string]*shape{}
	}
	hasKey := w.scanned.Scan(s.SQL) == nil
	if sh := w.byKey[string(w.scanned.Key)]; hasKey && sh != nil {
		return sh
	}
	masked := record.Mask(s.SQL)
	sh := w.byMask[masked]
	if w.bytes > maxBytes {
		return sh
	}
	const overhead = 256
	if sh == nil {
		s.Above, s.Data = "", ""
		sh = &shape{source: source, sample: s, masked: masked}
		w.byMask[masked] = sh
		if masked != "" && (source.Format == input.SQL || !readsCatalog.MatchString(masked)) {
			w.shapes = append(w.shapes, sh)
		}
		w.bytes += overhead + len(s.SQL) + len(masked)
	}
	if hasKey {
		w.byKey[string(w.scanned.Key)] = sh
		w.bytes += overhead + len(w.scanned.Key)
	}
	return sh
}

// problems is a list that stops growing.
type problems struct {
	list   []Problem
	count  uint64
	faults int // those that the input is to blame for
}

func (p *problems) add(problem Problem, isFault bool) {
	p.count++
	if isFault {
		p.faults++
	}
	if len(p.list) < maxProblems {
		p.list = append(p.list, problem)
	}
}
