package inspect

import (
	"context"
	"slices"
	"time"

	"github.com/pgflat/pgflat/internal/input"
)

const (
	// The first round warms the caches, and counts only if it is slow enough to be the last.
	mostRounds = 6
	enoughTime = time.Second
)

// Timing is the median time of each form, or the reason why there is none.
type Timing struct {
	Original, Rewritten time.Duration
	NotMeasured         string
}

// Measure executes both forms of a statement in turn, in one read-only transaction.
func (d *Database) Measure(ctx context.Context, s input.Statement, f Finding) (t Timing, err error) {
	switch {
	case !f.ReadOnly:
		return Timing{NotMeasured: "it writes, locks rows or calls a volatile function"}, nil
	case s.Args == nil && input.HighestParameter(s.SQL) > 0:
		return Timing{NotMeasured: "the input lacks the values of its parameters"}, nil
	}
	err = d.readOnly(ctx, func() { t = d.alternate(ctx, s, f.SQL) })
	return t, err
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
