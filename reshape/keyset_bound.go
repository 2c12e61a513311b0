package reshape

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// addBound is what keyset-row does with a keyset that is no row comparison. When every arm of an OR bounds one column
// from the same side, the loosest bound holds for all. LEAST passes over a NULL, whose arm is never true.
//
//	a > 1 OR (a >= 2 AND b < 3)  =>  a >= LEAST(1, 2) AND (a > 1 OR (a >= 2 AND b < 3))
func addBound(q *scope.Query, r *scope.Region, condition *pg.Node) rewrite.Outcome {
	arms := pgast.Disjuncts(condition)
	if !slices.ContainsFunc(arms, func(arm *pg.Node) bool { return len(pgast.Conjuncts(arm)) > 1 }) {
		return rewrite.NoMatch
	}
	for _, arm := range arms {
		c, ok := pgast.AsComparison(arm)
		if !ok || c.Operator == "=" || c.Operator == "<>" {
			continue
		}
		for _, step := range c.BothWays() {
			if !isKeysetColumn(q, step, nil) {
				continue
			}
			if values := boundsOf(q, condition, step); len(values) > 0 {
				return boundBy(q, r, condition, step, values)
			}
		}
	}
	return rewrite.NoMatch
}

func boundBy(q *scope.Query, r *scope.Region, condition *pg.Node, step pgast.Comparison, values []*pg.Node) rewrite.Outcome {
	key := step.Left
	switch {
	case isRowNumber(q, key):
		return rewrite.NoMatch
	case slices.ContainsFunc(values, func(value *pg.Node) bool { return !q.AreOrdered(key, value) }):
		return rewrite.Declined(unorderedKeyset)
	case !q.IsRepeatable(values...):
		return rewrite.Declined(changingKeyset)
	case len(values) > 1 && slices.ContainsFunc(values, func(value *pg.Node) bool { return !sortsAsKey(q, key, value) }):
		return rewrite.Declined("the values would not be compared with each other as they are with the column")
	}
	bound := pgast.Op(q.Copy(key), step.Operator[:1]+"=", loosest(q, step, values))
	if q.Among(bound, r.Conditions) {
		return rewrite.NoMatch
	}
	pgast.Replace(condition, pgast.And(bound, pgast.Take(condition)))
	return rewrite.Applied
}

func sortsAsKey(q *scope.Query, key, value *pg.Node) bool {
	t := q.TypeOf(key)
	return t.Name() != "" && hasDefaultCollation(t) && q.ComparesAsKey(key, value) && (pgast.IsUntyped(value) || q.TypeOf(value).Collation == t.Collation)
}

func loosest(q *scope.Query, step pgast.Comparison, values []*pg.Node) *pg.Node {
	if len(values) == 1 {
		return q.Copy(values[0])
	}
	typed := make([]*pg.Node, len(values))
	for i, value := range values {
		if typed[i] = q.Typed(value); pgast.IsUntyped(value) {
			typed[i] = pgast.Cast(q.Copy(value), q.TypeOf(step.Left).Name())
		}
	}
	if step.Operator[0] == '>' {
		return pgast.Least(typed...)
	}
	return pgast.Greatest(typed...)
}

// boundsOf returns values of which the column of step reaches at least one, in the direction of step, whenever condition is true.
func boundsOf(q *scope.Query, condition *pg.Node, step pgast.Comparison) (values []*pg.Node) {
	if c, ok := pgast.AsComparison(condition); ok {
		for _, c := range c.BothWays() {
			goesAlong := c.Operator == "=" || c.Operator != "<>" && c.Operator[0] == step.Operator[0]
			if goesAlong && q.Same(c.Left, step.Left) && isKeysetColumn(q, c, nil) {
				return []*pg.Node{c.Right}
			}
		}
	}
	e := condition.GetBoolExpr()
	if e == nil || e.Boolop == pg.BoolExprType_NOT_EXPR {
		return nil
	}
	for _, arg := range e.Args {
		more := boundsOf(q, arg, step)
		switch isOr := e.Boolop == pg.BoolExprType_OR_EXPR; {
		case isOr && more == nil || len(values) > mostKeysetTerms:
			return nil
		case !isOr && more != nil:
			return more
		}
		for _, value := range more {
			if !q.Among(value, values) {
				values = append(values, value)
			}
		}
	}
	return values
}
