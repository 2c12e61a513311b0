package scope

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

// Expression is a node of one of the expressions of a query, outside its subqueries.
type Expression struct {
	Place
	Node *pg.Node
}

// Filters reports whether only AND and OR stand between e and its WHERE, ON or HAVING, so that NULL and false act alike.
func (e Expression) Filters() bool {
	return (e.Clause == InWhere || e.Clause == InJoin || e.Clause == InHaving) && reachesByAndOr(e.Root, e.Node)
}

func reachesByAndOr(from, to *pg.Node) bool {
	return from == to || pgast.Negated(from) == nil &&
		slices.ContainsFunc(from.GetBoolExpr().GetArgs(), func(arg *pg.Node) bool { return reachesByAndOr(arg, to) })
}

// Find returns the nodes of the expressions of q that match, parents first.
func (q *Query) Find(matches func(*pg.Node) bool) []Expression {
	var found []Expression
	q.places(func(place Place) {
		walkLevel(place.Root, func(n *pg.Node) {
			if matches(n) {
				found = append(found, Expression{place, n})
			}
		})
	})
	return found
}

// walkLevel visits the nodes of root that are not inside a subquery.
func walkLevel(root *pg.Node, visit func(*pg.Node)) {
	pgast.Walk(root, func(n *pg.Node) bool {
		if n.GetSelectStmt() != nil {
			return false
		}
		visit(n)
		return n.GetColumnRef() == nil
	})
}

// Sublink is a subquery in an expression.
type Sublink struct {
	Expression
	Sub *Query
}

// Filters is [Expression.Filters], but false too where the link guards something that can fail:
// an AND within an OR stops at false, and goes on at NULL.
func (link Sublink) Filters() bool {
	return link.Expression.Filters() && !levelContains(link.Root, func(n *pg.Node) bool {
		return n.GetBoolExpr().GetBoolop() == pg.BoolExprType_AND_EXPR && reachesByAndOr(n, link.Node) && link.Sub.Parent.CanFail(n)
	})
}

// Sublinks returns the subqueries in the expressions of q.
func (q *Query) Sublinks() []Sublink { return q.calls().sublinks }

// Twins returns link and, if it is in an output, its repetitions in ORDER BY. The server computes them once, so they must change together.
func (q *Query) Twins(link Sublink) []Sublink {
	return slices.DeleteFunc(slices.Clone(q.Sublinks()), func(other Sublink) bool {
		repeats := link.Clause == InOutput && other.Clause == InSort && !q.IsInAggregate(link.Node) && !q.IsInAggregate(other.Node)
		return other.Node != link.Node && (!repeats || !q.Same(other.Node, link.Node))
	})
}

// Subquery returns the query of expr when that is a sublink of q, and otherwise nil.
func (q *Query) Subquery(expr *pg.Node) *Query {
	link := expr.GetSubLink()
	if link == nil {
		return nil
	}
	known := q.derived()
	if known.sublinks[expr] == nil {
		if known.sublinks == nil {
			known.sublinks = map[*pg.Node]*Query{}
		}
		known.sublinks[expr] = q.newQuery(link.Subselect, q, sublinkRoles[link.SubLinkType], expr)
	}
	return known.sublinks[expr]
}

var sublinkRoles = map[pg.SubLinkType]Role{
	pg.SubLinkType_EXISTS_SUBLINK: Exists,
	pg.SubLinkType_ANY_SUBLINK:    Compared,
	pg.SubLinkType_ALL_SUBLINK:    Compared,
	pg.SubLinkType_EXPR_SUBLINK:   Scalar,
}

// InOperands returns the left side of x IN (SELECT ...) or x = ANY (SELECT ...), one node per column, and otherwise nil.
func InOperands(expr *pg.Node) []*pg.Node {
	link := expr.GetSubLink()
	if link.GetSubLinkType() != pg.SubLinkType_ANY_SUBLINK || len(link.OperName) > 0 && pgast.BuiltinName(link.OperName) != "=" {
		return nil
	}
	return pgast.Fields(link.Testexpr)
}

// AsConditions returns what a row of sub must meet to satisfy the link: its own conditions and the equalities of an IN.
// sub is the query of an EXISTS or IN, or a branch of it, and ok is false unless it is plain and has no CTEs.
func (link Sublink) AsConditions(sub *Query) (conditions []*pg.Node, ok bool) {
	operands, outputs := InOperands(link.Node), sub.Outputs()
	if !sub.IsPlain() || len(sub.CTEs()) > 0 || link.Sub.Role != Exists && (operands == nil || len(operands) != len(outputs)) {
		return nil, false
	}
	conditions = slices.Clone(sub.Top().Conditions)
	for i, operand := range operands {
		// An untyped output is text, but would take the type of the operand once it stood beside it.
		if output := outputs[i]; pgast.IsUntyped(output) || output.GetParamRef() != nil || output.GetRowExpr() != nil ||
			pgast.HasSubquery(operand) || !sub.IsPerRow(operand) {
			return nil, false
		}
		conditions = append(conditions, pgast.Op(pgast.Clone(operand), "=", outputs[i]))
	}
	return conditions, true
}
