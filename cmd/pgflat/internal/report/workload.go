package report

import (
	"fmt"
	"regexp"
	"time"

	"github.com/pgflat/pgflat/cmd/pgflat/internal/input"
	"github.com/pgflat/pgflat/internal/ledger/callstats"
	"github.com/pgflat/pgflat/internal/text/scan"
)

const (
	// maxBytes bounds the texts kept, however long the logs are.
	maxBytes    = 256 << 20
	maxProblems = 1000
)

// ofTools finds what a server has recorded of psql, monitors, and pgflat itself.
var ofTools = regexp.MustCompile(`\b(pg_catalog\.(pg_|current_setting|set_config|to_regclass)|pg_stat_statements|information_schema\.|pgflat_(report|probe|shield|step))`)

// Workload gathers statements by shape. Its zero value is empty.
type Workload struct {
	// Database names the database to judge by, since a log may hold the statements of several.
	Database string

	tallies  map[string]*tally // by database, with "" for this one and for statements that name none
	named    bool              // some statement has named this one
	shapes   []*shape
	byMask   map[string]*shape
	byKey    map[string]*shape // by the scanner's key, which is much cheaper than a mask
	scanned  scan.Shape
	bytes    int
	calls    uint64
	overflow uint64
	problems problems
	period   input.Period
}

// shape is the statements that differ only in their values.
type shape struct {
	database string
	source   Source
	sample   input.Statement
	masked   string
	ofTools  bool
	calls    uint64
	took     time.Duration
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
	if s.SQL == "" && s.Fault == nil {
		return // more rows of a COPY
	}
	t := w.tallyOf(&s)
	if s.Fault != nil {
		t.unjudged += s.Took
		w.problems.add(Problem{source.at(s.Line), s.Fault.Error()}, s.Line > 0)
		return
	}
	sh := w.shapeOf(source, s)
	if w.period = w.period.Union(s.During); sh != nil && sh.ofTools {
		return
	}
	w.calls += uint64(s.Calls)
	t.calls += uint64(s.Calls)
	if sh == nil {
		w.overflow += uint64(s.Calls)
		t.unjudged += s.Took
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
	key := s.Database + "\x00" + string(w.scanned.Key)
	if sh := w.byKey[key]; hasKey && sh != nil {
		return sh
	}
	masked := callstats.Mask(s.SQL)
	sh := w.byMask[s.Database+"\x00"+masked]
	if w.bytes > maxBytes {
		return sh
	}
	const overhead = 256
	if sh == nil {
		s.Above, s.Data = "", ""
		sh = &shape{database: s.Database, source: source, sample: s, masked: masked}
		w.byMask[s.Database+"\x00"+masked] = sh
		// pg_stat_statements counts a report's BEGIN and SET with the program's, so none of those counts.
		sh.ofTools = source.Format != input.SQL && ofTools.MatchString(masked) || s.Normalized && !scan.Survey(s.SQL).Verb.IsQuery()
		if masked != "" && !sh.ofTools {
			w.shapes = append(w.shapes, sh)
		}
		w.bytes += overhead + len(s.SQL) + len(masked)
	}
	if hasKey {
		w.byKey[key] = sh
		w.bytes += overhead + len(key)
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
