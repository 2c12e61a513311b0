package report

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/pgflat/pgflat/cmd/pgflat/internal/dryrun"
	"github.com/pgflat/pgflat/cmd/pgflat/internal/input"
	"github.com/pgflat/pgflat/internal/ledger/callstats"
	"github.com/pgflat/pgflat/internal/ledger/page"
	"github.com/pgflat/pgflat/stats"
)

// Options steer Build.
type Options struct {
	// Measure executes both forms of each read-only statement that has a rewrite.
	Measure bool
	// Progress is called before each shape.
	Progress func(done, total int)
}

// Build judges each shape of the workload on db.
func Build(ctx context.Context, db *dryrun.Database, w *Workload, options Options) (*Report, error) {
	standIn, kept, notes := w.chooseDatabase()
	r := &Report{
		Database: db.Name, ServerVersion: db.Version, Date: time.Now().Truncate(time.Second), From: w.period.From, To: w.period.To,
		Calls: kept.calls, Time: kept.unjudged, Notes: notes, Statements: []Statement{},
	}
	for i, sh := range w.shapes {
		if sh.database != "" && sh.database != standIn {
			continue
		}
		options.Progress(i, len(w.shapes))
		sh.sample.Calls, sh.sample.Took = int64(sh.calls), sh.took //nolint:gosec // a sum of int64s
		sample, f, err := db.Foresee(ctx, sh.sample)
		if err != nil {
			return nil, err
		}
		if f.Status == dryrun.Failed {
			r.Time += sh.took
			w.problems.add(problemOf(sh, f), sh.source.Format == input.SQL)
		}
		if f.Status == dryrun.Failed || f.Status == dryrun.NoQuery {
			continue
		}
		var timing dryrun.Timing
		if options.Measure && f.SQL != "" {
			if timing, err = db.Measure(ctx, sample, f); err != nil {
				return nil, err
			}
		}
		r.add(statementOf(sh, f, timing))
	}
	if w.overflow > 0 {
		w.problems.add(Problem{"input", fmt.Sprintf("there are too many different statements, and %d calls were left out: split the input", w.overflow)}, true)
	}
	slices.SortStableFunc(r.Statements, byGain)
	r.Advice = adviceOf(r.Statements)
	r.Problems, r.ProblemCount, r.Faults = append([]Problem{}, w.problems.list...), w.problems.count, w.problems.faults
	return r, nil
}

func problemOf(sh *shape, f dryrun.Finding) Problem {
	if f.Line > 0 {
		return Problem{sh.source.at(f.Line), f.Cause}
	}
	return Problem{fmt.Sprintf("%.60s…", page.Preview(sh.masked)), f.Cause} // pg_stat_statements has no lines
}

func (r *Report) add(s Statement) {
	r.Shapes++
	r.Time += s.Time
	if s.gains() {
		r.Rewritable++
	}
	if s.Measured != nil {
		r.MeasuredSaving += s.Saving
	} else {
		r.EstimatedSaving += s.Saving
	}
	if s.Rewritten != "" || len(s.Declined) > 0 || s.Reason != "" {
		r.Statements = append(r.Statements, s)
	}
}

func statementOf(sh *shape, f dryrun.Finding, timing dryrun.Timing) Statement {
	if timing.Rewritten > 0 {
		f.Form = timing.Fastest
	}
	s := Statement{
		ID: callstats.ID(sh.masked), Where: sh.source.at(f.Line), Status: f.Status, SQL: sh.masked, Rewritten: callstats.Mask(f.SQL),
		Fired: f.Fired, Reason: f.Cause, Calls: sh.calls, Time: sh.took, EstimatedGain: f.Gain(), NotMeasured: timing.NotMeasured,
		TypicalValues: f.Typical,
	}
	if f.Typical {
		s.Conditions = f.Conditions
	}
	for _, d := range f.Declined {
		s.Declined = append(s.Declined, stats.Decline(d))
	}
	if timing.Rewritten > 0 {
		s.Measured = &Measurement{timing.Original, timing.Rewritten, float64(timing.Original) / float64(timing.Rewritten)}
	}
	if !s.gains() {
		return s
	}
	s.costSaved = max(f.Before-f.After, 0) * float64(s.Calls)
	switch gain := s.gain(); {
	case s.Measured != nil:
		s.Saving = (timing.Original - timing.Rewritten) * time.Duration(s.Calls)
		if s.Time > 0 { // the sample's ratio carries over to other values better than its time does
			s.Saving = time.Duration(float64(s.Time) * (1 - 1/gain))
		}
	case !s.needsTrial():
		s.Saving = time.Duration(float64(s.Time) * (1 - 1/gain))
	}
	s.Saving = max(s.Saving, 0) // the driver would keep the original
	return s
}

func byGain(a, b Statement) int {
	class := func(s Statement) int {
		if s.gains() {
			return 0
		}
		return 1
	}
	return cmp.Or(cmp.Compare(class(a), class(b)), cmp.Compare(b.Saving, a.Saving), cmp.Compare(b.costSaved, a.costSaved),
		cmp.Compare(b.Time, a.Time), cmp.Compare(b.Calls, a.Calls))
}

func adviceOf(statements []Statement) []Advice {
	calls := map[string]uint64{}
	for _, s := range statements {
		counted := map[string]bool{"": true}
		for _, d := range s.Declined {
			if !counted[d.Advice] {
				counted[d.Advice] = true
				calls[d.Advice] += s.Calls
			}
		}
	}
	all := make([]Advice, 0, len(calls))
	for text, n := range calls {
		all = append(all, Advice{text, n})
	}
	slices.SortFunc(all, func(a, b Advice) int { return cmp.Or(cmp.Compare(b.Calls, a.Calls), cmp.Compare(a.Text, b.Text)) })
	return all
}
