package scope

import (
	"math"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5/pgtype"
	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/catalog"
	"github.com/pgflat/pgflat/internal/engine/trait"
	"github.com/pgflat/pgflat/pgast"
)

// class is as much of a constant's type as decides how it compares.
type class uint8

const (
	untypedClass class = iota
	textClass
	integerClass
	booleanClass
	arrayClass
	// otherClass is any other built-in type, of whose values only NULL is told apart.
	otherClass
	customClass
)

// constant is what is known of an expression that reads no column and cannot fail.
type constant struct {
	class class
	null  bool
	// leaf is the literal, parameter or ARRAY[...] that holds the value. Without one, it is an integer from low to high.
	leaf      *pg.Node
	low, high int64
}

func (q *Query) has(leaf *pg.Node, kind trait.Kind) bool {
	return q.values.Has(leaf, trait.Trait{Kind: kind})
}

func (q *Query) constantOf(expr *pg.Node) (constant, bool) {
	switch content := expr.GetNode().(type) {
	case *pg.Node_AConst:
		c := constant{null: content.AConst.Isnull, leaf: expr}
		if !pgast.IsUntyped(expr) {
			c.class = classOf(literalType(content.AConst))
		}
		return c, true
	case *pg.Node_ParamRef:
		return q.parameterConstant(expr)
	case *pg.Node_AArrayExpr:
		return constant{class: arrayClass, leaf: expr}, len(content.AArrayExpr.Elements) == 0
	case *pg.Node_TypeCast:
		return q.castConstant(content.TypeCast)
	case *pg.Node_CoalesceExpr:
		return q.firstNotNull(content.CoalesceExpr.Args)
	case *pg.Node_FuncCall:
		return q.lengthConstant(q.Function(expr), content.FuncCall.Args)
	case *pg.Node_AExpr:
		if e := content.AExpr; e.Kind == pg.A_Expr_Kind_AEXPR_NULLIF {
			c, ok := q.constantOf(e.Lexpr)
			equal := q.compareConstants(pgast.Comparison{Left: e.Lexpr, Operator: "=", Right: e.Rexpr})
			c.null = c.null || equal == True
			return c, ok && c.class != untypedClass && equal != Undecided
		}
	}
	return constant{}, false
}

func classOf(t catalog.ValueType) class {
	switch {
	case t.Family == pgtype.TextOID:
		return textClass
	case isInteger(t):
		return integerClass
	case t.OID == pgtype.BoolOID:
		return booleanClass
	}
	return otherClass
}

func (q *Query) parameterConstant(parameter *pg.Node) (constant, bool) {
	c := constant{leaf: parameter, null: q.has(parameter, trait.Null)}
	if !c.null && !q.has(parameter, trait.NotNull) {
		return c, false
	}
	number := parameter.GetParamRef().Number
	typ, known := q.values.ParameterType(number)
	q.relyOnType(number)
	switch {
	case !known || typ.OID == pgtype.JSONOID || typ.OID == pgtype.JSONBOID || typ.OID == pgtype.RecordOID:
		return c, false // a driver may send nil as JSON's null
	case strings.HasSuffix(typ.Name, "[]") || typ.Name == "" && len(q.customCasts[number].GetTypeCast().GetTypeName().GetArrayBounds()) > 0:
		c.class = arrayClass
	case typ.Name == "":
		c.class = customClass
		return c, c.null || q.has(parameter, trait.Word)
	default:
		c.class = classOf(catalog.TypeByOID(typ.OID))
	}
	return c, true
}

// castConstant follows only the casts that give a literal its type, or that change nothing.
func (q *Query) castConstant(cast *pg.TypeCast) (constant, bool) {
	c, ok := q.constantOf(cast.Arg)
	to := castType(cast.TypeName)
	switch {
	case !ok || len(cast.TypeName.Typmods) > 0:
		return c, false
	case cast.Arg.GetParamRef() != nil && q.isTypeOfParameter(cast):
		return c, true
	case !isBuiltinType(cast.TypeName):
		return c, false
	case len(cast.TypeName.ArrayBounds) > 0:
		c.class = arrayClass
		return c, pgast.IsUntyped(cast.Arg) || cast.Arg.GetAArrayExpr() != nil
	case pgast.IsUntyped(cast.Arg):
		c.class = classOf(to)
		return c, true
	}
	widens := to.OID == pgtype.Int8OID || to.OID == pgtype.Int4OID && cast.Arg.GetAConst().GetIval() != nil
	return c, c.class == classOf(to) && (c.class == textClass || c.class == booleanClass || c.class == integerClass && widens)
}

