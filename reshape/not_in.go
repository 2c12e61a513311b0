package reshape

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// a.id NOT IN (SELECT b.a_id FROM b)  =>  NOT EXISTS (SELECT FROM b WHERE a.id = b.a_id)
var notIn = rewrite.Rule{
	Name:        "not-in",
	Doc:         "Turns NOT IN and <> ALL over columns free of NULLs into NOT EXISTS, which the server can run as an anti-join.",
	Needs:       "NOT NULL on both sides, declared or implied by a filter",
	Triggers:    rewrite.Subquery,
	Stage:       rewrite.Reshape,
	CanBackfire: true,
	Apply: func(q *scope.Query) rewrite.Outcome {
		if len(q.Sublinks()) == 0 {
			return rewrite.NoMatch
		}
		return rewrite.First(q.Find(func(n *pg.Node) bool { return excludingLink(n) != nil }), func(e scope.Expression) rewrite.Outcome {
			return toNotExists(q, e)
		})
	},
}

// excludingLink returns the sublink of x NOT IN (...) or x <> ALL (...), and otherwise nil.
func excludingLink(n *pg.Node) *pg.Node {
	// Prisma writes NOT (x IN (...) AND x IS NOT NULL).
	terms := pgast.Conjuncts(pgast.Negated(n))
	if i := slices.IndexFunc(terms, func(term *pg.Node) bool { return scope.InOperands(term) != nil }); i >= 0 && len(terms) <= 2 {
		return terms[i]
	}
	if link := n.GetSubLink(); link.GetSubLinkType() == pg.SubLinkType_ALL_SUBLINK && pgast.BuiltinName(link.OperName) == "<>" {
		return n
	}
	return nil
}

func toNotExists(q *scope.Query, e scope.Expression) rewrite.Outcome {
	link := excludingLink(e.Node)
	sub, operands := q.Subquery(link), pgast.Fields(link.GetSubLink().Testexpr)
	switch {
	case len(operands) != len(sub.OutputNames()):
		return rewrite.NoMatch
	case q.IsAggregated() && !e.IsBeforeGrouping():
		return rewrite.Declined("the value is computed after GROUP BY, and cannot move into a subquery")
	case slices.ContainsFunc(operands, func(n *pg.Node) bool { return !q.IsPerRow(n) || pgast.HasSubquery(n) }):
		return rewrite.Declined("the value holds a subquery, window or set, and cannot move into a subquery")
	}
	rest := pgast.Without(pgast.Conjuncts(pgast.Negated(e.Node)), link)
	excludesNull := len(rest) > 0
	if excludesNull && (len(operands) != 1 || !q.Same(pgast.IsNotNull(operands[0]), rest[0])) {
		return rewrite.NoMatch
	}
	for i, operand := range operands {
		switch {
		case !sub.OutputNotNull(i):
			return rewrite.Declined("the subquery may yield NULL, which makes NOT IN unknown").WithAdvice(adviseNotNull(sub, sub.Output(sub.OutputNames()[i])))
		case !excludesNull && !q.NeverNull(operand) && (e.Region != q.Top() || !q.NotNull(operand)):
			return rewrite.Declined("the value may be NULL, which makes NOT IN unknown").WithAdvice(adviseNotNull(q, operand))
		case q.TypeOf(operand).Family == 0 || sub.OutputType(i).Family == 0:
			return rewrite.Declined("the equality of the type is not known")
		}
	}
	alias := q.NewAlias("excluding")
	var matches []*pg.Node
	for i, name := range scope.NameOutputs(sub.Select) {
		matches = append(matches, pgast.Op(operands[i], "=", pgast.Column(alias, name)))
	}
	from := []*pg.Node{pgast.Derived(sub.Select, alias, false)}
	pgast.Replace(e.Node, pgast.Not(pgast.Exists(pgast.Select(nil, from, pgast.And(matches...)))))
	return rewrite.Applied
}

func adviseNotNull(q *scope.Query, expr *pg.Node) string {
	if s, name := q.Origin(expr); s != nil && !s.DeclaresNotNull(name) {
		return q.Describe(expr) + " is not declared NOT NULL, so this NOT IN stays"
	}
	return ""
}
