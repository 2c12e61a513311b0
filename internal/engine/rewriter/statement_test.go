package rewriter_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/pgflat/pgflat/internal/engine/rewriter"
	"github.com/pgflat/pgflat/internal/engine/rules"
	"github.com/pgflat/pgflat/internal/text/scan"
	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

func reasonOf(err error) rewriter.SkipReason {
	var skip *rewriter.Skip
	if errors.As(err, &skip) {
		return skip.Reason
	}
	return ""
}

func TestAFaultyRuleLeavesTheOriginal(t *testing.T) {
	for want, apply := range map[rewriter.SkipReason]func(*scope.Query) rewrite.Outcome{
		rewriter.SkipPanic:     func(*scope.Query) rewrite.Outcome { panic("fault") },
		rewriter.SkipUnsettled: func(*scope.Query) rewrite.Outcome { return rewrite.Applied },
		rewriter.SkipUnfaithful: func(q *scope.Query) rewrite.Outcome {
			if q.Select.WhereClause != nil {
				return rewrite.NoMatch
			}
			q.Select.WhereClause = pgast.IsTrue(nil)
			return rewrite.Applied
		},
	} {
		result, err := parse(t, "SELECT a FROM t").Rewrite(rewriter.Input{Rules: []rewrite.Rule{{Name: "faulty", Apply: apply}}})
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
	result, err := parse(t, "SELECT a FROM t").Rewrite(rewriter.Input{Rules: []rewrite.Rule{double}})
	if reasonOf(err) != rewriter.SkipUnsettled || result.Changed {
		t.Errorf("got %v and changed = %v, want %q", err, result.Changed, rewriter.SkipUnsettled)
	}
}

func TestWhatIsNeverParsed(t *testing.T) {
	for text, want := range map[string]rewriter.SkipReason{
		"SELECT a FROM t WHERE system_user = 'x'":                      rewriter.SkipKeyword,
		`SELECT * FROM "json_table"(a, b)`:                             rewriter.SkipKeyword,
		`SELECT U&"json_exists"(a, b) FROM t`:                          rewriter.SkipKeyword,
		`SELECT t.system_user, s."json_query"(a), "json_value" FROM t`: "",
		"SELECT 1; SELECT 2":                                           rewriter.SkipSeveral,
		"SELECT FROM WHERE":                                            rewriter.SkipSyntax,
		"SELECT 1\x00 WHERE false":                                     rewriter.SkipSyntax,
		"/*+ SeqScan(t) */ SELECT 1":                                   rewriter.SkipHint,
		"SELECT 1 /* pgflat:off */":                                    rewriter.SkipOptOut,
		"SELECT 1 FROM t WHERE id = @id":                               rewriter.SkipNamed,
		"SELECT 1" + strings.Repeat("+1", 30000):                       rewriter.SkipTooDeep,
		"SELECT 1" + strings.Repeat(" ", scan.MaxSize):                 rewriter.SkipTooLarge,
	} {
		if _, err := rewriter.Parse(text); reasonOf(err) != want {
			t.Errorf("%.40q: got %v, want %q", text, err, want)
		}
	}
}

func TestARuleThatOnlyPreparesIsNoReasonToReprint(t *testing.T) {
	result, err := parse(t, "SELECT a.x FROM a LEFT JOIN b ON b.k = a.k WHERE b.y = 1").Rewrite(rewriter.Input{Rules: rules.All()})
	if err != nil || result.Changed {
		t.Errorf("got %q, %v", result.SQL, err)
	}
}

func TestALongListIsOrdinary(t *testing.T) {
	list := repeat(65000, "#", ", ")
	result, err := parse(t, "SELECT s.a FROM (SELECT a FROM t) s WHERE s.a IN ("+list+")").Rewrite(rewriter.Input{Rules: rules.All()})
	if err != nil || result.SQL != "SELECT t.a FROM t WHERE t.a IN ("+list+")" {
		t.Errorf("got %.60q, %v", result.SQL, err)
	}
}
