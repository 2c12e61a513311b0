package rewriter

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

// laterKeywords begin calls of a syntax of their own from PostgreSQL 17 on. The printer drops their quotes.
var laterKeywords = []string{"json", "json_exists", "json_query", "json_scalar", "json_serialize", "json_table", "json_value", "merge_action"}

// dependsOnVersion reports whether a server might not read a word of the statement, as written or as printed, as the parser does.
func (s *Statement) dependsOnVersion() bool {
	return pgast.Contains(s.tree, func(n *pg.Node) bool {
		call := n.GetFuncCall()
		if call == nil {
			return false
		}
		name := pgast.BuiltinName(call.Funcname)
		if name == "system_user" { // before 16, it is a name like any other
			return call.Funcformat == pg.CoercionForm_COERCE_SQL_SYNTAX
		}
		return len(call.Funcname) == 1 && slices.Contains(laterKeywords, name) && call.Location >= 0 && s.sql[call.Location]|' ' != name[0]
	})
}
