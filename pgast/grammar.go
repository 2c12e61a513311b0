package pgast

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"
	"google.golang.org/protobuf/proto"
)

// children lists the messages of a query, and what the deparser takes for
// granted in each. Field! must be set, Field:A|B holds only such nodes, and
// Field? may hold a Node with no content. Where no kind is named, the deparser
// looks at the node's kind itself.
var children = map[proto.Message]string{
	(*pg.SelectStmt)(nil): `DistinctClause? TargetList:ResTarget WindowClause:WindowDef ValuesLists:List SortClause:SortBy
		LockingClause:LockingClause FromClause:` + tables,
	(*pg.InsertStmt)(nil):       "Relation! Cols:ResTarget SelectStmt:SelectStmt ReturningList:ResTarget",
	(*pg.UpdateStmt)(nil):       "Relation! TargetList!:ResTarget ReturningList:ResTarget FromClause:" + tables,
	(*pg.DeleteStmt)(nil):       "Relation! ReturningList:ResTarget UsingClause:" + tables,
	(*pg.MergeStmt)(nil):        "Relation! JoinCondition! MergeWhenClauses!:MergeWhenClause SourceRelation!:" + tables,
	(*pg.MergeWhenClause)(nil):  "TargetList:ResTarget",
	(*pg.OnConflictClause)(nil): "TargetList:ResTarget",
	(*pg.InferClause)(nil):      "IndexElems:IndexElem",
	(*pg.IndexElem)(nil):        "Collation:String Opclass:String Opclassopts:DefElem",
	(*pg.IntoClause)(nil):       "Rel! ColNames:String Options:DefElem",
	(*pg.WithClause)(nil):       "Ctes!:CommonTableExpr",
	(*pg.CommonTableExpr)(nil):  "Ctename! Aliascolnames:String Ctequery!:SelectStmt|InsertStmt|UpdateStmt|DeleteStmt|MergeStmt",
	(*pg.CTESearchClause)(nil):  "SearchColList!:String SearchSeqColumn!",
	(*pg.CTECycleClause)(nil):   "CycleColList!:String CycleMarkColumn! CyclePathColumn!",
	(*pg.LockingClause)(nil):    "LockedRels:RangeVar",
	(*pg.ResTarget)(nil):        "Indirection:" + subscripts,
	(*pg.MultiAssignRef)(nil):   "Source!",
	(*pg.SortBy)(nil):           "Node! UseOp:String",
	(*pg.WindowDef)(nil):        "OrderClause:SortBy",
	(*pg.GroupingSet)(nil):      "",
	(*pg.CurrentOfExpr)(nil):    "CursorName!",

	(*pg.RangeVar)(nil):          "Relname!",
	(*pg.Alias)(nil):             "Aliasname! Colnames:String",
	(*pg.JoinExpr)(nil):          "UsingClause:String Larg!:" + tables + " Rarg!:" + tables,
	(*pg.RangeSubselect)(nil):    "Subquery!:SelectStmt",
	(*pg.RangeFunction)(nil):     "Functions!:List Coldeflist:ColumnDef",
	(*pg.RangeTableSample)(nil):  "Relation!:RangeVar Method!:String",
	(*pg.RangeTableFunc)(nil):    "Docexpr! Rowexpr! Namespaces:ResTarget Columns!:RangeTableFuncCol",
	(*pg.RangeTableFuncCol)(nil): "Colname!",
	(*pg.ColumnDef)(nil):         "Colname! TypeName! Constraints:Constraint Fdwoptions:DefElem",

	(*pg.ColumnRef)(nil):        "Fields!:String|A_Star",
	(*pg.A_Expr)(nil):           "Kind! Name!:String Rexpr!",
	(*pg.BoolExpr)(nil):         "Boolop! Args!",
	(*pg.NullTest)(nil):         "Arg!",
	(*pg.BooleanTest)(nil):      "Arg!",
	(*pg.SubLink)(nil):          "OperName:String Subselect!:SelectStmt",
	(*pg.FuncCall)(nil):         "Funcname!:String AggOrder:SortBy",
	(*pg.NamedArgExpr)(nil):     "Name! Arg!",
	(*pg.TypeCast)(nil):         "Arg! TypeName!",
	(*pg.TypeName)(nil):         "Names!:String ArrayBounds:Integer",
	(*pg.CollateClause)(nil):    "Collname!:String",
	(*pg.A_Indirection)(nil):    "Arg! Indirection!:" + subscripts,
	(*pg.CaseExpr)(nil):         "Args!:CaseWhen",
	(*pg.CaseWhen)(nil):         "Expr! Result!",
	(*pg.List)(nil):             "Items!?",
	(*pg.A_Indices)(nil):        "",
	(*pg.A_ArrayExpr)(nil):      "",
	(*pg.RowExpr)(nil):          "",
	(*pg.CoalesceExpr)(nil):     "",
	(*pg.MinMaxExpr)(nil):       "",
	(*pg.GroupingFunc)(nil):     "",
	(*pg.SQLValueFunction)(nil): "",
	(*pg.SetToDefault)(nil):     "",
	(*pg.ParamRef)(nil):         "",
	(*pg.A_Star)(nil):           "",
	(*pg.A_Const)(nil):          "",
	(*pg.Integer)(nil):          "",
	(*pg.Float)(nil):            "Fval!",
	(*pg.Boolean)(nil):          "",
	(*pg.String)(nil):           "",
	(*pg.BitString)(nil):        "Bsval!",

	(*pg.XmlExpr)(nil):                   "NamedArgs:ResTarget",
	(*pg.XmlSerialize)(nil):              "Expr! TypeName!",
	(*pg.JsonIsPredicate)(nil):           "Expr! Format!",
	(*pg.JsonObjectConstructor)(nil):     "Exprs:JsonKeyValue",
	(*pg.JsonArrayConstructor)(nil):      "Exprs:JsonValueExpr",
	(*pg.JsonArrayQueryConstructor)(nil): "Query!:SelectStmt Format!",
	(*pg.JsonObjectAgg)(nil):             "Constructor! Arg!",
	(*pg.JsonArrayAgg)(nil):              "Constructor! Arg!",
	(*pg.JsonAggConstructor)(nil):        "AggOrder:SortBy",
	(*pg.JsonKeyValue)(nil):              "Key! Value!",
	(*pg.JsonValueExpr)(nil):             "RawExpr! Format!",
	(*pg.JsonOutput)(nil):                "TypeName! Returning!",
	(*pg.JsonReturning)(nil):             "Format!",
	(*pg.JsonFormat)(nil):                "",
}

