package pipeline_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/pgflat/pgflat/internal/pipeline"
	"github.com/pgflat/pgflat/internal/rules"
	"github.com/pgflat/pgflat/internal/scan"
	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

func reasonOf(err error) pipeline.SkipReason {
	var skip *pipeline.Skip
	if errors.As(err, &skip) {
		return skip.Reason
	}
	return ""
}

func TestAFaultyRuleLeavesTheOriginal(t *testing.T) {
	for want, apply := range map[pipeline.SkipReason]func(*scope.Query) rewrite.Outcome{
		pipeline.SkipPanic:     func(*scope.Query) rewrite.Outcome { panic("fault") },
		pipeline.SkipUnsettled: func(*scope.Query) rewrite.Outcome { return rewrite.Applied },
		pipeline.SkipUnfaithful: func(q *scope.Query) rewrite.Outcome {
			if q.Select.WhereClause != nil {
				return rewrite.NoMatch
			}
			q.Select.WhereClause = pgast.IsTrue(nil)
			return rewrite.Applied
		},
	} {
		result, err := parse(t, "SELECT a FROM t").Rewrite(pipeline.Input{Rules: []rewrite.Rule{{Name: "faulty", Apply: apply}}})
		if reasonOf(err) != want || result.Changed {
			t.Errorf("got %v and changed = %v, want %q", err, result.Changed, want)
		}
	}
}

func TestARuleThatDoublesTheTreeIsStopped(t *testing.T) {
	steps := 0
	double := rewrite.Rule{Name: "double", Apply: func(q *scope.Query) rewrite.Outcome {
		if steps++; steps > 16 {
			t.Fatal("the tree has doubled 16 times")
		}
		q.Select.TargetList = append(q.Select.TargetList, q.CopyAll(q.Select.TargetList)...)
		return rewrite.Applied
	}}
	result, err := parse(t, "SELECT a FROM t").Rewrite(pipeline.Input{Rules: []rewrite.Rule{double}})
	if reasonOf(err) != pipeline.SkipUnsettled || result.Changed {
		t.Errorf("got %v and changed = %v, want %q", err, result.Changed, pipeline.SkipUnsettled)
	}
}

func TestWhatIsNeverParsed(t *testing.T) {
	pgast.WaitReady()
	for text, want := range map[string]pipeline.SkipReason{
		"SELECT 1; SELECT 2":                           pipeline.SkipSeveral,
		"SELECT FROM WHERE":                            pipeline.SkipSyntax,
		"SELECT 1\x00 WHERE false":                     pipeline.SkipSyntax,
		"/*+ SeqScan(t) */ SELECT 1":                   pipeline.SkipHint,
		"SELECT 1 /* pgflat:off */":                    pipeline.SkipOptOut,
		"SELECT 1 FROM t WHERE id = @id":               pipeline.SkipNamed,
		"SELECT 1" + strings.Repeat("+1", 30000):       pipeline.SkipTooDeep,
		"SELECT 1" + strings.Repeat(" ", scan.MaxSize): pipeline.SkipTooLarge,
	} {
		if _, err := pipeline.Parse(text); reasonOf(err) != want {
			t.Errorf("%.40q: got %v, want %q", text, err, want)
		}
	}
}

func TestARuleThatOnlyPreparesIsNoReasonToReprint(t *testing.T) {
	result, err := parse(t, "SELECT a.x FROM a LEFT JOIN b ON b.k = a.k WHERE b.y = 1").Rewrite(pipeline.Input{Rules: rules.All()})
	if err != nil || result.Changed {
		t.Errorf("got %q, %v", result.SQL, err)
	}
}

func TestALongListIsOrdinary(t *testing.T) {
	list := repeat(65000, "#", ", ")
	result, err := parse(t, "SELECT s.a FROM (SELECT a FROM t) s WHERE s.a IN ("+list+")").Rewrite(pipeline.Input{Rules: rules.All()})
	if err != nil || result.SQL != "SELECT t.a FROM t WHERE t.a IN ("+list+")" {
		t.Errorf("got %.60q, %v", result.SQL, err)
	}
}
