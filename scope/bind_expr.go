package scope

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/catalog"
	"github.com/pgflat/pgflat/internal/engine/pgcatalog"
	"github.com/pgflat/pgflat/pgast"
)

func (b *binder) exprs(ns *namespace, exprs ...*pg.Node) {
	pgast.WalkAll(exprs, func(n *pg.Node) bool { return b.expr(n, ns) })
}

// fields binds the items of a list in which the server would spread source.* into its columns.
func (b *binder) fields(exprs []*pg.Node, ns *namespace) {
	b.exprs(ns, exprs...)
	if slices.ContainsFunc(exprs, isWholeRow) {
		b.fail(errWholeRow)
	}
}

// expr binds one node, and reports whether its children remain to be bound. A kind of node that it does not list seals its level.
func (b *binder) expr(n *pg.Node, ns *namespace) bool {
	switch content := n.Node.(type) {
	case *pg.Node_ColumnRef:
		b.columnRef(n, ns)
	case *pg.Node_ParamRef:
		b.parameter(content.ParamRef.Number, 0)
	case *pg.Node_SubLink:
		b.operator(n, ns)
		b.sublink(content.SubLink, ns)
	case *pg.Node_FuncCall:
		b.call(n, ns)
	case *pg.Node_AExpr:
		b.operator(n, ns)
		b.operation(n, ns)
	case *pg.Node_TypeCast:
		markArrays(n)
		b.noteCustomCast(n)
		b.operand(content.TypeCast.Arg, castType(content.TypeCast.TypeName), ns)
	case *pg.Node_AArrayExpr:
		b.hasArrays = true
		markArrays(n)
		return true
	case *pg.Node_AIndirection:
		if pgast.SelectsField(n) {
			b.ignoreCall(ns.level, "a field is selected, which may be a call") // (tags).unnest is unnest(tags)
		}
		return true
	case *pg.Node_RowExpr:
		b.fields(content.RowExpr.Args, ns)
	case *pg.Node_SortBy:
		b.operator(n, ns)
		b.fields([]*pg.Node{content.SortBy.Node}, ns) // a rule may make an output of it
	case *pg.Node_AConst, *pg.Node_String_, *pg.Node_SqlvalueFunction, *pg.Node_SetToDefault:
	case *pg.Node_BoolExpr, *pg.Node_NullTest, *pg.Node_BooleanTest, *pg.Node_CaseExpr, *pg.Node_CaseWhen,
		*pg.Node_CoalesceExpr, *pg.Node_MinMaxExpr, *pg.Node_CollateClause, *pg.Node_NamedArgExpr,
		*pg.Node_AIndices, *pg.Node_List, *pg.Node_WindowDef, *pg.Node_GroupingFunc, *pg.Node_ResTarget:
		return true
	case *pg.Node_SelectStmt, *pg.Node_AStar, *pg.Node_MultiAssignRef, *pg.Node_CurrentOfExpr:
		b.fail(errUnknownKind) // these are no expressions, and their names follow other rules
	default:
		// XML elements are named after columns, whose bound names may be others.
		for _, arg := range n.GetXmlExpr().GetNamedArgs() {
			if target := arg.GetResTarget(); target.Name == "" && target.Val.GetColumnRef() != nil {
				target.Name = pgast.OutputName(target.Val)
			}
		}
		b.unknownKinds[n] = true
		b.ignoreCall(ns.level, errUnknownKind)
		return true
	}
	return false
}

const errUnknownKind unsupported = "a kind of expression that rules do not know"

// isNamedByUnknownKind reports whether the name that the server gives an output may not be the one that we would.
func (b *binder) isNamedByUnknownKind(output *pg.Node) bool {
	return len(b.unknownKinds) > 0 && output.GetFuncCall() == nil && pgast.Contains(output, func(n *pg.Node) bool { return b.unknownKinds[n] })
}

func (b *binder) operator(n *pg.Node, ns *namespace) {
	const why = "a user-defined operator may be called"
	switch name := operatorOf(n); {
	case len(name) == 0 || !b.facts.Operator(nameOf(name)).Unsafe:
	case len(name) == 1 && slices.Contains(impliedOperators, pgast.Text(name[0])):
		b.fail(why) // a rule may write it on any level
	default:
		b.ignoreCall(ns.level, why)
	}
}

