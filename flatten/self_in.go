package flatten

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// FROM a WHERE a.id IN (SELECT s.id FROM a s WHERE s.born > 0)  =>  FROM a WHERE a.born > 0
var selfIn = rewrite.Rule{
	Name:     "self-in",
	Doc:      "Dissolves an IN or EXISTS that looks up, by key, a row that the query has already.",
	Needs:    "a key of the table",
	Triggers: rewrite.Subquery,
	Apply: rewrite.PerSublink(func(q *scope.Query, link scope.Sublink) rewrite.Outcome {
		lookup, refusal := findLookup(q, link, link.Sub)
		if lookup == nil {
			return refusal
		}
		filters := link.Filters()
		condition := lookup.dissolve(filters)
		if !filters && condition.GetSubLink() == nil {
			condition = pgast.IsTrue(condition)
		}
		pgast.Replace(link.Node, condition)
		return rewrite.Applied
	}),
}

// lookup is a subquery in which inner can only be the row that outer has.
type lookup struct {
	sub          *scope.Query
	inner, outer *scope.Source
	// conditions are those of the subquery and its IN. The key ones say no more than that outer has a row.
	conditions, key []*pg.Node
	keyColumns      []string
}

func findLookup(q *scope.Query, link scope.Sublink, sub *scope.Query) (*lookup, rewrite.Outcome) {
	conditions, ok := link.AsConditions(sub)
	if !ok {
		return nil, rewrite.NoMatch
	}
	for _, inner := range sub.Sources() {
		for _, outer := range q.Sources() {
			if inner.IsNullable() || !link.Sees(outer) {
				continue
			}
			switch l := matchRow(link, inner, outer, conditions); {
			case l == nil:
			case q.IsAggregated() && !link.IsBeforeGrouping():
				return nil, rewrite.Declined("after GROUP BY, the query no longer has the row")
			case link.Sub.Role == scope.Compared && !link.Filters():
				return nil, rewrite.Declined("IN may be unknown where its filter is false, and here that counts")
			default:
				return l.check()
			}
		}
	}
	return nil, rewrite.NoMatch
}

func matchRow(link scope.Sublink, inner, outer *scope.Source, conditions []*pg.Node) *lookup {
	// What outer's own join says of its key can be relied on only after that join, and
	// of a LEFT JOIN only if it says nothing else: or it may miss a row that inner finds.
	var known []*pg.Node
	if link.Clause == scope.InWhere && (!outer.IsNullable() || outer.IsAloneInLeftJoin() && outer.Region.Parent.Parent == nil) {
		known = outer.Region.Conditions
	}
	match, ok := inner.SameRow(conditions, outer, known)
	if !ok || outer.IsNullable() && len(match.Borrowed) > 0 && len(match.Borrowed) != len(known) {
		return nil
	}
	return &lookup{inner.Owner, inner, outer, conditions, match.Conditions, match.Key}
}

func (l *lookup) check() (*lookup, rewrite.Outcome) {
	if !l.inner.CanRemove() || l.inner.References().Any(func(ref scope.Reference) bool {
		return ref.Clause == scope.InJoin && ref.Region != l.sub.Top()
	}) {
		return nil, rewrite.Declined("an outer join in the subquery hangs on the repeated table")
	}
	return l, rewrite.NoMatch
}

// dissolve returns the condition that stands for the subquery. It may be NULL where that was false, unless it is an EXISTS.
func (l *lookup) dissolve(filters bool) *pg.Node {
	q, rest := l.outer.Owner, l.sub.Sources().Without(l.inner)
	var outside, inside []*pg.Node
	for _, name := range l.keyColumns {
		outside = append(outside, q.PresentUnlessNeverNull(l.outer.Column(name)))
	}
	for _, condition := range l.conditions {
		switch {
		case slices.Contains(l.key, condition):
			scope.Drop(condition)
		case rest.ReadBy(condition):
			inside = append(inside, scope.Drop(condition))
		default:
			outside = append(outside, scope.Drop(condition))
		}
	}
	if len(rest) > 0 {
		if !filters {
			inside, outside = append(outside, inside...), nil
		}
		scope.Sources{l.inner}.Remove()
		outside = append(outside, pgast.Exists(pgast.Select(nil, l.sub.Select.FromClause, pgast.And(inside...))))
	}
	condition := pgast.OrTrue(pgast.And(outside...))
	scope.Renaming{l.inner.Alias: l.outer.Alias}.Apply(condition)
	if len(rest) == 0 && !filters && condition.GetSubLink().GetSubLinkType() > pg.SubLinkType_EXISTS_SUBLINK {
		return pgast.IsTrue(condition)
	}
	return condition
}
