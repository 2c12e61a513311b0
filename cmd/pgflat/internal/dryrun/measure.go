package dryrun

import (
	"context"
	"slices"
	"time"

	"github.com/pgflat/pgflat/cmd/pgflat/internal/input"
	"github.com/pgflat/pgflat/internal/text/scan"
)

const (
	// The first round warms the caches, and counts only if it is slow enough to be the last.
	mostRounds = 6
	enoughTime = time.Second
)

// Timing is the median time of the original and of the fastest rewrite, or the reason why there is none.
type Timing struct {
	Original, Rewritten time.Duration
	Fastest             Form
	NotMeasured         string
}

// Measure executes a statement and its fastest rewrite in turn, in one read-only transaction.
func (d *Database) Measure(ctx context.Context, s input.Statement, f Finding) (t Timing, err error) {
	switch {
	case !f.ReadOnly:
		return Timing{NotMeasured: "it writes, locks rows or calls a volatile function"}, nil
	case s.Args == nil && input.HighestParameter(s.SQL) > 0:
		return Timing{NotMeasured: "the input lacks the values of its parameters, and the database has no typical ones"}, nil
	}
	fastest, err := d.fastest(ctx, s, f.forms)
	if err != nil {
		return Timing{}, err
	}
	err = d.readOnly(ctx, func() { t = d.alternate(ctx, s, fastest.SQL) })
	t.Fastest = fastest
	return t, err
}

// fastest runs each form twice, since the first run may warm the caches, and stops one that has clearly lost.
func (d *Database) fastest(ctx context.Context, s input.Statement, forms []Form) (Form, error) {
	winner, best := forms[0], d.timeout
	if len(forms) == 1 {
		return winner, nil
	}
	for _, form := range slices.Concat(forms, forms) {
		err := d.readOnlyFor(ctx, min(2*best+10*time.Millisecond, d.timeout), func() {
			args, _ := d.typedArgs(ctx, s) // if it fails, so does the run
			if took, err := d.execute(ctx, form.SQL, args); err == nil && took < best {
				winner, best = form, took
			}
		})
		if err != nil {
			return winner, err
		}
	}
	return winner, nil
}

func (d *Database) alternate(ctx context.Context, s input.Statement, rewritten string) Timing {
	args, err := d.typedArgs(ctx, s)
	if err != nil {
		return Timing{NotMeasured: causeOf(s.SQL, err)}
	}
	forms := [2]struct {
		name, sql string
		times     []time.Duration
	}{{name: "the original", sql: s.SQL}, {name: "the rewrite", sql: rewritten}}
	for round, start := 0, time.Now(); round < mostRounds && (round == 0 || time.Since(start) < enoughTime); round++ {
		for turn := range forms {
			form := &forms[(round+turn)%len(forms)]
			took, err := d.execute(ctx, form.sql, args)
			if err != nil {
				return Timing{NotMeasured: form.name + " failed: " + causeOf(form.sql, err)}
			}
			form.times = append(form.times, took)
		}
	}
	return Timing{Original: warmMedian(forms[0].times), Rewritten: warmMedian(forms[1].times)}
}

func (d *Database) execute(ctx context.Context, sql string, args []any) (time.Duration, error) {
	// In a subquery it has a row of its own in pg_stat_statements, which later reports leave out.
	sql = "SELECT * FROM (" + scan.Body(sql) + ") pgflat_report"
	start := time.Now()
	rows, err := d.conn.QueryContext(ctx, sql, args...)
	if err != nil {
		return 0, err
	}
	// Closing reads all the rows, and keeps none.
	if err := rows.Close(); err != nil {
		return 0, err
	}
	return time.Since(start), rows.Err()
}

func warmMedian(times []time.Duration) time.Duration {
	if len(times) > 1 {
		times = times[1:]
	}
	slices.Sort(times)
	return times[len(times)/2]
}
