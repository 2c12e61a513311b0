package scope

import (
	"slices"

	"github.com/jackc/pgx/v5/pgtype"
	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/catalog"
	"github.com/pgflat/pgflat/internal/engine/pgcatalog"
	"github.com/pgflat/pgflat/pgast"
)

// Wherever it can, the server checks a condition on a key of GROUP BY, DISTINCT or PARTITION BY before it groups. That splits
// a group if the condition tells equal keys apart, as a cast to text does 1.0 and 1.00, or text does the values of a citext.
// The answer then rests on what stands between the two, so no change may touch or make such a statement.

const errSplitsGroups unsupported = "a condition may tell apart values that are one group"

// maySplitGroups reports whether q, or a query beneath it, has a key that some condition may tell apart.
func (q *Query) maySplitGroups() bool {
	return q.hasSplitKey() || slices.ContainsFunc(q.Children(), (*Query).maySplitGroups)
}

func (q *Query) hasSplitKey() bool {
	if q.IsSetOperation() {
		for i := range q.OutputNames() {
			if !q.IsUnionAll() && equalsDiffer(q.OutputType(i)) && (flow{}).isToldApart(passage{q, i, true}) {
				return true
			}
		}
		return false
	}
	return q.IsSelect() && slices.ContainsFunc(q.groupingKeys(), func(key *pg.Node) bool {
		return varies(key) && equalsDiffer(q.typeOfOperand(key)) && q.splits(key)
	})
}

// groupingKeys returns the keys of GROUP BY, DISTINCT and PARTITION BY.
func (q *Query) groupingKeys() []*pg.Node {
	keys := slices.Concat(q.Select.GroupClause, q.DistinctOn())
	if q.IsDistinct() && q.DistinctOn() == nil {
		keys = append(keys, q.Outputs()...)
	}
	for _, call := range q.Windows() {
		partition, _ := q.Window(call.Node)
		keys = append(keys, partition...)
	}
	return keys
}

// equalsDiffer reports whether two equal values of a known type can look different. A scale or length makes them alike.
func equalsDiffer(t catalog.ValueType) bool {
	return t.Nondeterministic || t.Family != 0 && !t.Exact && (t.Modifier <= 0 || t.Family != pgtype.NumericOID && t.Family != pgtype.BPCharOID)
}

func (q *Query) splits(key *pg.Node) bool {
	isKey := func(n *pg.Node) bool { return pgast.Equal(n, key) }
	for _, condition := range pgast.Conjuncts(q.Select.HavingClause) {
		if !q.HasAggregate(condition) && q.tellsApart(condition, isKey) {
			return true
		}
	}
	seen := flow{}
	for i, output := range q.Outputs() {
		if q.IsPerRow(output) && levelContains(output, isKey) && seen.isToldApart(passage{q, i, isKey(output)}) {
			return true
		}
	}
	return false
}

// passage is an output that holds a key. bare is false once something was computed from it.
type passage struct {
	q     *Query
	index int
	bare  bool
}

// flow holds the passages that have been followed.
type flow map[passage]bool

func (seen flow) isToldApart(p passage) bool {
	if seen[p] {
		return false
	}
	seen[p] = true
	if parent := p.q.Parent; parent != nil && parent.IsSetOperation() && p.q.Role != CTE {
		return seen.isToldApart(passage{parent, p.index, p.bare})
	}
	if p.q.Role == Compared {
		operands := pgast.Fields(p.q.holder.GetSubLink().Testexpr)
		return !p.bare || p.index >= len(operands) ||
			!pgast.IsUntyped(operands[p.index]) && !keepsOrder(p.q.OutputType(p.index), p.q.Parent.typeOfOperand(operands[p.index]))
	}
	names := p.q.OutputNames()
	return p.index < len(names) && slices.ContainsFunc(p.q.Readers(), func(s *Source) bool {
		return s.References().Any(func(ref Reference) bool {
			return ref.Name == names[p.index] && slices.ContainsFunc(s.Owner.usesInJoin(ref.Expr), func(use Expression) bool { return seen.follows(use, p.bare) })
		})
	})
}

