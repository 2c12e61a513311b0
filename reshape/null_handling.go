package reshape

import (
	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/internal/engine/trait"
	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// It runs last, since other rules read these spellings as they are.
//
//	COALESCE(a.x, 0) = $1         =>  a.x = $1 OR a.x IS NULL AND 0 = $1
//	a.id IS NOT DISTINCT FROM $1  =>  a.id = $1
//	ORDER BY a.id DESC NULLS LAST =>  ORDER BY a.id DESC
var nullHandling = rewrite.Rule{
	Name:        "null-handling",
	Doc:         "Frees an indexed column from COALESCE, IS NOT DISTINCT FROM and NULLS FIRST or LAST, so that the index can serve.",
	Needs:       "column types and an index; NOT NULL for a sort or a join",
	Triggers:    rewrite.Computation | rewrite.Join | rewrite.OrderBy,
	Stage:       rewrite.Last,
	CanBackfire: true,
	Opposes:     []string{"keyset-row"}, // it would add again a bound that was taken apart
	Apply:       func(q *scope.Query) rewrite.Outcome { return firstOf(q, freeFromNullsInFilters, freeFromNullsInSort) },
}

func freeFromNullsInFilters(q *scope.Query) rewrite.Outcome {
	arms := armsWhere(q, func(n *pg.Node) bool { return n.GetAExpr() != nil || n.GetCoalesceExpr() != nil })
	return rewrite.First(arms, func(e scope.Expression) rewrite.Outcome {
		var change func()
		var refusal rewrite.Outcome
		switch operation := e.Node.GetAExpr(); {
		case e.Region.Full:
		case operation == nil:
			change = dropFalseDefault(q, e.Node)
		case operation.Kind == pg.A_Expr_Kind_AEXPR_NOT_DISTINCT:
			change, refusal = equateInstead(q, e.Node)
		default:
			change, refusal = compareWithoutDefault(q, e.Node)
		}
		switch {
		case change == nil:
			return refusal
		case q.CanFail(pgast.Without(e.Region.Conditions, e.Root)...):
			return rewrite.Declined("another condition can fail, and the server checks an equality last")
		case mayEndOuterJoin(q, e.Node):
			return rewrite.Declined(endsOuterJoin)
		}
		change()
		return rewrite.Applied
	})
}

// dropFalseDefault reads COALESCE(condition, false), which a filter cannot tell from the condition.
func dropFalseDefault(q *scope.Query, n *pg.Node) (change func()) {
	args := n.GetCoalesceExpr().GetArgs()
	comparesIndexed := func(part *pg.Node) bool {
		return isIndexed(q, part.GetAExpr().GetLexpr()) || isIndexed(q, part.GetAExpr().GetRexpr())
	}
	if len(args) != 2 || args[1].GetAConst().GetBoolval() == nil || args[1].GetAConst().GetBoolval().Boolval || !pgast.Contains(args[0], comparesIndexed) {
		return nil
	}
	return func() { pgast.Replace(n, args[0]) }
}

func equateInstead(q *scope.Query, n *pg.Node) (change func(), refusal rewrite.Outcome) {
	e := n.GetAExpr()
	for _, c := range (pgast.Comparison{Left: e.Lexpr, Operator: "=", Right: e.Rexpr}).BothWays() {
		if e.Location <= 0 || !isIndexed(q, c.Left) || pgast.HasSubquery(c.Right) || !q.ComparesAsKey(c.Left, c.Right) || !q.CanType(c.Right) {
			continue
		}
		nullsMatch := !q.NeverNull(c.Left) && (!scope.IsColumn(c.Right) || !q.NeverNull(c.Right))
		if nullsMatch && !isFixed(q, c.Right) {
			return nil, rewrite.Declined("both sides may be NULL, and then they match")
		}
		return func() {
			if e.Kind = pg.A_Expr_Kind_AEXPR_OP; nullsMatch {
				pgast.Replace(n, pgast.Or(pgast.Take(n), pgast.And(isNull(q.Copy(c.Left)), isNull(q.Typed(c.Right)))))
			}
		}, rewrite.NoMatch
	}
	return nil, rewrite.NoMatch
}

// compareWithoutDefault reads COALESCE(column, constant) in a comparison, BETWEEN, IN or ANY.
func compareWithoutDefault(q *scope.Query, n *pg.Node) (change func(), refusal rewrite.Outcome) {
	e := n.GetAExpr()
	wrapped, other := e.Lexpr, e.Rexpr
	if _, compares := pgast.AsComparison(n); compares && other.GetCoalesceExpr() != nil {
		wrapped, other = other, wrapped
	}
	column, fallback := defaulted(q, wrapped)
	if column == nil || len(comparisonsIn(n)) == 0 && !isInList(n) && !equalsAny(n) {
		return nil, rewrite.NoMatch
	}
	t := q.TypeOf(column)
	switch {
	case !fitsType(q, fallback, t):
		return nil, rewrite.Declined(defaultOfOtherType)
	case q.NeverNull(column):
		return func() { pgast.Replace(wrapped, column) }, rewrite.NoMatch
	case !isFixed(q, other) || pgast.HasSubquery(other) || t.Name() == "" || !q.CanType(fallback):
		return nil, rewrite.NoMatch
	case !hasDefaultCollation(t):
		return nil, rewrite.Declined("the default would be compared under another collation than the column's")
	}
	return func() {
		pgast.Replace(wrapped, converted(q, fallback, t))
		whenNull := pgast.And(isNull(q.Copy(column)), q.Copy(n))
		pgast.Replace(wrapped, column)
		pgast.Replace(n, pgast.Or(pgast.Take(n), whenNull))
	}, rewrite.NoMatch
}

const defaultOfOtherType = "the default gives COALESCE another type than the column's"

// defaulted reads COALESCE(column, constant) of an indexed column.
func defaulted(q *scope.Query, expr *pg.Node) (column, fallback *pg.Node) {
	args := expr.GetCoalesceExpr().GetArgs()
	if len(args) != 2 || !isIndexed(q, args[0]) || q.TypeOf(args[0]).Family == 0 || !trait.IsValue(args[1]) || !q.CanDrop(args[1]) {
		return nil, nil
	}
	return args[0], args[1]
}

func freeFromNullsInSort(q *scope.Query) rewrite.Outcome {
	if !q.IsSelect() {
		return rewrite.NoMatch
	}
	return rewrite.First(q.Select.SortClause, func(item *pg.Node) rewrite.Outcome {
		sort := item.GetSortBy()
		column, fallback := defaulted(q, sort.Node)
		if column == nil && isIndexed(q, sort.Node) && placesNullsOddly(sort) {
			column = sort.Node
		}
		switch {
		case column == nil || sortsUsing(item) || fallback != nil && (q.IsDistinct() || q.IsAggregated()):
			return rewrite.NoMatch
		case !q.NotNull(column):
			return rewrite.Declined("the sort key may be NULL")
		case fallback != nil && !fitsType(q, fallback, q.TypeOf(column)):
			return rewrite.Declined(defaultOfOtherType)
		}
		sort.Node, sort.SortbyNulls = column, pg.SortByNulls_SORTBY_NULLS_DEFAULT
		return rewrite.Applied
	})
}

// placesNullsOddly reports whether the usual index, read either way, has its NULLs at the other end.
func placesNullsOddly(sort *pg.SortBy) bool {
	if sort.SortbyDir == pg.SortByDir_SORTBY_DESC {
		return sort.SortbyNulls == pg.SortByNulls_SORTBY_NULLS_LAST
	}
	return sort.SortbyNulls == pg.SortByNulls_SORTBY_NULLS_FIRST
}
