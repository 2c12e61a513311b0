package prune

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// FROM b LEFT JOIN a x ON x.id = b.a_id LEFT JOIN a y ON y.id = b.a_id  =>  FROM b LEFT JOIN a x ON x.id = b.a_id
var repeatedJoin = rewrite.Rule{
	Name:     "repeated-join",
	Doc:      "Makes one join of two that find the same row, and drops a self-join on a key.",
	Needs:    "a key",
	Triggers: rewrite.Join,
	Apply: rewrite.PerSource(func(extra *scope.Source) rewrite.Outcome {
		return rewrite.First(lookalikes(extra), func(kept *scope.Source) rewrite.Outcome { return mergeJoins(extra, kept) })
	}),
}

// reach bounds how many lookalikes on either side a source is compared with, which keeps wide joins from being quadratic.
const reach = 8

// lookalikes returns the nearby sources that read the same table as s, or that are subqueries as it is.
func lookalikes(s *scope.Source) scope.Sources {
	var alike scope.Sources
	position := 0
	for _, other := range s.Owner.Sources() {
		if other == s {
			position = len(alike)
		} else if s.ReadsSameTable(other) || s.Sub != nil && other.Sub != nil {
			alike = append(alike, other)
		}
	}
	return alike[max(position-reach, 0):min(position+reach, len(alike))]
}

func mergeJoins(extra, kept *scope.Source) rewrite.Outcome {
	q := extra.Owner
	var settled, tests []*pg.Node
	var same bool
	switch {
	case extra.IsAloneInLeftJoin() && kept.IsAloneInLeftJoin() && kept.Precedes(extra) && isSameLeftJoin(extra, kept):
		if !extra.Region.IsToOne() {
			return rewrite.Declined("the two joins are alike, but each may find several rows")
		}
		same = true
	case extra.IsAloneInLeftJoin():
		same = findsRowOf(extra, kept)
	case extra.Region.Contains(kept.Region) && (kept.Precedes(extra) || !kept.CanRemove()):
		settled, tests, same = matchInner(extra, kept)
	}
	switch {
	case !same:
		return rewrite.NoMatch
	case !extra.CanYieldTo(kept):
		return rewrite.Declined("another join hangs on the repeated table")
	case q.HasGroupingSets():
		return rewrite.Declined("grouping sets tell the two tables apart")
	}
	references := extra.References()
	extra.Discard(settled, tests)
	for _, ref := range references {
		ref.Redirect(scope.Column{Source: kept.Alias, Name: ref.Name})
	}
	return rewrite.Applied
}

// isSameLeftJoin reports whether two LEFT JOINs are written alike.
func isSameLeftJoin(extra, kept *scope.Source) bool {
	q, own, others := extra.Owner, extra.Region.Conditions, kept.Region.Conditions
	return extra.Region.Parent == kept.Region.Parent && q.Same(extra.Node, kept.Node) &&
		(extra.Sub == nil || q.IsRepeatable(extra.Node)) && q.IsRepeatable(own...) &&
		allAmong(q, own, scope.Renaming{extra.Alias: kept.Alias}, others) &&
		allAmong(q, others, scope.Renaming{kept.Alias: extra.Alias}, own)
}

func allAmong(q *scope.Query, conditions []*pg.Node, renaming scope.Renaming, others []*pg.Node) bool {
	return !slices.ContainsFunc(conditions, func(c *pg.Node) bool { return !q.AmongRenamed(c, renaming, others) })
}

// findsRowOf reports whether the LEFT JOIN of extra always finds the row of kept, and nothing when that has none.
func findsRowOf(extra, kept *scope.Source) bool {
	var known []*pg.Node
	if kept.Region == extra.Region.Parent {
		known = kept.Region.Conditions
	}
	match, ok := extra.SameRow(extra.Region.Conditions, kept, known)
	return ok && extra.Region.Parent.Contains(kept.Region) && len(match.Conditions) == len(extra.Region.Conditions) &&
		!extra.Region.Sources.ReadBy(match.Borrowed...) &&
		!slices.ContainsFunc(match.Key, func(name string) bool { return !kept.DeclaresNotNull(name) && len(match.Borrowed) < len(match.Key) })
}

// matchInner returns the conditions that an inner join of extra no longer needs, and the tests that take their place.
func matchInner(extra, kept *scope.Source) (settled, tests []*pg.Node, same bool) {
	var known []*pg.Node
	if kept.Region == extra.Region {
		known = slices.DeleteFunc(slices.Clone(kept.Region.Conditions), func(c *pg.Node) bool { return scope.Sources{extra}.ReadBy(c) })
	}
	match, same := extra.SameRow(extra.Region.Conditions, kept, known)
	if len(match.Borrowed) < len(match.Key) {
		for _, name := range match.Key {
			tests = append(tests, extra.Owner.PresentUnlessNeverNull(kept.Column(name)))
		}
	}
	return match.Conditions, tests, same
}
