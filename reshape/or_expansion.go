package reshape

import (
	"cmp"
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

const mostBranches = 6

// alternativesOf returns the ORs of q that are worth a branch for each arm. Those that join come first: they gain most.
func alternativesOf(q *scope.Query, gains func(*scope.Query, scope.Expression, []*pg.Node) bool) []scope.Expression {
	mayBeOr := func(n *pg.Node) bool { return n.GetBoolExpr().GetBoolop() == pg.BoolExprType_OR_EXPR || isInList(n) }
	if !slices.ContainsFunc(q.Regions(), func(r *scope.Region) bool { return slices.ContainsFunc(r.Conditions, mayBeOr) }) {
		return nil
	}
	var joining, others []scope.Expression
	for _, or := range q.Find(mayBeOr) {
		if or.Node != or.Root || or.Region == nil || or.Region != q.Top() && outerLink(q, or) < 0 {
			continue
		}
		switch arms := armsOf(q, or.Node); {
		case len(arms) < 2 || len(arms) > mostBranches || !gains(q, or, arms):
		case slices.ContainsFunc(arms, func(arm *pg.Node) bool { return joins(q, arm) }):
			joining = append(joining, or)
		default:
			others = append(others, or)
		}
	}
	// Splitting again would multiply the branches, and a query for one row has nothing to gain.
	isUnion := func(s *scope.Source) bool { return s.Sub != nil && s.Sub.IsSetOperation() }
	if len(joining)+len(others) == 0 || isCopiedBranch(q) || slices.ContainsFunc(q.Sources(), isUnion) || q.InputHasKey(nil) {
		return nil
	}
	return append(joining, others...)
}

func isInList(n *pg.Node) bool {
	return n.GetAExpr().GetKind() == pg.A_Expr_Kind_AEXPR_IN && pgast.BuiltinName(n.GetAExpr().Name) == "="
}

// armsOf splits a condition at OR. The server itself reads x IN (a, b) as x = a OR x = b when a and b are columns.
func armsOf(q *scope.Query, condition *pg.Node) (arms []*pg.Node) {
	for _, arm := range pgast.Disjuncts(condition) {
		items := arm.GetAExpr().GetRexpr().GetList().GetItems()
		if !isInList(arm) || pgast.HasSubquery(arm) || slices.ContainsFunc(items, func(item *pg.Node) bool {
			return !scope.IsColumn(item) || len(q.SourcesOf(item)) == 0
		}) {
			arms = append(arms, arm)
			continue
		}
		for _, item := range items {
			arms = append(arms, pgast.Op(arm.GetAExpr().Lexpr, "=", item))
		}
	}
	return arms
}

// joins reports whether an arm holds an equality that a hash join could use.
func joins(q *scope.Query, arm *pg.Node) bool {
	return slices.ContainsFunc(pgast.Conjuncts(arm), func(c *pg.Node) bool {
		return slices.ContainsFunc(pgast.Equalities(c), func(e pgast.Comparison) bool {
			left := q.SourcesOf(e.Left)
			return len(left) > 0 && len(q.SourcesOf(e.Right)) > 0 && !left.ReadBy(e.Right)
		})
	})
}

// outerLink returns the place in the chain of the LEFT JOIN that has the OR in its own ON and is read by it, or -1.
func outerLink(q *scope.Query, or scope.Expression) int {
	return slices.IndexFunc(q.Chain(), func(link scope.Link) bool {
		return link.Left != nil && slices.Contains(pgast.Conjuncts(link.On), or.Node) && link.Left.Sources.ReadBy(or.Node)
	})
}

// isCopiedBranch reports whether q is, or lies in the FROM of, a branch whose first table another branch reads too.
func isCopiedBranch(q *scope.Query) bool {
	for q.Role == scope.Derived {
		q = q.Parent
	}
	union := q
	for union.Role == scope.Branch {
		union = union.Parent
	}
	var first *pg.RangeVar
	pgast.WalkAll(q.Select.FromClause, func(n *pg.Node) bool {
		first = cmp.Or(first, n.GetRangeVar())
		return first == nil
	})
	count := func(level *scope.Query) (reads int) {
		pgast.Walk(level.Node(), func(n *pg.Node) bool {
			if table := n.GetRangeVar(); table != nil && table.Relname == first.GetRelname() {
				reads++
			}
			return true
		})
		return reads
	}
	return union != q && (first == nil || count(union) > count(q))
}

// expansion is a level cut in two for one OR: what each branch repeats, and what is joined to their union.
type expansion struct {
	q               *scope.Query
	or              scope.Expression
	inside, outside []scope.Link
	// filters and later are the conditions of WHERE that go inside, and those that read what stays outside.
	filters, later []*pg.Node
	sources        scope.Sources
}

// newExpansion leaves outside the joins that nothing inside needs, unless they may narrow the rows and are safe to repeat.
func newExpansion(q *scope.Query, or scope.Expression) *expansion {
	e, needed := &expansion{q: q, or: or}, []*pg.Node{or.Node}
	var beyond scope.Sources
	for i, link := range slices.Backward(q.Chain()) {
		sources := q.SourcesIn(link.Item)
		decorates := link.Left != nil || sources[0].Sub != nil && len(sources[0].DependsOn()) > 0 && sources[0].Sub.ExactlyOneRow()
		if i > 0 && !sources.ReadBy(needed...) && (decorates || !rereadsAlike(q, []*pg.Node{link.Item})) {
			e.outside, beyond = slices.Insert(e.outside, 0, link), append(beyond, sources...)
		} else {
			e.inside, needed = slices.Insert(e.inside, 0, link), append(needed, link.Item, link.On)
		}
	}
	for _, condition := range pgast.Conjuncts(q.Select.WhereClause) {
		if beyond.ReadBy(condition) {
			e.later = append(e.later, condition)
		} else {
			e.filters = append(e.filters, condition)
		}
	}
	e.sources = q.Sources().Without(beyond...)
	return e
}

// check returns why the level cannot be split, or NoMatch.
func (e *expansion) check() rewrite.Outcome {
	q := e.q
	switch {
	case !rereadsAlike(q, []*pg.Node{scope.JoinChain(e.inside), e.or.Node}, e.filters...):
		return rewrite.Declined(notAlike)
	case e.sources.IsReadWhole():
		return rewrite.Declined("a row is read as a whole")
	case collectsInOrder(q, map[*scope.Query]bool{}):
		return rewrite.Declined("an aggregate or array without ORDER BY would take the rows branch by branch")
	case q.HasGroupingSets() || q.LeansOnPrimaryKey():
		return rewrite.Declined("the GROUP BY could not be stated over a union")
	}
	return rewrite.NoMatch
}

// apply puts the union in the place of what is inside. With a limit, each branch yields only its first rows in that order.
func (e *expansion) apply(order []*pg.Node, limit *pg.Node) {
	q, alias := e.q, e.q.NewAlias("either")
	outer := slices.IndexFunc(e.inside, func(link scope.Link) bool { return link.Left == e.or.Region })
	arms := armsOf(q, scope.Drop(e.or.Node))
	whole := q.Enclose(e.sources, alias, []*pg.Node{scope.JoinChain(e.inside)}, pgast.And(e.filters...), arms...)
	whole.SortClause = order
	pgast.SetPage(whole, limit, nil)

	var branches []*pg.SelectStmt
	add := func(links []scope.Link, conditions ...*pg.Node) {
		whole.FromClause, whole.WhereClause = []*pg.Node{scope.JoinChain(links)}, pgast.And(slices.Concat(e.filters, conditions)...)
		branches = append(branches, q.Copy(pgast.SelectNode(whole)).GetSelectStmt())
	}
	links := slices.Clone(e.inside)
	var earlier, unmatched []*pg.Node
	for _, arm := range arms {
		if outer < 0 {
			add(links, append(slices.Clip(earlier), arm)...)
		} else {
			link := e.inside[outer]
			links[outer] = scope.Link{Item: link.Item, On: pgast.And(link.On, pgast.And(earlier...), arm)}
			add(links)
			unmatched = append(unmatched, q.Copy(pgast.Not(pgast.Exists(pgast.Select(nil, []*pg.Node{link.Item}, pgast.And(link.On, arm))))))
		}
		earlier = append(earlier, exclude(arm))
	}
	if outer >= 0 { // the rows that a LEFT JOIN pads with NULLs are a branch of their own
		links[outer] = scope.Link{Item: e.inside[outer].Item, On: pgast.Not(pgast.True()), Left: e.or.Region}
		add(links, unmatched...)
	}
	union := scope.Link{Item: pgast.Derived(pgast.UnionAll(branches...), alias, false)}
	q.Select.FromClause, q.Select.WhereClause = []*pg.Node{scope.JoinChain(slices.Insert(e.outside, 0, union))}, pgast.And(e.later...)
}

// exclude negates an arm that may be NULL. EXISTS never is, and NOT EXISTS can run as an anti-join.
func exclude(arm *pg.Node) *pg.Node {
	if arm.GetSubLink().GetSubLinkType() == pg.SubLinkType_EXISTS_SUBLINK {
		return pgast.Not(arm)
	}
	return pgast.IsNotTrue(arm)
}
