package scope

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

// PrependFence is [Query.AddFence] for a query that reads no CTE, and that the other CTEs of q may read.
func (q *Query) PrependFence(want string, s *pg.SelectStmt) string {
	name := q.cteNames.fresh(want)
	cte := &pg.Node{Node: &pg.Node_CommonTableExpr{CommonTableExpr: &pg.CommonTableExpr{
		Ctename: name, Ctematerialized: pg.CTEMaterialize_CTEMaterializeAlways, Ctequery: pgast.SelectNode(s), Location: -1,
	}}}
	with := q.Select.WithClause
	q.Select.WithClause = &pg.WithClause{Ctes: slices.Concat([]*pg.Node{cte}, with.GetCtes()), Recursive: with.GetRecursive()}
	return name
}
