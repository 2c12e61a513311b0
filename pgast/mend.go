package pgast

import (
	"strings"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/internal/text/scan"
)

// mend changes a checked tree so that the deparser, which drops some
// parentheses and quotes and adds others, prints what the tree meant.
func mend(root *pg.Node) {
	var nodes []*pg.Node
	Walk(root, func(n *pg.Node) bool {
		for e := n.GetBoolExpr(); startsWithItsLike(e); {
			e.Args = append(e.Args[0].GetBoolExpr().Args, e.Args[1:]...)
		}
		nodes = append(nodes, n)
		return n.GetColumnRef() == nil
	})
	for _, n := range nodes {
		mendOperands(n)
		mendNames(n)
	}
}

func mendOperands(n *pg.Node) {
	switch e := n.Node.(type) {
	case *pg.Node_AExpr:
		mendOperation(e.AExpr)
	case *pg.Node_NullTest:
		e.NullTest.Arg = operand(e.NullTest.Arg, bindsOperator)
	case *pg.Node_BooleanTest:
		e.BooleanTest.Arg = operand(e.BooleanTest.Arg, bindsOperator)
	case *pg.Node_JsonIsPredicate:
		e.JsonIsPredicate.Expr = operand(e.JsonIsPredicate.Expr, bindsOperator)
	case *pg.Node_SubLink:
		e.SubLink.Testexpr = operand(e.SubLink.Testexpr, max(bindsOperator, precedenceOfOperator(e.SubLink.OperName)))
	case *pg.Node_CollateClause:
		e.CollateClause.Arg = operand(e.CollateClause.Arg, bindsCollate)
	case *pg.Node_TypeCast:
		mendCast(e.TypeCast)
	case *pg.Node_AIndirection:
		mendIndirection(e.AIndirection)
	case *pg.Node_FuncCall:
		mendSyntaxCall(e.FuncCall)
	case *pg.Node_XmlExpr:
		if e.XmlExpr.Op == pg.XmlExprOp_IS_DOCUMENT {
			e.XmlExpr.Args[0] = operand(e.XmlExpr.Args[0], bindsOperator)
		}
	case *pg.Node_RangeTableFunc:
		e.RangeTableFunc.Rowexpr = operand(e.RangeTableFunc.Rowexpr, bindsAtom)
		e.RangeTableFunc.Docexpr = operand(e.RangeTableFunc.Docexpr, bindsAtom)
	case *pg.Node_SelectStmt:
		eachBranch(e.SelectStmt, mendTies)
	}
}

func eachBranch(s *pg.SelectStmt, do func(*pg.SelectStmt)) {
	for ; s != nil; s = s.Larg {
		do(s)
		eachBranch(s.Rarg, do)
	}
}

func mendTies(s *pg.SelectStmt) {
	if s.LimitOption == pg.LimitOption_LIMIT_OPTION_WITH_TIES && s.LimitCount != nil {
		s.LimitCount = bare(operand(s.LimitCount, bindsAtom))
	}
}

func mendOperation(e *pg.A_Expr) {
	left := bindsOperator
	switch e.Kind {
	case pg.A_Expr_Kind_AEXPR_NULLIF:
		return
	case pg.A_Expr_Kind_AEXPR_OP:
		own := precedenceOfOperation(e)
		left = max(left, own)
		e.Rexpr = operand(e.Rexpr, own+1)
	case pg.A_Expr_Kind_AEXPR_OP_ANY, pg.A_Expr_Kind_AEXPR_OP_ALL:
		left = max(left, precedenceOfOperator(e.Name))
	case pg.A_Expr_Kind_AEXPR_IN:
	case pg.A_Expr_Kind_AEXPR_SIMILAR:
		patternAndEscape := e.Rexpr.GetFuncCall().Args
		for i, arg := range patternAndEscape {
			patternAndEscape[i] = operand(arg, bindsOperator)
		}
	case pg.A_Expr_Kind_AEXPR_BETWEEN, pg.A_Expr_Kind_AEXPR_NOT_BETWEEN,
		pg.A_Expr_Kind_AEXPR_BETWEEN_SYM, pg.A_Expr_Kind_AEXPR_NOT_BETWEEN_SYM:
		bounds := e.Rexpr.GetList().Items
		bounds[0], bounds[1] = restrictedOperand(bounds[0]), operand(bounds[1], bindsOperator)
	default:
		e.Rexpr = operand(e.Rexpr, bindsOperator)
	}
	e.Lexpr = operand(e.Lexpr, left)
}

