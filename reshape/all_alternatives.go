package reshape

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// Among n alternatives that each fix a column, n distinct values turn up only if the values differ and each has a row.
//
//	SELECT book_id FROM tags t WHERE tag IN ($1, $2) GROUP BY book_id HAVING count(DISTINCT tag) = 2
//	=>  SELECT book_id FROM tags t WHERE $1 <> $2 AND tag = $1 AND EXISTS (SELECT FROM tags WHERE book_id = t.book_id AND tag = $2) GROUP BY book_id
var allAlternatives = rewrite.Rule{
	Name:        "all-alternatives",
	Doc:         "Turns a count that must reach the number of alternatives in WHERE into one EXISTS for each, so that the rarest can lead and a page can stop early.",
	Needs:       "column types; a key, unless the count is DISTINCT",
	Triggers:    rewrite.GroupBy | rewrite.Subquery,
	Stage:       rewrite.Reshape,
	CanBackfire: true,
	NeedsTrial:  true,
	Apply: func(q *scope.Query) rewrite.Outcome {
		if q.IsGrouped() && q.Select.HavingClause != nil {
			return rewrite.First(pgast.Conjuncts(q.Select.HavingClause), func(test *pg.Node) rewrite.Outcome { return groupsWithAll(q, test) })
		}
		if len(q.Sublinks()) == 0 {
			return rewrite.NoMatch
		}
		return rewrite.First(filterArms(q), func(e scope.Expression) rewrite.Outcome { return rowsWithAll(q, e.Node) })
	},
}

// mostAlternatives keeps the joins within what the planner orders freely.
const mostAlternatives = 6

// quorum is a count of the rows of q that meet one of some alternatives, which is compared with their number.
type quorum struct {
	q *scope.Query
	// condition is the OR or list in q, and each of arms holds column = the value in the same place of values.
	condition, column *pg.Node
	arms, values      []*pg.Node
}

func groupsWithAll(q *scope.Query, test *pg.Node) rewrite.Outcome {
	if len(q.Aggregates()) != 1 {
		return rewrite.NoMatch
	}
	found, refusal := findQuorum(q, test, func(n *pg.Node) bool { return n == q.Aggregates()[0].Node })
	if found == nil {
		return refusal
	}
	keys := slices.Clone(q.Select.GroupClause)
	for _, key := range slices.Backward(q.Select.GroupClause) {
		if others := pgast.Without(keys, key); len(others) > 0 && q.Determines(others, key) {
			keys = others
		}
	}
	switch {
	case slices.ContainsFunc(keys, func(key *pg.Node) bool { return !scope.IsColumn(key) || q.TypeOf(key).Family == 0 || isFixed(q, key) }):
		return rewrite.NoMatch
	case slices.ContainsFunc(keys, func(key *pg.Node) bool { return !q.NotNull(key) && !dropsNull(q, key) }):
		return rewrite.Declined("NULL keys make a group, but match no row").WithAdvice("declare the grouped column NOT NULL")
	}
	terms := []*pg.Node{found.valuesDiffer(), q.Copy(found.arms[0])}
	for _, arm := range found.arms[1:] {
		witness, own := found.witness(arm, keys)
		for i, key := range keys {
			witness.WhereClause = pgast.And(witness.WhereClause, pgast.Op(own[i], "=", q.Copy(key)))
		}
		terms = append(terms, pgast.Exists(witness))
	}
	scope.DropAll([]*pg.Node{found.condition, test})
	q.Select.WhereClause, q.Select.HavingClause = pgast.And(q.Select.WhereClause, pgast.And(terms...)), pgast.And(q.Select.HavingClause)
	if q.Role == scope.Compared && q.Select.HavingClause == nil && !q.IsPaged() && !q.HasWindows() {
		q.Select.GroupClause, q.Select.GroupDistinct = nil, false // IN ignores repeats, and can now start from the outer row
	}
	return rewrite.Applied
}

