package router

import (
	"context"
	"database/sql/driver"
	"errors"
	"slices"

	"github.com/jackc/pgx/v5"

	"github.com/pgflat/pgflat/internal/lease"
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
	// pgx keeps the types of a statement's first use. Those of another schema could misread a value, so each gets its own text.
	l := s.leaseForParameters(ctx, f, c, plan.Subject)
	if l == nil || s.conn.LostStatements() {
		return
	}
	sql, values := plan.Apply(f.SQL, &s.scanned)
	if !f.Changed || !l.Revised() { // else the rewrite has the comment already
		sql = scan.InsertComment(sql, l.Comment)
	}
	args := slices.Grow(slices.Clip(f.Args), len(values))
	for _, value := range values {
		args = append(args, driver.NamedValue{Ordinal: len(args) + 1, Value: value})
	}
	f.SQL, f.Args, f.Changed = sql, args, true
}

// leaseForParameters returns a lease that holds for the call, or nil if one would cost more than it saves.
func (s *Session) leaseForParameters(ctx context.Context, f *Flight, c *call, subject *lease.Subject) *lease.Lease {
	if c.leased {
		return c.lease
	}
	l, now := s.leases.For(subject), lease.Now()
	if l.Holds(now) {
		return l
	}
	// Such a renewal is one round trip, like the preparing that it saves.
	cheap := l.Taken() && !l.Ended() && s.conn.Idle() && s.conn.ExecMode() == pgx.QueryExecModeCacheStatement
	if !l.Untried() && !cheap && s.pool.settings.Cost && !isPaidFor(l) {
		f.lease, f.began = l, now
		return nil
	}
	c.probed = true
	if _, err := l.Renew(ctx, s.conn.Catalog, subject, s.conn.Idle()); err != nil {
		f.lease = l
		return nil
	}
	return l
}