func mendCast(cast *pg.TypeCast) {
	if cast.Arg = operand(cast.Arg, bindsCast); cast.Arg.GetAConst() != nil {
		cast.Arg = bare(cast.Arg) // or 't'::boolean is printed as true
	}
}

func mendIndirection(e *pg.A_Indirection) {
	fields := e.Arg.GetColumnRef().GetFields()
	isColumn := len(fields) > 0 && fields[len(fields)-1].GetAStar() == nil
	if !isColumn && e.Arg.GetParamRef() == nil && e.Arg.GetSubLink().GetSubLinkType() != pg.SubLinkType_EXPR_SUBLINK {
		e.Arg = bare(e.Arg) // the deparser puts one indirection within another in parentheses
	}
}

func mendSyntaxCall(call *pg.FuncCall) {
	args := call.Args
	switch syntaxName(call) {
	case "timezone":
		args[0], args[1] = operand(args[0], bindsTimeZone+1), operand(args[1], bindsTimeZone)
	case "is_normalized":
		args[0] = operand(args[0], bindsOperator)
	case "position":
		args[0], args[1] = bare(restrictedOperand(args[0])), bare(restrictedOperand(args[1]))
	case "xmlexists":
		args[0], args[1] = operand(args[0], bindsAtom), operand(args[1], bindsAtom)
	}
}

// spacer is a last table for FOR UPDATE OF t NOWAIT, which is otherwise printed as tNOWAIT.
const spacer = "\x01"

// mendText does what no change to the tree can.
func mendText(sql string) string {
	if strings.Contains(sql, spacer) {
		sql = strings.NewReplacer(`, "`+spacer+`" `, " ", `, "`+spacer+`"`, " ").Replace(sql)
	}
	return scan.UnchainSetOperations(sql)
}

// mendNames quotes the names that the deparser prints as they are.
func mendNames(n *pg.Node) {
	switch e := n.Node.(type) {
	case *pg.Node_WindowDef:
		quote(&e.WindowDef.Name)
	case *pg.Node_FuncCall:
		if over := e.FuncCall.Over; over != nil {
			quote(&over.Name)
		}
	case *pg.Node_NamedArgExpr:
		quote(&e.NamedArgExpr.Name)
	case *pg.Node_JoinExpr:
		if alias := e.JoinExpr.JoinUsingAlias; alias != nil {
			quote(&alias.Aliasname)
		}
	case *pg.Node_LockingClause:
		if lock := e.LockingClause; len(lock.LockedRels) > 0 && lock.WaitPolicy > pg.LockWaitPolicy_LockWaitBlock {
			lock.LockedRels = append(lock.LockedRels, pg.MakeSimpleRangeVarNode(spacer, nowhere))
		}
	case *pg.Node_TypeCast:
		mendTypeName(e.TypeCast.TypeName)
	case *pg.Node_ColumnDef:
		mendTypeName(e.ColumnDef.TypeName)
	}
}

// quote asks the deparser how it spells a column of that name, since it knows the keywords.
func quote(name *string) {
	if *name == "" {
		return
	}
	query := &pg.SelectStmt{TargetList: []*pg.Node{Target("", pg.MakeColumnRefNode(Strings(*name), nowhere))}}
	if sql, err := deparseOne(&pg.Node{Node: &pg.Node_SelectStmt{SelectStmt: query}}, 0); err == nil {
		*name = strings.TrimPrefix(sql, "SELECT ")
	}
}

// mendTypeName keeps pg_catalog.bpchar from becoming char, which means char(1).
func mendTypeName(t *pg.TypeName) {
	name := catalogName(t.Names)
	if name == "bpchar" && len(t.Typmods) == 0 || name == "real" || name != strings.ToLower(name) {
		t.Names[1] = pg.MakeStrNode(`"` + strings.ReplaceAll(name, `"`, `""`) + `"`)
	}
}
