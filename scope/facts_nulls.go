package scope

import (
	"math"
	"slices"

	"github.com/jackc/pgx/v5/pgtype"
	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

// NeverNull reports whether expr is free of NULLs whatever the conditions of q are.
func (q *Query) NeverNull(expr *pg.Node) bool { return q.notNull(expr, false) }

// NotNull reports whether expr is free of NULLs in the rows that pass the conditions of q.
func (q *Query) NotNull(expr *pg.Node) bool { return q.notNull(expr, true) }

// NotNullGiven reports whether the column expr is free of NULLs in the rows that pass conditions.
func (q *Query) NotNullGiven(conditions []*pg.Node, expr *pg.Node) bool {
	column, _ := AsColumn(expr)
	return q.NeverNull(expr) || q.rejectsNull(conditions, column)
}

func (q *Query) notNull(expr *pg.Node, filtered bool) bool {
	if q.HasGroupingSets() { // any key may be left out, even a constant
		return q.Function(expr) == "count"
	}
	switch content := expr.GetNode().(type) {
	case *pg.Node_AConst:
		return !content.AConst.Isnull
	case *pg.Node_ParamRef:
		return q.within(expr, math.MinInt64, math.MaxInt64)
	case *pg.Node_ColumnRef:
		column, ok := AsColumn(expr)
		return ok && q.columnNotNull(column, filtered)
	case *pg.Node_CoalesceExpr:
		return slices.ContainsFunc(content.CoalesceExpr.Args, func(arg *pg.Node) bool { return q.notNull(arg, filtered) })
	case *pg.Node_TypeCast:
		// Some casts make NULLs, as that of a jsonb null to a number may.
		arg := content.TypeCast.Arg
		to := castType(content.TypeCast.TypeName)
		from := q.TypeOf(arg)
		keepsValue := arg.GetAConst() != nil || from.Family == to.Family || to.Family == pgtype.TextOID && from.Name() != ""
		return to.Family != 0 && keepsValue && q.notNull(arg, filtered) && !q.mayRunUserCast(expr)
	case *pg.Node_FuncCall:
		name, call := q.Function(expr), content.FuncCall
		return name == "count" || name == "row_number" || (name == "min" || name == "max") && q.IsGrouped() &&
			call.Over == nil && call.AggFilter == nil && len(call.Args) == 1 && q.notNull(call.Args[0], filtered)
	}
	return false
}

func (q *Query) columnNotNull(column Column, filtered bool) bool {
	s := q.resolve(column)
	if s == nil || s.Owner.HasGroupingSets() {
		return false
	}
	if !filtered || s.Owner != q {
		return !s.IsNullable() && s.DeclaresNotNull(column.Name)
	}
	conditions := q.Top().Conditions
	present := !s.IsNullable() || q.RejectsAbsence(conditions, Sources{s})
	return q.rejectsNull(conditions, column) || present && s.notNullWhenPresent(column.Name, nil)
}

// DeclaresNotNull reports whether a column is free of NULLs in the rows of s itself, before any join or filter.
func (s *Source) DeclaresNotNull(name string) bool {
	if stored := s.tableColumn(name); stored != nil {
		return stored.NotNull
	}
	body := s.body()
	return body != nil && body.remember(columnQuestion{name, askNotNull}, func() bool { return body.OutputNotNull(body.OutputIndex(name)) })
}

// OutputNotNull reports whether a column of q is free of NULLs.
func (q *Query) OutputNotNull(index int) bool {
	leaves := q.allLeaves()
	return index >= 0 && !slices.ContainsFunc(leaves, func(leaf *Query) bool {
		return index >= len(leaf.Select.TargetList) || !leaf.NotNull(leaf.Select.TargetList[index].GetResTarget().Val)
	})
}

// NotNullWhenPresent reports whether a column of s is NULL only when an outer join found no row of s.
func (s *Source) NotNullWhenPresent(name string) bool {
	return s.notNullWhenPresent(name, s.Region.Parent)
}

// notNullWhenPresent uses the conditions of the regions around s, up to but without stop.
func (s *Source) notNullWhenPresent(name string, stop *Region) bool {
	for region := s.Region; region != stop; region = region.Parent {
		if s.Owner.rejectsNull(region.Conditions, Column{s.Alias, name}) {
			return true
		}
	}
	return s.DeclaresNotNull(name)
}

// Present builds a test that expr is not the NULL value. For a row, IS NOT NULL would ask about its fields.
func (q *Query) Present(expr *pg.Node) *pg.Node {
	if q.TypeOf(expr).Family != 0 {
		return pgast.IsNotNull(q.Copy(expr))
	}
	null := &pg.Node{Node: &pg.Node_AConst{AConst: &pg.A_Const{Isnull: true, Location: -1}}}
	return pg.MakeAExprNode(pg.A_Expr_Kind_AEXPR_DISTINCT, pgast.Strings("="), q.Copy(expr), null, -1)
}

// PresentUnlessNeverNull is [Query.Present], or nil when the test would always be true.
func (q *Query) PresentUnlessNeverNull(expr *pg.Node) *pg.Node {
	if q.NeverNull(expr) {
		return nil
	}
	return q.Present(expr)
}
