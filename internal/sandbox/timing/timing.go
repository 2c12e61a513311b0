// Package timing times calls against each other, for the benchmark and the demo.
package timing

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/pgflat/pgflat/internal/sandbox/compare"
)

const (
	fewestSamples = 3
	mostSamples   = 5000
)

// Call does something once, and returns how long it took.
type Call func() (time.Duration, error)

// Medians makes the calls in rounds, and returns the median time of each. The order within a round is
// random, so that noise and warm caches favour none. A call leaves the rounds once it has used its budget.
func Medians(budget time.Duration, calls ...Call) ([]time.Duration, error) {
	samples := make([][]time.Duration, len(calls))
	spent := make([]time.Duration, len(calls))
	for running := true; running; {
		running = false
		for _, i := range rand.Perm(len(calls)) {
			if n := len(samples[i]); n >= mostSamples || n >= fewestSamples && spent[i] >= budget {
				continue
			}
			took, err := calls[i]()
			if err != nil {
				return nil, err
			}
			samples[i], spent[i], running = append(samples[i], took), spent[i]+took, true
		}
	}
	medians := make([]time.Duration, len(calls))
	for i, s := range samples {
		slices.Sort(s)
		medians[i] = (s[(len(s)-1)/2] + s[len(s)/2]) / 2
	}
	return medians, nil
}

// Query times a statement until its rows are scanned and closed.
func Query(ctx context.Context, db compare.Querier, query string, args ...any) (time.Duration, error) {
	start := time.Now()
	rows, err := db.QueryContext(ctx, query, args...)
	if err != nil {
		return 0, err
	}
	columns, err := rows.Columns()
	targets := make([]any, len(columns))
	for i := range targets {
		targets[i] = new(any)
	}
	for err == nil && rows.Next() {
		err = rows.Scan(targets...)
	}
	err = errors.Join(err, rows.Err(), rows.Close())
	return time.Since(start), err
}
