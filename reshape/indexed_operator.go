package reshape

import (
	"math"
	"slices"
	"strconv"

	"github.com/jackc/pgx/v5/pgtype"
	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/catalog"
	"github.com/pgflat/pgflat/internal/engine/trait"
	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// The condition stays, so the one beside it need only be true whenever that is, and never fail.
//
//	a.doc->>'k' = $1  =>  a.doc @> jsonb_build_object('k', $1) AND a.doc->>'k' = $1
var indexedOperator = rewrite.Rule{
	Name: "indexed-operator",
	Doc: "Adds a condition that an index can serve beside one that implies it: an element of an array, a field of a jsonb value, " +
		"a part of a text, or a uuid or integer compared as text.",
	Needs:       "column types, and an index on the column",
	Triggers:    rewrite.Computation | rewrite.Join,
	Stage:       rewrite.Last,
	CanBackfire: true,
	Apply: func(q *scope.Query) rewrite.Outcome {
		return rewrite.First(filterArms(q), func(e scope.Expression) rewrite.Outcome { return addIndexedCondition(q, e) })
	},
}

// An implication reads a condition, and returns a new one with an indexed column on its left, or nil.
type implication func(q *scope.Query, condition *pg.Node) *pg.Node

func addIndexedCondition(q *scope.Query, e scope.Expression) rewrite.Outcome {
	if e.Region.Full || pgast.HasSubquery(e.Node) {
		return rewrite.NoMatch
	}
	for _, implies := range []implication{elementOfColumn, columnInArray, fieldOfColumn, partOfColumn, columnAsText} {
		implied := implies(q, e.Node)
		if implied == nil || slices.ContainsFunc(e.Region.Conditions, func(c *pg.Node) bool { return usesIndexAlike(q, c.GetAExpr(), implied.GetAExpr()) }) {
			continue
		}
		if mayEndOuterJoin(q, e.Node) {
			return rewrite.Declined(endsOuterJoin)
		}
		pgast.Replace(e.Node, pgast.And(scope.Vouch(implied), pgast.Take(e.Node)))
		return rewrite.Applied
	}
	return rewrite.NoMatch
}

func usesIndexAlike(q *scope.Query, have, implied *pg.A_Expr) bool {
	return pgast.BuiltinName(have.GetName()) == pgast.BuiltinName(implied.Name) && scope.IsColumn(have.Lexpr) && q.Same(have.Lexpr, implied.Lexpr) &&
		!overlap(q.SourcesOf(have.Rexpr), q.SourcesOf(have.Lexpr)) && (isFixed(q, have.Rexpr) || !isFixed(q, implied.Rexpr))
}

// builtinOp names the schema, since extensions overload the operators of arrays.
func builtinOp(column *pg.Node, operator string, value *pg.Node) *pg.Node {
	return pg.MakeAExprNode(pg.A_Expr_Kind_AEXPR_OP, pgast.Strings("pg_catalog", operator), column, value, -1)
}

// valueOf returns a copy of a literal or parameter that is of the family of the named type, or nil.
func valueOf(q *scope.Query, value *pg.Node, family uint32, typeName string) *pg.Node {
	if !trait.IsValue(value) || !q.CanType(value) || !pgast.IsUntyped(value) && q.TypeOf(value).Family != family {
		return nil
	}
	return typedAs(q, value, typeName)
}

func textOf(q *scope.Query, value *pg.Node) *pg.Node {
	return valueOf(q, value, pgtype.TextOID, "text")
}

var elementTypes = map[uint32]uint32{
	pgtype.TextArrayOID: pgtype.TextOID, pgtype.VarcharArrayOID: pgtype.VarcharOID, pgtype.UUIDArrayOID: pgtype.UUIDOID,
	pgtype.Int2ArrayOID: pgtype.Int2OID, pgtype.Int4ArrayOID: pgtype.Int4OID, pgtype.Int8ArrayOID: pgtype.Int8OID,
}

// elementOfColumn reads $1 = ANY (column).
func elementOfColumn(q *scope.Query, condition *pg.Node) *pg.Node {
	e := condition.GetAExpr()
	if !equalsAny(condition) || !isIndexed(q, e.Rexpr) || overlap(q.SourcesOf(e.Lexpr), q.SourcesOf(e.Rexpr)) ||
		!trait.IsValue(e.Lexpr) && !scope.IsColumn(e.Lexpr) || !q.CanType(e.Lexpr) {
		return nil
	}
	array := q.TypeOf(e.Rexpr)
	element := catalog.TypeByOID(elementTypes[array.OID])
	if element.Name() == "" || !fitsType(q, e.Lexpr, element) || !hasDefaultCollation(array) || !hasDefaultCollation(q.TypeOf(e.Lexpr)) {
		return nil
	}
	value := converted(q, e.Lexpr, element)
	return builtinOp(q.Copy(e.Rexpr), "@>", &pg.Node{Node: &pg.Node_AArrayExpr{AArrayExpr: &pg.A_ArrayExpr{Elements: []*pg.Node{value}, Location: -1}}})
}

// columnInArray reads array @> ARRAY[column], and the same with <@ or &&.
func columnInArray(q *scope.Query, condition *pg.Node) *pg.Node {
	e := condition.GetAExpr()
	for _, c := range []pgast.Comparison{
		{Left: e.Rexpr, Operator: "@>", Right: e.Lexpr}, {Left: e.Lexpr, Operator: "<@", Right: e.Rexpr},
		{Left: e.Rexpr, Operator: "&&", Right: e.Lexpr}, {Left: e.Lexpr, Operator: "&&", Right: e.Rexpr},
	} {
		if !isOperation(condition, c.Operator) {
			continue
		}
		wrapped, array := c.Left, c.Right
		column := loneElement(q, wrapped)
		if column != nil && !overlap(q.SourcesOf(array), q.SourcesOf(column)) && !pgast.IsUntyped(array) && q.CanType(array) &&
			!q.CanFail(pgast.Op(array, c.Operator, array)) && !scope.DependsOnPlace(array) {
			return pg.MakeAExprNode(pg.A_Expr_Kind_AEXPR_OP_ANY, pgast.Strings("="), q.Copy(column), q.Typed(array), -1)
		}
	}
	return nil
}

// loneElement returns the indexed column of ARRAY[column], which may be cast to an array that holds its values unchanged.
func loneElement(q *scope.Query, array *pg.Node) *pg.Node {
	cast := array.GetTypeCast()
	if cast != nil {
		array = cast.Arg
	}
	elements := array.GetAArrayExpr().GetElements()
	if len(elements) != 1 || !isIndexed(q, elements[0]) {
		return nil
	}
	t := q.TypeOf(elements[0])
	if t.Name() == "" || t.Family == 0 || !hasDefaultCollation(t) {
		return nil
	}
	if cast != nil && (len(cast.TypeName.Typmods) > 0 || len(cast.TypeName.ArrayBounds) == 0 ||
		!fitsType(q, elements[0], catalog.TypeByName(pgast.BuiltinName(cast.TypeName.Names)))) {
		return nil
	}
	return elements[0]
}

// mayBeOtherJSON matches the text that ->> makes of any value but a string.
const mayBeOtherJSON = `^([-0-9[{]|true$|false$)`

// fieldOfColumn reads column->'a'->'b' = $1 and column->>'a' = $1.
func fieldOfColumn(q *scope.Query, condition *pg.Node) *pg.Node {
	for _, c := range pgast.Equalities(condition) {
		asText, column := isOperation(c.Left, "->>"), c.Left
		var keys []*pg.Node
		for ; (isOperation(column, "->") || asText && keys == nil) && column.GetAExpr().Rexpr.GetAConst().GetSval() != nil; column = column.GetAExpr().Lexpr {
			keys = append(keys, column.GetAExpr().Rexpr)
		}
		if keys == nil || !isIndexed(q, column) || q.TypeOf(column).Family != pgtype.JSONBOID {
			continue
		}
		var object *pg.Node
		if asText {
			object = textOf(q, c.Right)
		} else {
			object = valueOf(q, c.Right, pgtype.JSONBOID, "jsonb")
		}
		if object == nil {
			continue
		}
		for _, key := range keys {
			object = safeCall("jsonb_build_object", q.Copy(key), object)
		}
		if asText {
			choice := pgast.When(safeOp(textOf(q, c.Right), "~", stringConstant(mayBeOtherJSON)), pgast.Cast(stringConstant("{}"), "jsonb"))
			choice.GetCaseExpr().Defresult, object = object, choice
		}
		return builtinOp(q.Copy(column), "@>", object)
	}
	return nil
}

// partOfColumn reads strpos(column, $1) > 0, position($1 IN column) > 0 and left(column, n) = $1.
func partOfColumn(q *scope.Query, condition *pg.Node) *pg.Node {
	comparison, ok := pgast.AsComparison(condition)
	for _, c := range comparison.BothWays() {
		args := c.Left.GetFuncCall().GetArgs()
		if !ok || len(args) != 2 || !isIndexed(q, args[0]) || q.TypeOf(args[0]).Family != pgtype.TextOID {
			continue
		}
		var part *pg.Node
		before := "%"
		switch name := q.Function(c.Left); {
		case name == "left" && c.Operator == "=":
			part, before = textOf(q, c.Right), ""
		case name != "strpos" && name != "position":
		case c.Operator == "=" && q.Is(c.Right, 1):
			part, before = textOf(q, args[1]), ""
		case (c.Operator == ">" || c.Operator == "<>") && q.Is(c.Right, 0), c.Operator == ">=" && q.Is(c.Right, 1):
			part = textOf(q, args[1])
		}
		if part == nil {
			continue
		}
		for _, special := range []string{`\`, "%", "_"} {
			part = safeCall("replace", part, stringConstant(special), stringConstant(`\`+special))
		}
		return builtinOp(q.Copy(args[0]), "~~", safeOp(safeOp(stringConstant(before), "||", part), "||", stringConstant("%")))
	}
	return nil
}

// columnAsText reads column::text = $1. A text that no value prints as becomes NULL, or some number that the condition itself then rejects.
func columnAsText(q *scope.Query, condition *pg.Node) *pg.Node {
	for _, c := range pgast.Equalities(condition) {
		column := c.Left.GetTypeCast().GetArg()
		if !isIndexed(q, column) {
			continue
		}
		if to := q.TypeOf(c.Left); to.Family != pgtype.TextOID || to.Modifier != -1 || q.CanFail(c.Left) {
			continue
		}
		valid := func(pattern, typeName string) *pg.Node {
			return safeCast(safeCall("substring", textOf(q, c.Right), stringConstant(pattern)), typeName)
		}
		switch {
		case textOf(q, c.Right) == nil:
		case q.TypeOf(column).Family == pgtype.UUIDOID:
			return pgast.Op(q.Copy(column), "=", valid(`^[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}$`, "uuid"))
		case q.IsInteger(column):
			number := pgast.Greatest(valid(`^-?[0-9]{1,19}$`, "numeric"), stringConstant(strconv.FormatInt(math.MinInt64, 10)))
			return pgast.Op(q.Copy(column), "=", safeCast(pgast.Least(number, pgast.Int(math.MaxInt64)), "int8"))
		}
	}
	return nil
}
