package router

import (
	"context"
	"database/sql/driver"
	"errors"
	"slices"

	"github.com/jackc/pgx/v5"

	"github.com/pgflat/pgflat/internal/parameterize"
	"github.com/pgflat/pgflat/internal/scan"
	"github.com/pgflat/pgflat/internal/settings"
	"github.com/pgflat/pgflat/pgast"
)

// cachesStatements reports whether pgx gains from seeing a text again.
func cachesStatements(mode pgx.QueryExecMode) bool {
	return mode == pgx.QueryExecModeCacheStatement || mode == pgx.QueryExecModeCacheDescribe
}

func (s *Session) mayParameterize(summary scan.Summary, use Use) bool {
	return s.parameterizes && s.mode == settings.On && use&Prepared == 0 &&
		isQueryOrChange(summary.Verb) && summary.Features&(scan.OptOut|scan.Hint|scan.Several|scan.NamedArgument) == 0
}

// parameterize turns the literals in the comparisons of f into bind parameters.
func (s *Session) parameterize(ctx context.Context, f *Flight, c *call) {
	if len(splitArguments(f.Args).options) > 0 {
		return
	}
	if scanned := c.scanned && !f.Changed; !scanned && s.scanned.Scan(f.SQL) != nil || len(s.scanned.Literals) == 0 {
		return
	}
	plan := s.pool.cache.Parameters(ctx, s.scanned.Key, func() (*parameterize.Plan, error) {
		plan, err := parameterize.Decide(f.SQL, &s.scanned)
		if errors.Is(err, pgast.ErrNotReady) {
			return nil, err
		}
		return plan, nil
	})
	if plan == nil || plan.Own() != len(f.Args) {
		return
	}
	if _, supported := s.vet(ctx, c); !supported {
		return
	}
	sql, values := plan.Apply(f.SQL, &s.scanned)
	args := slices.Grow(slices.Clip(f.Args), len(values))
	for _, value := range values {
		args = append(args, driver.NamedValue{Ordinal: len(args) + 1, Value: value})
	}
	f.SQL, f.Args, f.Changed = sql, args, true
}
