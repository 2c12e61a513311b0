package scope

import (
	"hash/maphash"
	"reflect"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

// mark identifies an expression across a change. One that the user wrote goes by its place in the text, which
// survives moving, copying and changes to its operands. One that a rule built goes by what it is made of.
type mark uint64

var markSeed = maphash.MakeSeed()

func (m mark) with(number uint64) mark {
	mixed := (uint64(m) ^ number) * 0x9e3779b97f4a7c15
	return mark(mixed ^ mixed>>29)
}

func (m mark) withText(text string) mark { return m.with(maphash.String(markSeed, text)) }

func markOf(n *pg.Node) mark {
	if at := locationOf(n); at > 0 {
		return kindOf(n).with(uint64(at))
	}
	return shapeOf(n)
}

func kindOf(n *pg.Node) mark { return mark(maphash.Comparable(markSeed, reflect.TypeOf(n.GetNode()))) }

// shapeOf leaves aliases out, because a copy has others.
func shapeOf(root *pg.Node) (m mark) {
	pgast.Walk(root, func(n *pg.Node) bool {
		if n != root && locationOf(n) > 0 {
			m = m.with(uint64(markOf(n)))
			return false
		}
		column, isReference := asReference(n)
		m = m.with(uint64(kindOf(n))).withText(column.Name + pgast.Text(n) + n.GetRangeVar().GetRelname())
		for _, detail := range [...]int32{
			n.GetParamRef().GetNumber(), n.GetAConst().GetIval().GetIval(), int32(n.GetBoolExpr().GetBoolop()),
			int32(n.GetNullTest().GetNulltesttype()), int32(n.GetBooleanTest().GetBooltesttype()),
		} {
			m = m.with(uint64(detail))
		}
		return !isReference
	})
	return m
}

// locationOf is positive for an expression that the user wrote, unless it is a column or a parameter.
func locationOf(n *pg.Node) int32 {
	switch content := n.GetNode().(type) {
	case *pg.Node_AExpr:
		return content.AExpr.Location
	case *pg.Node_AConst:
		return content.AConst.Location
	case *pg.Node_BoolExpr:
		return content.BoolExpr.Location
	case *pg.Node_NullTest:
		return content.NullTest.Location
	case *pg.Node_BooleanTest:
		return content.BooleanTest.Location
	case *pg.Node_SubLink:
		return content.SubLink.Location
	case *pg.Node_FuncCall:
		return content.FuncCall.Location
	case *pg.Node_TypeCast:
		return content.TypeCast.Location
	case *pg.Node_CaseExpr:
		return content.CaseExpr.Location
	case *pg.Node_MinMaxExpr:
		return content.MinMaxExpr.Location
	case *pg.Node_CoalesceExpr:
		return content.CoalesceExpr.Location
	}
	return -1
}