const (
	tables     = "RangeVar|JoinExpr|RangeSubselect|RangeFunction|RangeTableSample|RangeTableFunc"
	subscripts = "String|A_Star|A_Indices"
)

// isCoherent checks what the table cannot say: how one field depends on another.
func isCoherent(message any) bool {
	switch m := message.(type) {
	case *pg.SelectStmt:
		return isCoherentSelect(m)
	case *pg.InsertStmt:
		return all(m.Cols, hasName) && all(m.ReturningList, hasValue)
	case *pg.UpdateStmt:
		return areAssignments(m.TargetList) && all(m.ReturningList, hasValue)
	case *pg.DeleteStmt:
		return all(m.ReturningList, hasValue)
	case *pg.OnConflictClause:
		return areAssignments(m.TargetList)
	case *pg.MergeWhenClause:
		return all(m.TargetList, hasName) && (m.CommandType != pg.CmdType_CMD_UPDATE || areAssignments(m.TargetList))
	case *pg.IndexElem:
		return m.Name != "" || m.Expr != nil
	case *pg.SortBy:
		return m.SortbyDir != pg.SortByDir_SORTBY_USING || len(m.UseOp) > 0
	case *pg.RangeFunction:
		return all(m.Functions, isFunctionWithColumns)
	case *pg.RangeTableFunc:
		return all(m.Namespaces, hasValue)
	case *pg.RangeTableFuncCol:
		return m.ForOrdinality || m.TypeName != nil
	case *pg.A_Const:
		return m.Isnull || m.Val != nil
	case *pg.A_Expr:
		return isCoherentOperation(m)
	case *pg.SubLink:
		return m.SubLinkType != pg.SubLinkType_ALL_SUBLINK || len(m.OperName) > 0
	case *pg.FuncCall:
		return isCoherentCall(m)
	case *pg.TypeName:
		name := catalogName(m.Names)
		return name != "interval" && name != "timetz" && name != "timestamptz" || all(m.Typmods, isIntegerConstant)
	case *pg.XmlExpr:
		return isCoherentXML(m)
	}
	return true
}

