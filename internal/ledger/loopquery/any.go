package loopquery

import (
	"reflect"
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

// aggregates lists the built-in ones by name, since no catalog is at hand.
var aggregates = []string{
	"any_value", "array_agg", "avg", "bit_and", "bit_or", "bit_xor", "bool_and", "bool_or", "count", "every",
	"json_agg", "json_object_agg", "jsonb_agg", "jsonb_object_agg", "max", "min", "range_agg", "stddev",
	"stddev_pop", "stddev_samp", "string_agg", "sum", "var_pop", "var_samp", "variance", "xmlagg",
}

// useAny turns key = $1 into key = ANY($1), and keeps the rows of each key
// apart. It changes nothing and returns false where that is not enough.
//
//	SELECT count(*) FROM t WHERE k = $1  =>  SELECT count(*), k FROM t WHERE k = ANY($1) GROUP BY k
func (l *loop) useAny(key lookup) bool {
	s := l.tree.GetSelectStmt()
	firstOnly := s.LimitCount != nil
	switch {
	case !slices.Contains(pgast.Conjuncts(s.WhereClause), key.condition),
		l.changing(key.value) == 0, l.uses(key.number) > 1,
		s.LimitOffset != nil, s.LimitOption == pg.LimitOption_LIMIT_OPTION_WITH_TIES,
		firstOnly && (!l.isOne(s.LimitCount) || len(s.DistinctClause) > 0 || len(s.LockingClause) > 0),
		slices.ContainsFunc(s.DistinctClause, func(n *pg.Node) bool { return n.GetNode() != nil }),
		calls(s, func(f *pg.FuncCall) bool { return f.Over != nil }):
		return false
	}
	column := func() *pg.Node { return pgast.Clone(key.column) }
	if !selects(s, key.column) {
		s.TargetList = append(s.TargetList, pgast.Target("", column()))
	}
	grouped := len(s.GroupClause) > 0 || s.HavingClause != nil || calls(s, isAggregate)
	if grouped && !slices.ContainsFunc(s.GroupClause, func(n *pg.Node) bool { return pgast.Equal(n, key.column) }) {
		s.GroupClause = append(s.GroupClause, column())
	}
	if firstOnly {
		pgast.SetPage(s, nil, nil)
		s.DistinctClause = []*pg.Node{column()}
		if len(s.SortClause) > 0 && !sameColumn(s.SortClause[0].GetSortBy().GetNode(), key.column) {
			s.SortClause = slices.Insert(s.SortClause, 0, pgast.Ascending(column()))
		}
	}
	pgast.Replace(key.condition, equalsAny(key))
	return true
}

func equalsAny(key lookup) *pg.Node {
	if cast := key.value.GetTypeCast(); cast != nil {
		cast.TypeName.ArrayBounds = append(cast.TypeName.ArrayBounds, pg.MakeIntNode(-1))
	}
	return pg.MakeAExprNode(pg.A_Expr_Kind_AEXPR_OP_ANY, pgast.Strings("="), key.column, key.value, -1)
}

func (l *loop) uses(number int32) (count int) {
	for _, p := range parameters(l.tree) {
		if p.Number == number {
			count++
		}
	}
	return count
}

func (l *loop) isOne(n *pg.Node) bool {
	number := int(n.GetParamRef().GetNumber())
	if number < 1 || number > len(l.values) {
		return n.GetAConst().GetIval().GetIval() == 1
	}
	v := reflect.ValueOf(l.values[number-1])
	return !l.varies[number-1] && v.CanInt() && v.Int() == 1
}

func isAggregate(f *pg.FuncCall) bool {
	return f.AggStar || f.AggDistinct || f.AggWithinGroup || f.AggFilter != nil || len(f.AggOrder) > 0 ||
		slices.Contains(aggregates, pgast.BuiltinName(f.Funcname))
}

// calls reports whether the outputs or the order of s, outside subqueries, hold a matching call.
func calls(s *pg.SelectStmt, matches func(*pg.FuncCall) bool) (found bool) {
	pgast.WalkAll(slices.Concat(s.TargetList, s.SortClause), func(n *pg.Node) bool {
		if f := n.GetFuncCall(); f != nil && matches(f) {
			found = true
		}
		return n.GetSubLink() == nil
	})
	return found
}

// selects reports whether the outputs show the key.
func selects(s *pg.SelectStmt, column *pg.Node) bool {
	return slices.ContainsFunc(s.TargetList, func(target *pg.Node) bool {
		return sameColumn(target.GetResTarget().GetVal(), column) || starCovers(target.GetResTarget().GetVal(), column)
	})
}

// sameColumn takes id and t.id for the same: were they not, id would be ambiguous.
func sameColumn(a, b *pg.Node) bool {
	x, y := a.GetColumnRef().GetFields(), b.GetColumnRef().GetFields()
	if min(len(x), len(y)) == 1 {
		return pgast.Equal(x[len(x)-1], y[len(y)-1])
	}
	return pgast.Equal(a, b)
}

func starCovers(star, column *pg.Node) bool {
	x, y := star.GetColumnRef().GetFields(), column.GetColumnRef().GetFields()
	if len(x) == 0 || len(y) == 0 || x[len(x)-1].GetAStar() == nil {
		return false
	}
	return len(x) == 1 || slices.EqualFunc(x[:len(x)-1], y[:len(y)-1], pgast.Equal)
}
