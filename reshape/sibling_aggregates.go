package reshape

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// SELECT a.id, count(DISTINCT b.id), count(DISTINCT c.id) FROM a LEFT JOIN b ON ... LEFT JOIN c ON ... GROUP BY a.id
// =>  SELECT a.id, (SELECT count(DISTINCT b.id) FROM b WHERE ...), (SELECT count(DISTINCT c.id) FROM c WHERE ...) FROM a
var siblingAggregates = rewrite.Rule{
	Name:        "sibling-aggregates",
	Doc:         "Turns aggregates over to-many LEFT JOINs into one subquery each, so that sibling joins do not multiply and a page computes only its own.",
	Needs:       "a key of the parent among the GROUP BY",
	Triggers:    rewrite.GroupBy,
	Stage:       rewrite.Reshape,
	CanBackfire: true,
	Apply:       splitAggregates,
}

// branch is a LEFT JOIN to many rows, with the LEFT JOINs that hang on it.
type branch struct {
	links   []scope.Link
	sources scope.Sources
}

func splitAggregates(q *scope.Query) rewrite.Outcome {
	if !q.IsGrouped() || len(q.Aggregates()) == 0 || len(q.LeftJoins()) == 0 || q.ReturnsSets() {
		return rewrite.NoMatch
	}
	parent, branches := splitBranches(q)
	paged := q.Select.LimitCount != nil && !slices.ContainsFunc(q.Aggregates(), func(call scope.Expression) bool { return call.Clause != scope.InOutput })
	if len(branches) == 0 || len(branches) == 1 && !paged && !testsForNone(q) {
		return rewrite.NoMatch
	}
	homes := make([]*branch, len(q.Aggregates()))
	for i, call := range q.Aggregates() {
		homes[i] = homeOf(q, call.Node, branches)
	}
	switch {
	case slices.Contains(homes, nil):
		return rewrite.Declined("an aggregate does not read exactly one of the joins")
	case len(branches) > 1 && slices.ContainsFunc(q.Aggregates(), func(call scope.Expression) bool { return !q.IgnoresDuplicates(call.Node) }):
		return rewrite.Declined("an aggregate counts the rows that the other join repeats")
	case slices.ContainsFunc(q.DistinctOn(), q.HasAggregate):
		return rewrite.Declined("the server would not match a subquery with its DISTINCT ON key")
	case !q.Identifies(q.Select.GroupClause, q.SourcesIn(scope.JoinChain(parent))):
		return rewrite.Declined("a group is not one row of the parent")
	case slices.ContainsFunc(branches, func(b *branch) bool { return isReadElsewhere(q, b) }):
		return rewrite.Declined("a joined table is read outside the aggregates")
	case !q.IsRepeatable(q.Select.FromClause...):
		return rewrite.Declined(notRepeatable)
	}

	subqueries := make([]*pg.Node, len(homes))
	for i, call := range q.Aggregates() {
		subqueries[i] = q.Copy(homes[i].subquery(q, call.Node))
	}
	for i, call := range q.Aggregates() {
		pgast.Replace(call.Node, subqueries[i])
	}
	s := q.Select
	s.FromClause, s.WhereClause = []*pg.Node{scope.JoinChain(parent)}, pgast.And(s.WhereClause, s.HavingClause)
	s.GroupClause, s.GroupDistinct, s.HavingClause = nil, false, nil
	return rewrite.Applied
}

// testsForNone reports whether HAVING compares a count with zero, which count-to-exists can take from here.
func testsForNone(q *scope.Query) bool {
	return slices.ContainsFunc(pgast.Conjuncts(q.Select.HavingClause), func(condition *pg.Node) bool {
		comparison, ok := pgast.AsComparison(condition)
		both := comparison.BothWays()
		return ok && slices.ContainsFunc(both[:], func(c pgast.Comparison) bool {
			return q.Function(c.Left) == "count" && q.Is(c.Right, zeroTests[c.Operator].number)
		})
	})
}

func splitBranches(q *scope.Query) (parent []scope.Link, branches []*branch) {
	for _, link := range q.Chain() {
		i := slices.IndexFunc(branches, func(b *branch) bool { return b.sources.ReadBy(link.Item, link.On) })
		if link.Left == nil || i < 0 && link.Left.IsToOne() {
			parent = append(parent, link)
			continue
		}
		if i < 0 {
			i, branches = len(branches), append(branches, &branch{})
		}
		branches[i].links, branches[i].sources = append(branches[i].links, link), append(branches[i].sources, link.Left.Sources...)
	}
	return parent, branches
}

func homeOf(q *scope.Query, call *pg.Node, branches []*branch) *branch {
	read := slices.DeleteFunc(slices.Clone(branches), func(b *branch) bool { return !b.sources.ReadBy(call) })
	if len(branches) == 1 && len(scope.FreeColumns(call)) == 0 {
		return branches[0]
	}
	if len(read) != 1 || !q.IsRepeatable(call) {
		return nil
	}
	return read[0]
}

func isReadElsewhere(q *scope.Query, b *branch) bool {
	return b.sources.References().Any(func(ref scope.Reference) bool {
		return !slices.ContainsFunc(b.links, func(link scope.Link) bool { return ref.IsInside(link.Left) }) && !q.IsInAggregate(ref.Expr)
	})
}

// subquery computes call over the rows of the branch. Where the row of NULLs that a LEFT JOIN
// gives a childless parent would count, as for count(*), a one-row table brings it back.
func (b *branch) subquery(q *scope.Query, call *pg.Node) *pg.Node {
	links, where := slices.Clone(b.links), b.links[0].On
	if q.IgnoresNulls(call) && q.IsNullWithout(call.GetFuncCall().Args[0], b.sources) && onlyThrough(q, links) {
		links[0] = scope.Link{Item: links[0].Item}
	} else {
		links, where = slices.Insert(links, 0, scope.Link{Item: pgast.Derived(pgast.Select(nil, nil, nil), q.NewAlias("one_row"), false)}), nil
	}
	target := pgast.Target(pgast.OutputName(call), pgast.Take(call))
	return pgast.Scalar(pgast.Select([]*pg.Node{target}, []*pg.Node{scope.JoinChain(links)}, where))
}

// onlyThrough reports whether the later joins of a branch find nothing when the first does not.
func onlyThrough(q *scope.Query, links []scope.Link) bool {
	missing := slices.Clone(links[0].Left.Sources)
	for _, link := range links[1:] {
		if !q.RejectsAbsence(link.Left.Conditions, missing) {
			return false
		}
		missing = append(missing, link.Left.Sources...)
	}
	return true
}
