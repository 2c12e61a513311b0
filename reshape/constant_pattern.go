package reshape

import (
	"slices"

	"github.com/jackc/pgx/v5/pgtype"
	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// The planner finds the prefix of a pattern only if it can compute the pattern, and it never computes concat.
//
//	email LIKE concat($1::text, '%')  =>  email LIKE COALESCE($1::text, '') || '%'
var constantPattern = rewrite.Rule{
	Name:        "constant-pattern",
	Doc:         "Writes concat in a LIKE pattern with ||, so that the server knows the pattern when it plans and an index can serve its prefix.",
	Needs:       "column types",
	Triggers:    rewrite.Computation | rewrite.Join,
	Stage:       rewrite.Reshape,
	CanBackfire: true,
	Apply: func(q *scope.Query) rewrite.Outcome {
		return rewrite.First(q.Find(isLike), func(e scope.Expression) rewrite.Outcome { return foldPattern(q, e) })
	},
}

func isLike(n *pg.Node) bool { return pgast.BuiltinName(n.GetAExpr().GetName()) == "~~" }

func foldPattern(q *scope.Query, e scope.Expression) rewrite.Outcome {
	like := e.Node.GetAExpr()
	if e.Region == nil || !e.Filters() || scope.HasColumns(like.Rexpr) || pgast.HasSubquery(like.Rexpr) || scope.IsColumn(like.Lexpr) && !q.IsIndexed(like.Lexpr) {
		return rewrite.NoMatch
	}
	var calls, parts []*pg.Node
	pgast.Walk(like.Rexpr, func(n *pg.Node) bool {
		if q.Function(n) == "concat" {
			calls, parts = append(calls, n), append(parts, n.GetFuncCall().Args...)
		}
		return true
	})
	switch {
	case len(calls) == 0 || slices.ContainsFunc(calls, func(n *pg.Node) bool { return n.GetFuncCall().FuncVariadic }):
		return rewrite.NoMatch
	case q.Same(firstPart(q, calls[0]), stringConstant("%")):
		return rewrite.NoMatch // it has no prefix
	case slices.ContainsFunc(parts, func(part *pg.Node) bool { return !castsAsItPrints(q, part) }):
		return rewrite.Declined("concat prints a part of the pattern in another way than a cast to text would")
	}
	for _, call := range slices.Backward(calls) {
		var joined *pg.Node
		for _, part := range call.GetFuncCall().Args {
			isString := part.GetAConst().GetSval() != nil
			if part.GetParamRef() != nil {
				part = q.Typed(part)
			}
			if part.GetTypeCast() == nil || q.TypeOf(part).OID != pgtype.TextOID {
				part = safeCast(part, "text")
			}
			if !isString {
				part = pgast.Coalesce(part, stringConstant(""))
			}
			if joined != nil {
				part = safeOp(joined, "||", part)
			}
			joined = part
		}
		pgast.Replace(call, joined)
	}
	return rewrite.Applied
}

// firstPart returns the literal with which a concat begins, if it has three parts or more, as '%', $1, '%' has.
// The first of two is most likely the value searched for, to which a rewrite must not be tied.
func firstPart(q *scope.Query, call *pg.Node) *pg.Node {
	args := call.GetFuncCall().Args
	if q.Function(args[0]) == "concat" {
		args = slices.Concat(args[0].GetFuncCall().Args, args[1:])
	}
	if len(args) < 3 {
		return pgast.True()
	}
	return args[0]
}

// castsAsItPrints is false of a char(n), whose cast drops its padding, and of a boolean, which prints as t.
func castsAsItPrints(q *scope.Query, part *pg.Node) bool {
	if name := q.Function(part); pgast.IsUntyped(part) || name == "concat" || name == "replace" {
		return true
	}
	family := q.TypeOf(part).Family
	return q.CanType(part) && (family == pgtype.TextOID || family == pgtype.NumericOID)
}
