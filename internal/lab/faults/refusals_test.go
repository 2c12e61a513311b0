package faults

import (
	"context"
	"strings"
	"sync/atomic"
	"testing"

	pgflat "github.com/pgflat/pgflat/driver"
	"github.com/pgflat/pgflat/internal/sandbox/compare"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// vandal ruins the statements that have a doomed column, and panics halfway. It runs after the sound rules have.
var vandal = rewrite.Rule{Name: "vandal", Stage: rewrite.Last, Apply: func(q *scope.Query) rewrite.Outcome {
	for _, target := range q.Select.GetTargetList() {
		if strings.HasPrefix(target.GetResTarget().GetName(), "doomed") {
			q.Select.FromClause, q.Select.TargetList[0] = nil, nil
			_ = q.Select.FromClause[0]
		}
	}
	return rewrite.NoMatch
}}

func TestRulePanics(t *testing.T) {
	forEach(t, []client{overPgx, overPq}, func(t *testing.T, via client) {
		r := newRig(t, newDatabase(t, ""), via, always+"1h", pgflat.WithRules(vandal))
		var doomed atomic.Uint64
		r.rewrites(func(ctx context.Context, turn int) {
			r.inOrOutOfTransaction(ctx, r.db, turn, func(on compare.Querier) bool {
				// All goroutines meet in the first shape, and each has the second to itself.
				for _, alias := range []string{"doomed", "doomed_" + newAlias()} {
					if _, rewritten := r.ask(ctx, r.call(turn, alias), through(on)); rewritten {
						t.Error("a rewrite was sent after a panic")
					}
					doomed.Add(1)
				}
				return r.askTwice(ctx, r.call(turn, "sent"), through(on))
			})
		})
		// On a busy machine a probe may give way before any rule has run.
		stats := r.stats()
		if panics := stats.Caught.Panic; panics == 0 || panics > doomed.Load() || panics+stats.PassedThrough["check interrupted"] < doomed.Load() {
			t.Errorf("%d calls were doomed; passed through: %v", doomed.Load(), stats.PassedThrough)
		}
		r.faults.Add(int64(stats.Caught.Panic))
	})
}

// The facts that a connection last read must not stand in for those that it may no longer read.
func TestCatalogReadsAreRefused(t *testing.T) {
	forEach(t, []client{overPgx, overPq}, func(t *testing.T, via client) {
		r := newRig(t, newDatabase(t, ""), via, always+"0")
		for _, privilege := range []string{"SELECT ON pg_catalog.pg_constraint", "EXECUTE ON FUNCTION pg_catalog.to_regclass"} {
			r.rewrites(r.work)
			r.crowd(r.work, func() { r.exec("REVOKE " + privilege + " FROM PUBLIC") })
			r.faults.Add(1)
			r.exec(spoilAll())
			r.rewritesNothing()
			r.passed("catalog read refused")
			for _, q := range questions {
				r.exec(q.mend)
			}
			r.exec("GRANT " + privilege + " TO PUBLIC")
		}
		r.rewrites(r.work)
	})
}