func (b *binder) operation(n *pg.Node, ns *namespace) {
	e := n.GetAExpr()
	b.exprs(ns, e.Lexpr)
	if comparesRowWithSubquery(e) {
		b.rowSubquery(e.Rexpr.GetSubLink().Subselect.GetSelectStmt(), ns)
		return
	}
	var expected catalog.ValueType
	if _, compares := pgast.AsComparison(n); compares {
		// The operator decides, and those of varchar and of a domain are another type's.
		if expected = catalog.TypeByOID(b.typeOf(e.Lexpr).OID); expected.Name() == "varchar" {
			expected = catalog.TypeByName("text")
		}
	}
	b.operand(e.Rexpr, expected, ns)
	if b.nondeterministic && HasColumns(e.Lexpr) && HasColumns(e.Rexpr) {
		b.compares(b.typeOf(e.Lexpr), b.typeOf(e.Rexpr), ns)
	}

	// The server gives the constants of an IN list one common type, but not its
	// columns. A column that turned into a constant could so compare differently.
	items := e.Rexpr.GetList().GetItems()
	if e.Kind != pg.A_Expr_Kind_AEXPR_IN || len(items) < 2 || !slices.ContainsFunc(items, b.mayReadColumns) {
		return
	}
	left := b.typeOf(e.Lexpr)
	if slices.ContainsFunc(items, func(item *pg.Node) bool { return left.OID == 0 || b.typeOf(item).OID != left.OID }) {
		b.ignore(ns.level, "an IN list holds columns of mixed types", inputs)
	}
}

// rowSubquery binds the right side of (a, b) < (SELECT ...).
func (b *binder) rowSubquery(s *pg.SelectStmt, ns *namespace) {
	const why = "a row is compared with a subquery"
	if b.query(s, ns); !hasSeveralOutputs(s) || slices.ContainsFunc(targetExprs(pgast.FirstBranch(s)), isFromStar) {
		b.fail(why) // it could not be told from a subquery that a rule has put there
	}
	b.ignore(s, why, itself)
	b.ignore(ns.level, why, itself)
}

func hasSeveralOutputs(s *pg.SelectStmt) bool { return len(pgast.FirstBranch(s).GetTargetList()) > 1 }

// mayReadColumns is true of count(*) too, which a rule may make a correlated subquery of.
func (b *binder) mayReadColumns(expr *pg.Node) bool {
	return HasColumns(expr) || levelContains(expr, b.isAggregate)
}

// operand binds expr, which has the expected type if it is a parameter that is met here first.
func (b *binder) operand(expr *pg.Node, expected catalog.ValueType, ns *namespace) {
	if parameter := expr.GetParamRef(); parameter != nil {
		b.parameter(parameter.Number, expected.OID)
		return
	}
	b.exprs(ns, expr)
}

func (b *binder) noteCustomCast(n *pg.Node) {
	cast := n.GetTypeCast()
	if parameter := cast.Arg.GetParamRef(); parameter != nil && !isBuiltinType(cast.TypeName) {
		first, seen := b.customCasts[parameter.Number]
		if b.customCasts[parameter.Number] = pgast.Clone(n); seen && !pgast.Equal(first, n) {
			b.customCasts[parameter.Number] = nil
		}
	}
}

func (b *binder) parameter(number int32, typeOID uint32) {
	b.parameters = max(b.parameters, number)
	if first, seen := b.parameterTypes[number]; seen && (first != typeOID || first == 0) {
		b.looseParameters[number] = true
	}
	b.parameterTypes[number] = typeOID
}

func (b *binder) sublink(link *pg.SubLink, ns *namespace) {
	b.exprs(ns, link.Testexpr)
	s := link.Subselect.GetSelectStmt()
	// The server ignores this star too, so dropping it is no gain that a rule should report.
	if link.SubLinkType == pg.SubLinkType_EXISTS_SUBLINK && len(s.TargetList) == 1 &&
		len(s.DistinctClause)+len(s.GroupClause)+len(s.SortClause) == 0 {
		if fields := s.TargetList[0].GetResTarget().Val.GetColumnRef().GetFields(); len(fields) == 1 && fields[0].GetAStar() != nil {
			s.TargetList = nil
		}
	}
	outer, single := b.scalar, link.SubLinkType == pg.SubLinkType_EXPR_SUBLINK
	if single {
		b.scalar = s
	}
	outputs := b.query(s, ns)
	b.scalar = outer
	if single && len(outputs) != 1 {
		b.fail("a scalar subquery has not one column")
	}
	if operands := pgast.Fields(link.Testexpr); link.Testexpr != nil && len(operands) == len(outputs) {
		for i, operand := range operands {
			b.compares(b.typeOf(operand), outputs[i].typ, ns)
		}
		// A parameter that is an output is text, but would take another type as a branch of a union.
		for _, output := range targetExprs(s) {
			if output.GetParamRef() != nil {
				b.settleCompared(output)
			}
		}
	}
}

