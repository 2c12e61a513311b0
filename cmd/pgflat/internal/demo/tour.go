package demo

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/pgflat/pgflat/internal/sandbox/compare"
	"github.com/pgflat/pgflat/internal/sandbox/timing"
	"github.com/pgflat/pgflat/internal/text/script"
	"github.com/pgflat/pgflat/internal/text/units"
	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/testdata/workload"
)

const (
	settlingCalls = 5 // in which pgflat tries both forms of a rewrite that could backfire
	timingBudget  = 150 * time.Millisecond
)

// exhibit is a query of the workload, and what became of it.
type exhibit struct {
	name, title string
	statement   script.Statement

	sent       string
	rules      []string
	rows       int
	bare, flat time.Duration
}

func (e exhibit) speedUp() string { return units.Factor(float64(e.bare) / float64(e.flat)) }

func readExhibits() ([]exhibit, error) {
	exhibits := []exhibit{
		{name: "count-distinct-over-eager-joins", title: "A count that drags eager joins along"},
		{name: "relation-count-by-email", title: "A whole table counted for one customer"},
		{name: "keyset-written-as-or", title: "Keyset paging spelled with OR"},
		{name: "not-in", title: "NOT IN over a column without NULLs"},
		{name: "nested-json-built-before-limit", title: "JSON built for every row, to show ten"},
		{name: "layers-where", title: "Layers: easier to read, and about as fast"},
	}
	statements, err := script.Parse(workload.Pairs + workload.ReportedPairs)
	if err != nil {
		return nil, err
	}
	for i := range exhibits {
		e := &exhibits[i]
		found := slices.IndexFunc(statements, func(s script.Statement) bool { return s.Name == e.name })
		if found < 0 {
			return nil, fmt.Errorf("the workload has no query named %s", e.name)
		}
		e.statement = statements[found]
	}
	return exhibits, nil
}

func (s *shop) tour(ctx context.Context, screen *screen, exhibits []exhibit) error {
	for i := range exhibits {
		e := &exhibits[i]
		if err := s.measure(ctx, e); err != nil {
			return fmt.Errorf("%s: %w", e.name, err)
		}
		if screen.exhibit(i+1, *e); screen.err != nil {
			return nil // Run reports it
		}
	}
	loop, err := s.measureLoop(ctx)
	if err != nil {
		return fmt.Errorf("the loop: %w", err)
	}
	screen.loop(len(exhibits)+1, loop)
	screen.summary(append(slices.Clip(exhibits), loop.exhibit))
	return nil
}

func (s *shop) measure(ctx context.Context, e *exhibit) error {
	query := e.statement.SQL
	known := map[string]bool{}
	for _, shape := range s.Recorder.Snapshot().Shapes {
		known[shape.ID] = true
	}
	tree, err := pgast.Parse(query)
	if err != nil {
		return err
	}
	order := compare.Order(e.statement.Ordered || len(tree.GetSelectStmt().GetSortClause()) > 0)
	want := compare.Query(ctx, s.Bare, query)
	for range settlingCalls {
		got := compare.Query(ctx, s.Flat, query)
		if err := errors.Join(want.Err, got.Err); err != nil {
			return err
		}
		if diff := compare.Diff(want, got, order); diff != "" {
			return fmt.Errorf("the rows differ: %s", diff)
		}
	}
	calls := map[string]int{}
	medians, err := timing.Medians(timingBudget,
		func() (time.Duration, error) { return timing.Query(ctx, s.Bare, query) },
		func() (time.Duration, error) {
			// The usual form is shown, as the median is. A late trial may send another.
			defer func() {
				if calls[s.sent.sql]++; calls[s.sent.sql] > calls[e.sent] {
					e.sent = s.sent.sql
				}
			}()
			return timing.Query(ctx, s.Flat, query)
		})
	if err != nil {
		return err
	}
	e.rows, e.bare, e.flat = len(want.Rows), medians[0], medians[1]
	for _, shape := range s.Recorder.Snapshot().Shapes {
		if !known[shape.ID] {
			e.rules = shape.Fired
		}
	}
	return nil
}
