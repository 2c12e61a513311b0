package scope

import (
	"math"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/catalog"
	"github.com/pgflat/pgflat/internal/engine/pgcatalog"
	"github.com/pgflat/pgflat/internal/engine/trait"
	"github.com/pgflat/pgflat/pgast"
)

// valueSource answers questions about a statement's literals and bind parameters.
// A rewrite is reused for other values only when they give the same answers,
// so a rule must never read a literal from the tree itself.
type valueSource interface {
	// Int returns the value of an integer literal.
	Int(literal *pg.Node) (int64, bool)
	// Within reports whether a literal or parameter is an integer from low to high.
	Within(operand *pg.Node, low, high int64) bool
	// Text returns the value of a string literal.
	Text(literal *pg.Node) (string, bool)
	// Has reports whether a parameter, or a string or boolean literal, is known to have a trait.
	Has(operand *pg.Node, t trait.Trait) bool
	// Same reports whether two literals, or two parameters, have one type and value.
	Same(a, b *pg.Node) bool
	// ParameterType returns the type that the server gives $number in the original statement.
	ParameterType(number int32) (pgcatalog.Type, bool)
}

// Int returns the value of expr when it is an integer literal. Prefer [Query.Within], which lets a rewrite serve more values.
func (q *Query) Int(expr *pg.Node) (int64, bool) {
	if expr.GetAConst() == nil {
		return 0, false
	}
	return q.values.Int(expr)
}

// Within reports whether expr is a literal or bind parameter, cast or not, that is an integer from low to high.
func (q *Query) Within(expr *pg.Node, low, high int64) bool { return q.within(expr, low, high) }

// Is reports whether expr is a literal or bind parameter with this value.
func (q *Query) Is(expr *pg.Node, value int64) bool { return q.within(expr, value, value) }

// IsPositive reports whether expr is a literal or bind parameter of at least one.
func (q *Query) IsPositive(expr *pg.Node) bool { return q.within(expr, 1, math.MaxInt64) }

func (s *statement) within(expr *pg.Node, low, high int64) bool {
	if cast := expr.GetTypeCast(); cast != nil && isInteger(castType(cast.TypeName)) {
		expr = cast.Arg
	}
	return (expr.GetAConst() != nil || expr.GetParamRef() != nil) && s.values.Within(expr, low, high)
}

// CanType reports whether [Query.Typed] serves expr. It does not serve a parameter whose type is unknown or user-defined.
func (q *Query) CanType(expr *pg.Node) bool { return expr.GetParamRef() == nil || q.Typed(expr) != nil }

// Typed returns a copy of expr that keeps its type wherever it is put, or nil.
func (q *Query) Typed(expr *pg.Node) *pg.Node {
	if parameter := expr.GetParamRef(); parameter != nil {
		q.relyOnType(parameter.Number)
		return q.typedParameter(parameter.Number)
	}
	return settleType(q.Copy(expr))
}

// relyOnType notes that a rule takes the type that the server gives a parameter for that of one of its uses.
func (s *statement) relyOnType(number int32) {
	s.sharesTypes = s.sharesTypes || s.looseParameters[number]
}

func (s *statement) typedParameter(number int32) *pg.Node {
	typ, ok := s.values.ParameterType(number)
	if !ok || typ.Name == "" {
		return nil
	}
	parameter := pg.MakeParamRefNode(number, -1)
	if name := catalog.TypeByOID(typ.OID).Name(); name == "text" || name == "int4" || name == "int8" {
		return pgast.Cast(parameter, name)
	}
	parsed, err := pgast.Parse("SELECT NULL::" + typ.Name)
	if err != nil {
		return nil
	}
	return pgast.CastTo(parameter, targetExprs(parsed.GetSelectStmt())[0].GetTypeCast().GetTypeName())
}
