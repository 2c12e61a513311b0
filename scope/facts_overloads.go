package scope

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/catalog"
	"github.com/pgflat/pgflat/internal/engine/pgcatalog"
	"github.com/pgflat/pgflat/pgast"
)

// A name does not tell what the server calls: users and extensions add functions, operators and casts for their own types.

// callsBuiltin reports whether a call can only mean one of PostgreSQL's own functions.
func (q *Query) callsBuiltin(call *pg.FuncCall) bool {
	return q.describe(call).Builtin || q.rulesOutRivals(call, func(arg *pg.Node) bool { return !q.mayBeCustom(arg) })
}

// rulesOutRivals reports whether overloads have been added to a built-in name, and the arguments of a call fit none of them.
func (s *statement) rulesOutRivals(call *pg.FuncCall, isOfBuiltinType func(*pg.Node) bool) bool {
	rulesOut := func(position int) bool {
		return position < len(call.Args) && hasOwnType(call.Args[position]) && isOfBuiltinType(call.Args[position])
	}
	mayFit := func(rival pgcatalog.Rival) bool {
		// The sort keys of WITHIN GROUP are arguments too.
		fitsInNumber := call.AggWithinGroup || rival.Fewest <= len(call.Args) && len(call.Args) <= rival.Most
		return fitsInNumber && (s.facts.Casts().IntoCustomType || !slices.ContainsFunc(rival.Custom, rulesOut))
	}
	rivals := s.describe(call).Rivals
	return rivals != nil && !slices.ContainsFunc(rivals, mayFit)
}

// hasOwnType reports whether an argument has a type before the call is resolved, and stands in its own position.
func hasOwnType(arg *pg.Node) bool {
	return !pgast.IsUntyped(arg) && arg.GetParamRef() == nil && arg.GetNamedArgExpr() == nil
}

// mayBeCustom reports whether expr may be of a type that is not PostgreSQL's own.
func (q *Query) mayBeCustom(expr *pg.Node) bool {
	if expr == nil {
		return false
	}
	known := q.derived()
	custom, ok := known.custom[expr]
	if !ok {
		custom = q.workOutCustom(expr)
		if known.custom == nil {
			known.custom = map[*pg.Node]bool{}
		}
		known.custom[expr] = custom
	}
	return custom
}

func (q *Query) workOutCustom(expr *pg.Node) (custom bool) {
	switch content := expr.Node.(type) {
	case *pg.Node_ColumnRef:
		column, _ := asReference(expr)
		s := q.resolve(column)
		if stored := s.tableColumn(column.Name); stored != nil {
			return stored.Type.OID >= pgcatalog.FirstUserOID
		}
		return s == nil || s.columnMayBeCustom(column.Name)
	case *pg.Node_TypeCast:
		return !isBuiltinType(content.TypeCast.TypeName)
	case *pg.Node_SubLink:
		sub := q.Subquery(expr)
		return sub.Role != Exists && sub.Role != Compared && sub.outputMayBeCustom(0)
	case *pg.Node_FuncCall:
		name := q.Function(expr)
		return name == "" || name != "count" && slices.ContainsFunc(content.FuncCall.Args, q.mayBeCustom)
	case *pg.Node_RowExpr:
		return true
	case *pg.Node_BoolExpr, *pg.Node_NullTest, *pg.Node_BooleanTest:
		return false
	}
	pgast.Walk(expr, func(n *pg.Node) bool {
		custom = custom || n != expr && n.GetString_() == nil && q.mayBeCustom(n)
		return n == expr
	})
	return custom
}

func (s *Source) columnMayBeCustom(name string) bool {
	// A parameter may have taken a user's type from another of its uses.
	mayBeCustom := func(q *Query, exprs []*pg.Node) bool {
		return slices.ContainsFunc(exprs, func(e *pg.Node) bool { return e.GetParamRef() != nil || q.mayBeCustom(e) })
	}
	if item := s.Node.GetRangeFunction(); item != nil {
		call := firstCall(item)
		return name == "" || item.IsRowsfrom || len(item.Coldeflist) > 0 || s.Owner.Function(call) == "" || mayBeCustom(s.Owner, call.GetFuncCall().Args)
	}
	body := s.query()
	switch {
	case body == nil || body.IsWrite() || body.recursive && body.recurs():
		return true
	case len(body.Select.ValuesLists) > 0:
		return name == "" || slices.ContainsFunc(body.Select.ValuesLists, func(row *pg.Node) bool { return mayBeCustom(body, row.GetList().Items) })
	}
	return body.outputMayBeCustom(body.OutputIndex(name))
}

func isBuiltinType(name *pg.TypeName) bool {
	return catalog.TypeByName(pgast.BuiltinName(name.Names)).OID != 0
}

func (q *Query) outputMayBeCustom(index int) bool {
	return slices.ContainsFunc(q.allLeaves(), func(leaf *Query) bool {
		return index < 0 || index >= len(leaf.Select.TargetList) || leaf.mayBeCustom(leaf.Select.TargetList[index].GetResTarget().Val)
	})
}

// mayRunUserCode reports whether n itself may call an operator or cast that a user wrote, which may fail or make a value of NULL.
func (q *Query) mayRunUserCode(n *pg.Node) bool {
	if e := n.GetAExpr(); e != nil && q.operator(e).Opaque && (q.mayBeCustom(e.Lexpr) || q.mayBeCustom(e.Rexpr)) {
		return true
	}
	return q.mayRunUserCast(n)
}

func (q *Query) operator(e *pg.A_Expr) pgcatalog.Operator {
	if e.Kind >= pg.A_Expr_Kind_AEXPR_BETWEEN {
		return pgcatalog.Operator{Opaque: slices.ContainsFunc([]string{"<", "<=", ">", ">="}, func(name string) bool {
			return q.facts.Operator(catalog.Name{Name: name}).Opaque
		})}
	}
	return q.facts.Operator(nameOf(e.Name))
}

func (q *Query) mayRunUserCast(n *pg.Node) bool {
	casts := q.facts.Casts()
	if !casts.Opaque {
		return false
	}
	var operands []*pg.Node
	switch content := n.Node.(type) {
	case *pg.Node_TypeCast:
		cast := content.TypeCast
		return !pgast.IsUntyped(cast.Arg) && (casts.OfBuiltin || !isBuiltinType(cast.TypeName) || q.mayBeCustom(cast.Arg))
	case *pg.Node_AExpr:
		operands = append([]*pg.Node{content.AExpr.Lexpr}, content.AExpr.Rexpr.GetList().GetItems()...)
		if len(operands) == 1 {
			operands = append(operands, content.AExpr.Rexpr)
		}
	case *pg.Node_FuncCall:
		// The functions that make JSON look for a cast to it.
		operands, casts.Implicit = content.FuncCall.Args, casts.Implicit || makesJSON(q.Function(n))
	case *pg.Node_CoalesceExpr:
		operands = content.CoalesceExpr.Args
	}
	return casts.Implicit && (slices.ContainsFunc(operands, q.mayBeCustom) || casts.OfBuiltin && !q.needsNoCast(n, operands))
}

// needsNoCast reports whether n compares operands that an operator takes as they are.
func (q *Query) needsNoCast(n *pg.Node, operands []*pg.Node) bool {
	c, compares := pgast.AsComparison(n)
	return len(operands) == 0 || compares && (!hasOwnType(c.Right) || q.ComparesAsKey(c.Left, c.Right))
}
