package trait

import pg "github.com/pganalyze/pg_query_go/v5"

// IsValue reports whether expr is a literal or a bind parameter, cast or not.
func IsValue(expr *pg.Node) bool {
	if cast := expr.GetTypeCast(); cast != nil {
		expr = cast.Arg
	}
	return expr.GetAConst() != nil || expr.GetParamRef() != nil
}
