package reshape

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/scope"
)

const notAlike = "a view, CTE or subquery would be read more often, and might not give the same rows"

// rereadsAlike reports whether a second copy of FROM items and conditions of q is sure to give the same rows.
func rereadsAlike(q *scope.Query, from []*pg.Node, conditions ...*pg.Node) bool {
	nodes := slices.Concat(from, conditions)
	held := map[*pg.SelectStmt]bool{}
	pgast.WalkAll(nodes, func(n *pg.Node) bool {
		held[n.GetSelectStmt()] = true
		return n.GetSelectStmt() == nil
	})
	return q.IsRepeatable(nodes...) && !slices.ContainsFunc(q.Children(), func(child *scope.Query) bool { return held[child.Select] && child.ChoosesFreely() })
}
