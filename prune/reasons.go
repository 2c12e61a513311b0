package prune

import (
	"fmt"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/scope"
)

// adviseKey names a column that would make exprs a key, if only it were declared NOT NULL.
func adviseKey(q *scope.Query, exprs []*pg.Node, clause string) string {
	for _, expr := range exprs {
		if s, name := q.Origin(expr); s != nil && !s.IsNullable() && !s.DeclaresNotNull(name) && !q.IsAggregated() && q.InputHasKey(exprs, expr) {
			return fmt.Sprintf("%s is not declared NOT NULL, so this %s stays", q.Describe(expr), clause)
		}
	}
	return ""
}