// usesInJoin finds a column in q, or in a subquery that the server may join to q.
func (q *Query) usesInJoin(column *pg.Node) []Expression {
	uses := q.Find(func(n *pg.Node) bool { return n == column })
	for _, child := range q.Children() {
		if len(uses) == 0 && child.Role != Scalar {
			uses = child.usesInJoin(column)
		}
	}
	return uses
}

// follows reports whether a key is told apart at one of its uses, or beyond it.
func (seen flow) follows(use Expression, bare bool) bool {
	switch q := use.owner; {
	case q.HasAggregate(use.Root):
		return false
	case use.Clause == InOutput:
		return seen.isToldApart(passage{q, slices.Index(q.Outputs(), use.Root), bare && use.Root == use.Node})
	case use.Region != nil || use.Clause == InHaving:
		return !bare || q.tellsApart(use.Root, func(n *pg.Node) bool { return n == use.Node })
	}
	return false
}

// tellsApart reports whether a condition does more with a key than test it for NULL, or compare it by its own order.
func (q *Query) tellsApart(condition *pg.Node, isKey func(*pg.Node) bool) (tells bool) {
	var compared []*pg.Node
	pgast.Walk(condition, func(n *pg.Node) bool {
		e := n.GetAExpr()
		switch name := pgast.BuiltinName(e.GetName()); {
		case isKey(n):
			tells = tells || !slices.Contains(compared, n)
			return false
		case n.GetNullTest() != nil:
			compared = append(compared, n.GetNullTest().Arg)
		case n.GetSubLink().GetTestexpr() != nil:
			for i, operand := range pgast.Fields(n.GetSubLink().Testexpr) {
				if keepsOrder(q.typeOfOperand(operand), q.Subquery(n).OutputType(i)) {
					compared = append(compared, operand)
				}
			}
		case e.GetLexpr() != nil && e.Kind != pg.A_Expr_Kind_AEXPR_NULLIF && slices.Contains(orderings, name):
			compared = append(compared, q.comparedByOrder(e.Lexpr, e.Rexpr)...)
		}
		return n.GetSelectStmt() == nil
	})
	return tells
}

// comparedByOrder returns those operands of a comparison for which only their own order counts.
func (q *Query) comparedByOrder(left, right *pg.Node) (operands []*pg.Node) {
	members := func(n *pg.Node) []*pg.Node {
		return slices.Concat(n.GetRowExpr().GetArgs(), n.GetAArrayExpr().GetElements())
	}
	if lefts, rights := members(left), members(right); len(lefts) > 0 && len(lefts) == len(rights) {
		for i := range lefts {
			operands = append(operands, q.comparedByOrder(lefts[i], rights[i])...)
		}
		return operands
	}
	others := right.GetList().GetItems()
	if others == nil {
		others = []*pg.Node{right}
	}
	if !slices.ContainsFunc(others, func(other *pg.Node) bool { return !q.keepsOrderOf(left, other) }) {
		operands = append(operands, left)
	}
	if q.keepsOrderOf(right, left) {
		operands = append(operands, right)
	}
	return operands
}

var orderings = []string{"=", "<>", "<", "<=", ">", ">=", "BETWEEN", "NOT BETWEEN"}

// keepsOrderOf reports whether equal keys compare alike with value. A bare parameter takes the type of the key, unless it has another use.
func (q *Query) keepsOrderOf(key, value *pg.Node) bool {
	t := q.typeOfOperand(key)
	if t.Nondeterministic {
		return !hasCollate(value)
	}
	parameter := value.GetParamRef()
	return parameter != nil && !q.looseParameters[parameter.Number] || keepsOrder(t, unknownType) || q.ComparesAsKey(key, value)
}

// keepsOrder is keepsOrderOf for types. Of the built-in ones, only char(n) may be compared as another that sees more.
func keepsOrder(key, value catalog.ValueType) bool {
	return key.Family < pgcatalog.FirstUserOID && key.Family != pgtype.BPCharOID || key.Family == value.Family
}