func all(nodes []*pg.Node, holds func(*pg.Node) bool) bool {
	return !slices.ContainsFunc(nodes, func(n *pg.Node) bool { return !holds(n) })
}

func hasName(n *pg.Node) bool           { return n.GetResTarget().GetName() != "" }
func hasValue(n *pg.Node) bool          { return n.GetResTarget().GetVal() != nil }
func hasContent(n *pg.Node) bool        { return n.GetNode() != nil }
func isIntegerConstant(n *pg.Node) bool { return n.GetAConst().GetIval() != nil }

func isFilledList(n *pg.Node) bool {
	items := n.GetList().GetItems()
	return len(items) > 0 && all(items, hasContent)
}

func isCoherentSelect(s *pg.SelectStmt) bool {
	isSetOperation := s.Op > pg.SetOperation_SETOP_NONE
	return (isSetOperation && s.Larg != nil && s.Rarg != nil || !isSetOperation && s.Larg == nil && s.Rarg == nil) &&
		(len(s.DistinctClause) == 1 || all(s.DistinctClause, hasContent)) &&
		all(s.TargetList, hasValue) && all(s.ValuesLists, isFilledList) &&
		all(s.WindowClause, func(n *pg.Node) bool { return n.GetWindowDef().Name != "" })
}

func areAssignments(targets []*pg.Node) bool {
	for i, target := range targets {
		several := target.GetResTarget().GetVal().GetMultiAssignRef()
		if !hasName(target) || !hasValue(target) ||
			several != nil && (several.Colno < 1 || several.Colno > several.Ncolumns || int(several.Ncolumns-several.Colno) >= len(targets)-i) {
			return false
		}
	}
	return true
}

func isFunctionWithColumns(n *pg.Node) bool {
	pair := n.GetList().GetItems()
	return len(pair) == 2 && hasContent(pair[0]) && (!hasContent(pair[1]) || isFilledList(pair[1]) &&
		all(pair[1].GetList().Items, func(column *pg.Node) bool { return column.GetColumnDef() != nil }))
}

func isCoherentOperation(e *pg.A_Expr) bool {
	switch e.Kind {
	case pg.A_Expr_Kind_AEXPR_IN:
		return isFilledList(e.Rexpr)
	case pg.A_Expr_Kind_AEXPR_SIMILAR:
		return len(e.Rexpr.GetFuncCall().GetArgs()) > 0
	case pg.A_Expr_Kind_AEXPR_BETWEEN, pg.A_Expr_Kind_AEXPR_NOT_BETWEEN,
		pg.A_Expr_Kind_AEXPR_BETWEEN_SYM, pg.A_Expr_Kind_AEXPR_NOT_BETWEEN_SYM:
		return isFilledList(e.Rexpr) && len(e.Rexpr.GetList().Items) == 2
	}
	return true
}

func isCoherentCall(call *pg.FuncCall) bool {
	count := len(call.Args)
	switch syntaxName(call) {
	case "timezone", "position", "xmlexists":
		return count == 2
	case "substring":
		return count >= 2
	case "ltrim", "btrim", "rtrim":
		return count >= 1
	case "normalize", "is_normalized":
		return count == 1 || count == 2 && call.Args[1].GetAConst().GetSval() != nil
	}
	return true
}

func isCoherentXML(e *pg.XmlExpr) bool {
	count := len(e.Args)
	switch e.Op {
	case pg.XmlExprOp_IS_XMLELEMENT:
		return e.Name != "" && all(e.NamedArgs, hasValue)
	case pg.XmlExprOp_IS_XMLPI:
		return e.Name != ""
	case pg.XmlExprOp_IS_XMLROOT:
		return count == 3 && isIntegerConstant(e.Args[2])
	case pg.XmlExprOp_IS_XMLPARSE:
		return count == 2
	case pg.XmlExprOp_IS_DOCUMENT:
		return count == 1
	}
	return all(e.NamedArgs, hasValue)
}
