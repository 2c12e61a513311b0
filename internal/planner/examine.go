package planner

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"fmt"

	"github.com/pgflat/pgflat/internal/choice"
	"github.com/pgflat/pgflat/internal/pgcatalog"
	"github.com/pgflat/pgflat/internal/pipeline"
	"github.com/pgflat/pgflat/internal/probe"
	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
)

// SkipUnsupported is for a server or a session whose statements are all sent as written.
const SkipUnsupported pipeline.SkipReason = "unsupported server or session"

// Verdict is what the driver would do on the strength of the estimates.
type Verdict uint8

// The verdicts.
const (
	Original Verdict = iota
	Trial
	Rewrite
)

// Report is what Examine finds.
type Report struct {
	// Result is the rewrite that the estimates favour. If it is not Changed, there is nothing to do.
	Result *pipeline.Result
	// Before and After are the planner's costs, or 0 when there is no rewrite.
	Before, After float64
	Verdict       Verdict
}

// Examine plans one statement as the driver would, and executes nothing.
// Parameters without args are estimated by the generic plan. The error is a
// *pipeline.Skip, or else the server's or the connection's.
func Examine(ctx context.Context, conn *sql.Conn, text string, rules []rewrite.Rule, args ...any) (report Report, err error) {
	request := Request{Call: Call{SQL: text}, Rules: rules, Costed: true}
	for i, arg := range args {
		request.Args = append(request.Args, driver.NamedValue{Ordinal: i + 1, Value: arg})
	}
	pgast.WaitReady()
	if request.Statement, err = pipeline.Parse(text); err != nil {
		return report, err
	}
	err = conn.Raw(func(raw any) (err error) {
		inner, ok := raw.(driver.Conn)
		if !ok {
			return fmt.Errorf("%T is not a connection", raw)
		}
		prober := probe.New(inner)
		prober.SetIdle(false)
		defer prober.Release(ctx)
		report, err = examine(ctx, prober, request)
		return err
	})
	return report, err
}

func examine(ctx context.Context, conn *probe.Conn, request Request) (Report, error) {
	supported, err := conn.Supported(ctx)
	if err != nil {
		return Report{}, err
	}
	if !supported {
		return Report{}, &pipeline.Skip{Reason: SkipUnsupported}
	}
	if request.Facts, err = pgcatalog.Read(ctx, conn.Catalog, request.Statement.Names()); err != nil {
		return Report{}, err
	}
	draft, err := Plan(ctx, conn, request)
	if err != nil {
		return Report{}, err
	}
	if len(draft.Rewrites) == 0 {
		// With no rewrite to compare, nothing has yet asked whether the statement is valid.
		_, err := conn.Describe(ctx, request.SQL, request.Args)
		return Report{Result: draft.Results[0]}, err
	}
	form := draft.Favourite()
	report := Report{Result: draft.Rewrites[form-1], Before: draft.Estimates[choice.Original].Cost, After: draft.Estimates[form].Cost}
	switch lineup := choice.Lineup(draft.Estimates); {
	case len(lineup) > 1:
		report.Verdict = Trial
	case lineup[0] != choice.Original:
		report.Verdict = Rewrite
	}
	return report, nil
}
