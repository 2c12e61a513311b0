package reshape

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// a JOIN (SELECT a_id FROM b UNION SELECT a_id FROM c) t ON t.a_id = a.id  =>  a JOIN LATERAL (... WHERE b.a_id = a.id UNION ... WHERE c.a_id = a.id) t ON ...
// a.id IN (SELECT a_id FROM b GROUP BY a_id HAVING ...)  =>  a.id IN (SELECT a_id FROM b WHERE a_id = a.id GROUP BY a_id HAVING ...)
var setPerParent = rewrite.Rule{
	Name:        "set-per-parent",
	Doc:         "Computes a DISTINCT or set operation that is joined to a few parents, or a grouped subquery under IN, once for each of them.",
	Needs:       "column types",
	Triggers:    rewrite.Subquery,
	Stage:       rewrite.Last,
	CanBackfire: true,
	NeedsTrial:  true,
	Opposes:     []string{"or-to-in", "exists-to-in", "subquery-per-key"},
	Apply: func(q *scope.Query) rewrite.Outcome {
		return firstOf(q, rewrite.PerSource(joinedSetPerParent), rewrite.PerSublink(comparedSetPerParent))
	},
}

// set is a subquery that the server computes in full before it joins it, and its SELECTs.
type set struct {
	whole  *scope.Query
	leaves []*scope.Query
}

func setOf(sub *scope.Query) (set, bool) {
	if sub == nil || sub.IsCorrelated() || sub.IsFrozen() {
		return set{}, false
	}
	leaves, ok := sub.Leaves(func(operation *scope.Query) bool { return !operation.IsPaged() && !operation.IsFrozen() })
	_, onlyAppends := sub.Leaves((*scope.Query).IsUnionAll)
	merges := !onlyAppends || slices.ContainsFunc(leaves, func(leaf *scope.Query) bool { return leaf.IsDistinct() || leaf.IsGrouped() })
	return set{sub, leaves}, ok && merges
}

// splits reports whether the rows with one value of a column come from the rows of FROM with that value, whatever the others are.
func (s set) splits(column int) bool {
	return !slices.ContainsFunc(s.leaves, func(leaf *scope.Query) bool {
		if !leaf.IsSelect() || leaf.IsFrozen() || leaf.IsPaged() || leaf.HasWindows() || leaf.DistinctOn() != nil || leaf.ReturnsSets() {
			return true
		}
		output := leaf.Outputs()[column]
		return len(leaf.SourcesOf(output)) == 0 || leaf.IsAggregated() && (!leaf.IsGrouped() || !leaf.Among(output, leaf.Select.GroupClause))
	})
}

// narrow keeps only the rows in which each column has its value.
func (s set) narrow(values []*pg.Node) {
	for _, leaf := range s.leaves {
		for column, value := range values {
			if value != nil {
				leaf.Select.WhereClause = pgast.And(leaf.Select.WhereClause, pgast.Op(leaf.Copy(leaf.Outputs()[column]), "=", leaf.Copy(value)))
			}
		}
	}
}

// mayBeFew reports whether q has a condition that picks among the rows of one of its tables.
func mayBeFew(q *scope.Query, besides scope.Sources, link *pg.Node) bool {
	return q.IsPaged() || slices.ContainsFunc(q.Top().Conditions, func(condition *pg.Node) bool {
		return condition != link && len(q.SourcesOf(condition)) == 1 && !besides.ReadBy(condition)
	})
}

func joinedSetPerParent(s *scope.Source) rewrite.Outcome {
	q := s.Owner
	rows, ok := setOf(s.Sub)
	if !ok || s.Sub.IsGrouped() || !mayBeFew(q, scope.Sources{s}, nil) { // aggregate-per-parent takes a lone GROUP BY
		return rewrite.NoMatch
	}
	values := make([]*pg.Node, len(s.Sub.OutputNames()))
	for column, name := range s.Sub.OutputNames() {
		for _, e := range s.KeyEqualities(s.Region.Conditions, name) {
			if len(q.SourcesOf(e.Value)) > 0 && !pgast.HasSubquery(e.Value) && rows.splits(column) {
				values[column] = e.Value
			}
		}
	}
	parents := q.SourcesOf(values...)
	if len(parents) == 0 || s.Sub.FeedsTiedPages() {
		return rewrite.NoMatch
	}
	return runAfter(s, parents, func() { rows.narrow(values) })
}

func comparedSetPerParent(q *scope.Query, link scope.Sublink) rewrite.Outcome {
	operands := scope.InOperands(link.Node)
	if operands == nil || !link.IsBeforeGrouping() || !link.Filters() || !mayBeFew(q, nil, link.Root) {
		return rewrite.NoMatch
	}
	rows, ok := setOf(link.Sub)
	if !ok || len(operands) != len(link.Sub.OutputNames()) || !slices.ContainsFunc(rows.leaves, (*scope.Query).IsGrouped) {
		return rewrite.NoMatch
	}
	values := make([]*pg.Node, len(operands))
	for column, operand := range operands {
		if family := link.Sub.OutputType(column).Family; family != 0 && family == q.TypeOf(operand).Family && !pgast.HasSubquery(operand) && rows.splits(column) {
			values[column] = operand
		}
	}
	switch {
	case len(q.SourcesOf(values...)) == 0:
		return rewrite.NoMatch
	case !q.IsRepeatable(link.Sub.Node()):
		return rewrite.Declined(notRepeatable)
	}
	rows.narrow(values)
	return rewrite.Applied
}
