package router

import (
	"github.com/pgflat/pgflat/internal/engine/choice"
	"github.com/pgflat/pgflat/internal/engine/formfinder"
	"github.com/pgflat/pgflat/internal/engine/rewriter"
	"github.com/pgflat/pgflat/internal/ledger/callstats"
)

// describe tells the ledger of a new plan, if there is anything to tell.
func (p *Pool) describe(sql string, draft *formfinder.Draft, reason callstats.Reason) *callstats.Shape {
	if len(draft.Results) == 0 || reason == callstats.NoGain && len(draft.Rewrites)+len(draft.Results[0].Declined) == 0 {
		return nil
	}
	stats := p.Ledger.Shape(sql)
	if !draft.Proposes() {
		stats.Describe(callstats.Outcome{Declined: declines(draft.Results[0])})
	} else {
		describeForm(stats, draft, draft.Favourite())
	}
	return stats
}

func describeForm(stats *callstats.Shape, draft *formfinder.Draft, form int) {
	result := draft.Rewrites[form-1]
	stats.Describe(callstats.Outcome{SQL: result.SQL, Fired: result.Fired, Declined: declines(result)})
	if draft.Estimates != nil {
		stats.Estimated(draft.Estimates[choice.Original].Cost, draft.Estimates[form].Cost)
	}
}

func declines(result *rewriter.Result) []callstats.Decline {
	declined := make([]callstats.Decline, len(result.Declined))
	for i, decline := range result.Declined {
		declined[i] = callstats.Decline(decline)
	}
	return declined
}
