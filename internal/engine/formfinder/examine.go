package formfinder

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"fmt"
	"time"

	"github.com/pgflat/pgflat/internal/engine/choice"
	"github.com/pgflat/pgflat/internal/engine/pgcatalog"
	"github.com/pgflat/pgflat/internal/engine/rewriter"
	"github.com/pgflat/pgflat/internal/engine/sidequery"
	"github.com/pgflat/pgflat/rewrite"
)

// SkipUnsupported is for a server or a session whose statements are all sent as written.
const SkipUnsupported rewriter.SkipReason = "unsupported server or session"

// Verdict is what the estimates expect the driver's timings to find.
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
	Result *rewriter.Result
	// Before and After are the planner's costs, or 0 when there is no rewrite.
	Before, After float64
	Verdict       Verdict
	// Rivals are all the rewrites, a last resort too.
	Rivals []Rival
}

// Rival is a rewrite and its cost.
type Rival struct {
	Result *rewriter.Result
	Cost   float64
}

// Misjudged reports whether a call of the original took so much longer than its estimate that the driver would try every rival.
func (r Report) Misjudged(took time.Duration) bool {
	return len(r.Rivals) > 0 && choice.Estimate{Cost: r.Before}.Misjudged(took)
}

// Examine plans one statement as the driver would, and executes nothing.
// Parameters without args are estimated by the generic plan. The error is a
// *rewriter.Skip, or else the server's or the connection's.
func Examine(ctx context.Context, conn *sql.Conn, text string, rules []rewrite.Rule, args ...any) (report Report, err error) {
	request := Request{Rules: rules, Alternatives: true}
	for i, arg := range args {
		request.Args = append(request.Args, driver.NamedValue{Ordinal: i + 1, Value: arg})
	}
	if request.Statement, err = rewriter.Parse(text); err != nil {
		return report, err
	}
	err = conn.Raw(func(raw any) (err error) {
		inner, ok := raw.(driver.Conn)
		if !ok {
			return fmt.Errorf("%T is not a connection", raw)
		}
		side := sidequery.New(inner, &sidequery.Server{})
		side.LoseTrack()
		report, err = examine(ctx, side, text, request)
		return err
	})
	return report, err
}

func examine(ctx context.Context, conn *sidequery.Conn, text string, request Request) (Report, error) {
	var err error
	if request.Facts, err = readFacts(ctx, conn, request.Statement.Names()); err != nil {
		return Report{}, err
	}
	// This also tells whether a statement with no rewrite is valid.
	original := &sidequery.Describe{SQL: text, Parameters: request.Statement.Parameters()}
	if _, err := conn.Ask(ctx, original); err != nil {
		return Report{}, err
	}
	request.Types = append([]uint32{}, original.Answer.Parameters...)
	draft, err := Search(request)
	if err != nil {
		return Report{}, err
	}
	if len(draft.Rewrites) == 0 {
		return Report{Result: draft.Results[0]}, nil
	}
	texts := []string{text}
	for _, result := range draft.Rewrites {
		texts = append(texts, result.SQL)
	}
	vetting := Vetting{Texts: texts, Guarded: texts, Parameters: original.Parameters, Costed: true, Args: request.Args, Types: request.Types}
	if draft, err = draft.Vet(ctx, conn, vetting); err != nil {
		return Report{}, err
	}
	form := draft.Favourite()
	report := Report{Result: draft.Rewrites[form-1], Before: draft.Estimates[choice.Original].Cost, After: draft.Estimates[form].Cost}
	for i, result := range draft.Rewrites {
		report.Rivals = append(report.Rivals, Rival{result, draft.Estimates[i+1].Cost})
	}
	switch {
	case !draft.Proposes():
		report.Result = draft.Results[0]
	case len(draft.Contenders()) == 0:
	case form == choice.Opener(draft.Estimates) || choice.Outclasses(draft.Estimates[form], draft.Estimates[choice.Original]):
		report.Verdict = Rewrite
	default:
		report.Verdict = Trial
	}
	return report, nil
}

func readFacts(ctx context.Context, conn *sidequery.Conn, names pgcatalog.Names) (*pgcatalog.Facts, error) {
	unsupported := &rewriter.Skip{Reason: SkipUnsupported}
	if approachable, err := conn.Approachable(ctx); err != nil {
		return nil, err
	} else if !approachable {
		return nil, unsupported
	}
	facts, err := pgcatalog.Read(ctx, conn.Text, names)
	if err != nil {
		return nil, err
	}
	stamp, err := pgcatalog.ParseStamp(facts.Stamp)
	if err != nil {
		return nil, err
	}
	switch conn.SupportOf(stamp.Session) {
	case sidequery.Unsupported:
		return nil, unsupported
	case sidequery.Untested:
		return facts.Limited(pgcatalog.OnNames), nil
	}
	return facts, nil
}