// compares seals a level that matches columns under a nondeterministic collation which only one of them has.
// As a semi-join, the server removes duplicates under the other's collation, and so repeats rows.
func (b *binder) compares(left, right catalog.ValueType, ns *namespace) {
	if (left.Nondeterministic || right.Nondeterministic) && (left.Collation != right.Collation || left.Collation == 0) {
		b.ignore(ns.level, "columns are compared across a nondeterministic collation", readers|inputs)
	}
}

func (b *binder) call(n *pg.Node, ns *namespace) {
	pgast.Walk(n, func(child *pg.Node) bool { return child == n || b.expr(child, ns) })
	// Whether a call is volatile, aggregates or returns a set must be known before any level is.
	if call := n.GetFuncCall(); b.rulesOutRivals(call, b.hasBuiltinType) {
		b.builtinCalls = append(b.builtinCalls, call.Location)
	}
	b.volatile = b.volatile || b.describe(n.GetFuncCall()).Volatile
	b.numbers = b.numbers || pgast.BuiltinName(n.GetFuncCall().Funcname) == "row_number"
	if !b.isAggregate(n) {
		return
	}
	if call := n.GetFuncCall(); call.AggDistinct && slices.ContainsFunc(call.AggOrder, pgast.HasSubquery) {
		b.fail("a DISTINCT aggregate is sorted by a subquery")
	}
	// A column inside a subquery may be pruned, so only one outside is sure to keep the aggregate at this level.
	isOwn := func(c Column) bool { return b.levels[c.Source] == ns.level }
	anchored := levelContains(n, func(n *pg.Node) bool {
		column, ok := asReference(n)
		return ok && isOwn(column)
	})
	if !anchored && slices.ContainsFunc(FreeColumns(n), func(c Column) bool { return !isOwn(c) }) {
		b.fail("an aggregate belongs to an outer query")
	}
}

func (b *binder) hasBuiltinType(expr *pg.Node) bool {
	if cast := expr.GetTypeCast(); cast != nil {
		return isBuiltinType(cast.TypeName)
	}
	oid := b.typeOf(expr).OID
	return oid != 0 && oid < pgcatalog.FirstUserOID
}

// typeOf knows only the types that binding needs. [Query.TypeOf] knows more.
func (b *binder) typeOf(expr *pg.Node) catalog.ValueType {
	column, _ := AsColumn(expr)
	outputs := b.outputs[column.Source]
	for i := range outputs {
		if outputs[i].bound == column.Name {
			return outputs[i].typ
		}
	}
	if expr.GetAConst().GetIval() != nil {
		return catalog.TypeByName("int4")
	}
	return catalog.ValueType{Nondeterministic: b.nondeterministic && !IsColumn(expr) &&
		pgast.Contains(expr, func(n *pg.Node) bool { return IsColumn(n) && b.typeOf(n).Nondeterministic })}
}

// simplifyCondition reads each AND-term as the server does: 'true' as true, and (a, b) = (c, d) as a = c AND b = d.
func (b *binder) simplifyCondition(condition *pg.Node) {
	for _, term := range pgast.Conjuncts(condition) {
		if term.GetAConst() != nil && b.same(term, pg.MakeAConstStrNode("true", -1), nil) {
			Drop(term)
		}
		c, _ := pgast.AsComparison(term)
		left, right := c.Left.GetRowExpr().GetArgs(), c.Right.GetRowExpr().GetArgs()
		// A row within a row is compared as one value, whose NULL fields are equal.
		if c.Operator != "=" || len(left) == 0 || len(left) != len(right) ||
			slices.ContainsFunc(slices.Concat(left, right), func(n *pg.Node) bool { return n.GetRowExpr() != nil }) {
			continue
		}
		equalities := make([]*pg.Node, len(left))
		for i := range left {
			equalities[i] = pgast.Op(left[i], "=", right[i])
		}
		pgast.Replace(term, pgast.And(equalities...))
	}
}