// dropsNull reports whether the consumer of q has no use for a row in which key is NULL.
func dropsNull(q *scope.Query, key *pg.Node) bool {
	i := slices.IndexFunc(q.Outputs(), func(output *pg.Node) bool { return q.Same(output, key) })
	if i < 0 || q.Parent == nil || q.IsPaged() || q.HasWindows() || q.DistinctOn() != nil {
		return false
	}
	if readers := q.Readers(); len(readers) == 1 {
		s := readers[0]
		return !s.Region.Full && s.Owner.NotNullGiven(s.Region.Conditions, s.Column(q.OutputNames()[i]))
	}
	return slices.ContainsFunc(q.Parent.Sublinks(), func(link scope.Sublink) bool {
		return link.Sub.Select == q.Select && scope.InOperands(link.Node) != nil && link.Filters()
	})
}

func rowsWithAll(q *scope.Query, test *pg.Node) rewrite.Outcome {
	for _, c := range eitherWay(test) {
		sub := q.Subquery(c.Left)
		if sub == nil || sub.Role != scope.Scalar || sub.IsFrozen() || !sub.IsTotal() || !sub.ExactlyOneRow() || !sub.IsCorrelated() || len(sub.CTEs()) > 0 {
			continue
		}
		count := sub.Outputs()[0]
		found, refusal := findQuorum(sub, pgast.Op(count, c.Operator, c.Right), func(n *pg.Node) bool { return n == count })
		if found == nil {
			return refusal
		}
		terms := []*pg.Node{found.valuesDiffer()}
		for _, arm := range found.arms {
			witness, _ := found.witness(arm, nil)
			terms = append(terms, pgast.Exists(witness))
		}
		pgast.Replace(test, pgast.And(terms...))
		return rewrite.Applied
	}
	return rewrite.NoMatch
}

func findQuorum(q *scope.Query, test *pg.Node, isCount func(*pg.Node) bool) (*quorum, rewrite.Outcome) {
	readings := eitherWay(test)
	i := slices.IndexFunc(readings, func(c pgast.Comparison) bool { return isCount(c.Left) && boundsBelow(c.Operator) })
	if i < 0 || len(readings) != 2 {
		return nil, rewrite.NoMatch
	}
	c, call := readings[i], readings[i].Left.GetFuncCall()
	name := q.Function(c.Left)
	if name != "count" && (name != "sum" || call.AggDistinct || !q.Is(call.Args[0], 1)) || call.AggFilter != nil || call.Over != nil {
		return nil, rewrite.NoMatch
	}
	refusal := rewrite.NoMatch
	for _, condition := range q.Top().Conditions {
		for _, found := range alternativesIn(q, condition) {
			wanted := int64(len(found.arms))
			if c.Operator == ">" {
				wanted--
			}
			countsColumn := !call.AggStar && q.Same(call.Args[0], found.column)
			switch {
			case !q.Is(c.Right, wanted) || name == "count" && !call.AggStar && !countsColumn && (call.AggDistinct || !q.NotNull(call.Args[0])):
			case !found.comparesPlainly() || !q.IsRepeatable(q.Node()) || slices.ContainsFunc(q.Children(), (*scope.Query).ChoosesFreely):
			case !call.AggDistinct && !q.InputHasKey(append(slices.Clone(q.Select.GroupClause), found.column), append(slices.Clone(q.Select.GroupClause), found.column)...):
				refusal = rewrite.Declined("two rows may meet the same alternative, and both would count").WithAdvice("count DISTINCT values, or add a unique index")
			default:
				return found, rewrite.NoMatch
			}
		}
	}
	return nil, refusal
}

