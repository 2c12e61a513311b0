package pgast

import (
	"strings"

	pg "github.com/pganalyze/pg_query_go/v5"
)

// NamedByStar is the [OutputName] of a subquery whose column only the catalog can name.
const NamedByStar = "*"

// OutputName returns the name that PostgreSQL gives a select-list expression that has no AS.
func OutputName(expr *pg.Node) string {
	if name, _ := figureName(expr); name != "" {
		return name
	}
	return "?column?"
}

// figureName follows the server's FigureColname. A weak name gives way to that of an enclosing cast or CASE.
func figureName(n *pg.Node) (name string, strong bool) {
	switch content := n.GetNode().(type) {
	case *pg.Node_ColumnRef:
		name = lastName(content.ColumnRef.Fields)
	case *pg.Node_AIndirection:
		if name = lastName(content.AIndirection.Indirection); name == "" {
			return figureName(content.AIndirection.Arg)
		}
	case *pg.Node_FuncCall:
		name = lastName(content.FuncCall.Funcname)
	case *pg.Node_TypeCast:
		if name, strong = figureName(content.TypeCast.Arg); !strong {
			return lastName(content.TypeCast.TypeName.GetNames()), false
		}
	case *pg.Node_CollateClause:
		return figureName(content.CollateClause.Arg)
	case *pg.Node_CaseExpr:
		if name, strong = figureName(content.CaseExpr.Defresult); !strong {
			return "case", false
		}
	case *pg.Node_SubLink:
		name = sublinkName(content.SubLink)
	default:
		name = keywordName(n)
	}
	return name, name != ""
}

func keywordName(n *pg.Node) string {
	switch content := n.GetNode().(type) {
	case *pg.Node_AExpr:
		if content.AExpr.Kind == pg.A_Expr_Kind_AEXPR_NULLIF {
			return "nullif"
		}
	case *pg.Node_GroupingFunc:
		return "grouping"
	case *pg.Node_AArrayExpr:
		return "array"
	case *pg.Node_RowExpr:
		return "row"
	case *pg.Node_CoalesceExpr:
		return "coalesce"
	case *pg.Node_MinMaxExpr:
		return strings.ToLower(strings.TrimPrefix(content.MinMaxExpr.Op.String(), "IS_"))
	case *pg.Node_SqlvalueFunction:
		return strings.ToLower(strings.TrimSuffix(strings.TrimPrefix(content.SqlvalueFunction.Op.String(), "SVFOP_"), "_N"))
	}
	return ""
}

func sublinkName(link *pg.SubLink) string {
	switch link.SubLinkType {
	case pg.SubLinkType_EXISTS_SUBLINK:
		return "exists"
	case pg.SubLinkType_ARRAY_SUBLINK:
		return "array"
	case pg.SubLinkType_EXPR_SUBLINK:
		targets := FirstBranch(link.Subselect.GetSelectStmt()).GetTargetList()
		if len(targets) == 0 {
			return "column1" // of VALUES
		}
		target := targets[0].GetResTarget()
		if target.GetName() != "" {
			return target.GetName()
		}
		if fields := target.GetVal().GetColumnRef().GetFields(); len(fields) > 0 && fields[len(fields)-1].GetAStar() != nil {
			return NamedByStar
		}
		return OutputName(target.GetVal())
	default:
		return ""
	}
}

func lastName(parts []*pg.Node) string {
	name := ""
	for _, part := range parts {
		if part.GetString_() != nil {
			name = Text(part)
		}
	}
	return name
}
