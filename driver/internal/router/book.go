package router

import (
	"strings"
	"time"

	"github.com/pgflat/pgflat/driver/internal/plancache"
	"github.com/pgflat/pgflat/internal/engine/choice"
	"github.com/pgflat/pgflat/internal/ledger/callstats"
)

// book tells the ledger how long a query took.
func (s *Session) book(f *Flight, took time.Duration) {
	switch m := f.knownMemo(); {
	case f.turn.Form != choice.Original:
		s.stats.Sampled(f.plan.Stats, callstats.Rewritten, took, f.weight)
	case f.plan != nil && f.plan.Stats != nil && len(f.plan.Rewrites) > 0:
		s.stats.Sampled(f.plan.Stats, callstats.Original, took, f.weight)
	// Finding the shape of a text that may never come again would cost a quick call too much.
	case m == nil && took < quickCall || !s.canMask(f.sql):
		s.stats.Sampled(nil, callstats.Original, took, f.weight)
	case m == nil:
		s.stats.TimedPlain(s.pool.Ledger.Plain(nil, f.sql), f.reason, took, f.weight)
	default:
		m.plain = s.pool.Ledger.Plain(m.plain, f.sql)
		s.stats.TimedPlain(m.plain, f.reason, took, f.weight)
	}
}

// canMask is false if the server may end a literal elsewhere than the scanner does, or the text is long.
func (s *Session) canMask(sql string) bool {
	return len(sql) < maxKeptBuffer && s.conn.ReadsPlainly() && (s.conn.Pgx() != nil || !strings.Contains(sql, `\`))
}

// describeWinner tells the ledger how a plan's trial has ended.
func describeWinner(plan *plancache.Plan) {
	verdict := callstats.OriginalWon
	if form, _ := plan.Choice.Champion(); form != choice.Original {
		verdict = callstats.RewriteWon
		describeForm(plan.Stats, plan.Draft, form)
	}
	plan.Stats.Decided(verdict)
}