// alternativesIn reads a condition as alternatives, once for each column that they all fix.
func alternativesIn(q *scope.Query, condition *pg.Node) (found []*quorum) {
	var arms []*pg.Node
	for _, arm := range pgast.Disjuncts(condition) {
		operand, items := listedIn(arm)
		if operand == nil {
			arms = append(arms, arm)
			continue
		}
		// The items of a list take a common type, which may not be the column's.
		if comparesAsText(q, arm.GetAExpr()) || slices.ContainsFunc(items, func(item *pg.Node) bool {
			return pgast.IsUntyped(item) != pgast.IsUntyped(items[0]) || (item.GetParamRef() == nil) != (items[0].GetParamRef() == nil)
		}) {
			return nil
		}
		for _, item := range items {
			if equalities := pairwise(operand, item); equalities != nil {
				arms = append(arms, pgast.And(equalities...))
			} else {
				return nil
			}
		}
	}
	if len(arms) < 2 || len(arms) > mostAlternatives {
		return nil
	}
	for _, first := range fixedColumns(q, arms[0]) {
		candidate := &quorum{q: q, condition: condition, column: first.Left, arms: arms}
		for _, arm := range arms {
			fixed := fixedColumns(q, arm)
			if i := slices.IndexFunc(fixed, func(e pgast.Comparison) bool { return q.Same(e.Left, first.Left) }); i >= 0 {
				candidate.values = append(candidate.values, fixed[i].Right)
			}
		}
		if len(candidate.values) == len(arms) {
			found = append(found, candidate)
		}
	}
	return found
}

// pairwise returns the equalities that make up a = b, field by field if they are rows.
func pairwise(a, b *pg.Node) (equalities []*pg.Node) {
	left, right := pgast.Fields(a), pgast.Fields(b)
	for i := 0; len(left) == len(right) && i < len(left); i++ {
		if !scope.IsColumn(left[i]) {
			return nil
		}
		equalities = append(equalities, pgast.Op(left[i], "=", right[i]))
	}
	return equalities
}

func fixedColumns(q *scope.Query, arm *pg.Node) (fixed []pgast.Comparison) {
	for _, term := range pgast.Conjuncts(arm) {
		for _, e := range pgast.Equalities(term) {
			if scope.IsColumn(e.Left) && !isFixed(q, e.Left) && isConstant(e.Right) && !scope.DependsOnPlace(e.Right) {
				fixed = append(fixed, e)
			}
		}
	}
	return fixed
}

// comparesPlainly reports whether the values can be compared with each other just as they are with the column.
func (u *quorum) comparesPlainly() bool {
	return u.q.TypeOf(u.column).Name() != "" &&
		!slices.ContainsFunc(u.values, func(value *pg.Node) bool { return !u.q.ComparesAsKey(u.column, value) || !u.q.CanType(value) })
}

// valuesDiffer leaves it to the server to tell the values apart, because 1 and 01 are one.
func (u *quorum) valuesDiffer() *pg.Node {
	var tests []*pg.Node
	typeName := u.q.TypeOf(u.column).Name()
	for i, a := range u.values {
		for _, b := range u.values[i+1:] {
			tests = append(tests, pgast.Op(typedAs(u.q, a, typeName), "<>", typedAs(u.q, b, typeName)))
		}
	}
	return pgast.And(tests...)
}

// witness builds a query for the rows that meet one alternative, and returns keys as it has them.
func (u *quorum) witness(arm *pg.Node, keys []*pg.Node) (*pg.SelectStmt, []*pg.Node) {
	var targets []*pg.Node
	for _, key := range keys {
		targets = append(targets, pgast.Target("", key))
	}
	written := pgast.Take(u.condition)
	pgast.Replace(u.condition, pgast.True())
	witness := u.q.Copy(pgast.SelectNode(pgast.Select(targets, u.q.Select.FromClause, pgast.And(u.q.Select.WhereClause, arm)))).GetSelectStmt()
	pgast.Replace(u.condition, written)
	var own []*pg.Node
	for _, target := range witness.TargetList {
		own = append(own, target.GetResTarget().Val)
	}
	witness.TargetList = nil
	return witness, own
}