func (q *Query) isTypeOfParameter(cast *pg.TypeCast) bool {
	number := cast.Arg.GetParamRef().Number
	typ, _ := q.values.ParameterType(number)
	if typ.Name == "" {
		return !isBuiltinType(cast.TypeName) && q.customCasts[number] != nil
	}
	return typ.Name == pgast.BuiltinName(cast.TypeName.Names)+strings.Repeat("[]", len(cast.TypeName.ArrayBounds))
}

func (q *Query) firstNotNull(args []*pg.Node) (constant, bool) {
	first, common := constant{null: true}, untypedClass
	for _, arg := range args {
		c, ok := q.constantOf(arg)
		if !ok || c.class != untypedClass && common != untypedClass && c.class != common {
			return c, false
		}
		if common = max(common, c.class); first.null {
			first = c
		}
	}
	if first.class = common; common == untypedClass {
		first.class = textClass
	}
	return first, common != customClass
}

// lengthConstant knows only whether a length is zero, so that a rewrite serves every other length.
func (q *Query) lengthConstant(function string, args []*pg.Node) (constant, bool) {
	ofArray := function == "cardinality" && len(args) == 1 || function == "array_length" && len(args) == 2 && args[1].GetAConst() != nil && q.Is(args[1], 1)
	ofText := slices.Contains([]string{"length", "char_length"}, function) && len(args) == 1
	if !ofArray && !ofText {
		return constant{}, false
	}
	c, ok := q.constantOf(args[0])
	length, empty := constant{class: integerClass, null: c.null}, Undecided
	switch {
	case !ok || c.null:
		return length, ok
	case ofArray && c.class == arrayClass:
		empty = q.isEmptyArray(c)
	case ofText && c.class <= textClass:
		empty = q.isText(c, "")
	}
	if empty == False {
		length.low, length.high = 1, math.MaxInt32
	}
	length.null = empty == True && function == "array_length"
	return length, empty != Undecided
}

// either returns True or False for a value that has one of two opposite traits.
func (q *Query) either(c constant, yes, no trait.Trait) Truth {
	switch {
	case q.values.Has(c.leaf, yes):
		return True
	case q.values.Has(c.leaf, no):
		return False
	}
	return Undecided
}

func (q *Query) isEmptyArray(c constant) Truth {
	if c.leaf.GetAArrayExpr() != nil {
		return True
	}
	return q.either(c, trait.Trait{Kind: trait.EmptyArray}, trait.Trait{Kind: trait.FilledArray})
}

func (q *Query) isText(c constant, text string) Truth {
	return q.either(c, trait.Trait{Kind: trait.Equals, Text: text}, trait.Trait{Kind: trait.Differs, Text: text})
}

// CanDrop reports whether the statement can do without exprs: the types of their parameters
// can be declared apart, and they read no view, which only reading shows to be usable.
func (q *Query) CanDrop(exprs ...*pg.Node) bool {
	return !pgast.Contains(pg.MakeListNode(exprs), func(n *pg.Node) bool {
		if item := n.GetRangeVar(); item != nil {
			return slices.Contains(q.views, relationName(item))
		}
		return n.GetParamRef() != nil && q.declaration(n.GetParamRef().Number) == nil
	})
}

// MayFailWhilePlanned reports whether exprs compute something from constants that can fail, as the server does before it reads a row.
func (q *Query) MayFailWhilePlanned(exprs ...*pg.Node) bool {
	return pgast.Contains(pg.MakeListNode(exprs), func(n *pg.Node) bool {
		if n.GetTypeCast() == nil && n.GetAExpr() == nil && n.GetFuncCall() == nil || varies(n) {
			return false
		}
		_, isKnown := q.constantOf(n)
		return !isKnown && q.isHazard(n)
	})
}
