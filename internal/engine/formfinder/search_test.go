package formfinder_test

import (
	"slices"
	"strings"
	"testing"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/internal/engine/formfinder"
	"github.com/pgflat/pgflat/internal/engine/rewriter"
	"github.com/pgflat/pgflat/internal/lab/pgtest"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// swapping returns a rule that reads another table in the place of one.
func swapping(from, to string, canBackfire, needsTrial bool) rewrite.Rule {
	return rewrite.Rule{Name: from + "-to-" + to, CanBackfire: canBackfire, NeedsTrial: needsTrial, Apply: rewrite.PerSource(func(s *scope.Source) rewrite.Outcome {
		if s.Node.GetRangeVar().GetRelname() != from {
			return rewrite.NoMatch
		}
		s.Node.GetRangeVar().Relname, s.Node.GetRangeVar().Alias = to, &pg.Alias{Aliasname: s.Alias}
		return rewrite.Applied
	})}
}

func TestSearch(t *testing.T) {
	safe := swapping("s", "t", false, false)
	risky := func(from, to string) rewrite.Rule { return swapping(from, to, true, false) }
	onTrial := swapping("x", "y", true, true)
	lastResort := swapping("x", "c", true, true)
	lastResort.LastResort = func(*scope.Query) bool { return true }
	back := risky("b", "a")
	back.Opposes = []string{"a-to-b"}
	db := pgtest.Open(t, "pgx", pgtest.Database(t, "CREATE TABLE a (); CREATE TABLE b (); CREATE TABLE c (); CREATE TABLE d (); CREATE TABLE s (); CREATE TABLE t (); CREATE TABLE x (); CREATE TABLE y ()"))
	for name, c := range map[string]struct {
		from    string
		rules   []rewrite.Rule
		untimed bool
		want    []string
	}{
		"rivals each propose":   {"a m", []rewrite.Rule{risky("a", "b"), risky("a", "c"), risky("a", "d")}, false, []string{"b m", "c m", "d m"}},
		"a form for each place": {"a m, a n", []rewrite.Rule{risky("a", "b")}, false, []string{"b m, b n", "a m, b n", "b m, a n"}},
		"the safe form is among the few": {
			"s m, a n, a o, a p, a q, a r", []rewrite.Rule{safe, risky("a", "b")}, false,
			[]string{
				"t m, b n, b o, b p, b q, b r", "t m, a n, a o, a p, a q, a r",
				"t m, a n, b o, b p, b q, b r", "t m, b n, a o, b p, b q, b r", "t m, b n, b o, a p, b q, b r",
			},
		},
		"opposites each make a form": {"a m, b n", []rewrite.Rule{risky("a", "b"), back}, false, []string{"b m, b n", "a m, a n"}},
		"trials that never settle cost the others nothing": {
			"a m, x n", []rewrite.Rule{risky("a", "b"), onTrial, swapping("y", "x", true, true)}, false, []string{"b m, x n"},
		},
		"a trial is one more form":            {"a m, x n", []rewrite.Rule{risky("a", "b"), onTrial}, false, []string{"b m, y n", "b m, x n", "a m, y n"}},
		"a last resort comes last, and alone": {"s m, a n, x o", []rewrite.Rule{safe, risky("a", "b"), lastResort}, false, []string{"t m, b n, x o", "t m, a n, x o", "t m, a n, c o"}},
		"no last resort without timing":       {"a m, x n", []rewrite.Rule{risky("a", "b"), lastResort}, true, []string{"b m, x n"}},
		"no trial without timing":             {"a m, x n", []rewrite.Rule{risky("a", "b"), onTrial}, true, []string{"b m, x n"}},
	} {
		statement, err := rewriter.Parse("SELECT 1 FROM " + c.from)
		if err != nil {
			t.Fatal(err)
		}
		facts := pgtest.Facts(t, db, statement.Names())
		draft, err := formfinder.Search(formfinder.Request{Statement: statement, Rules: c.rules, Facts: facts, Alternatives: !c.untimed})
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		var got []string
		for _, form := range draft.Rewrites {
			got = append(got, strings.TrimPrefix(form.SQL, "SELECT 1 FROM "))
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}
