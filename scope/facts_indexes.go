package scope

import pg "github.com/pganalyze/pg_query_go/v5"

// IsIndexed reports whether expr is a column, here or in a subquery, that some index has among its keys.
// It tells whether a change is worth a trial, never whether it is sound.
func (q *Query) IsIndexed(expr *pg.Node) bool {
	s, name := q.Origin(expr)
	stored := s.tableColumn(name)
	return stored != nil && stored.Indexed
}
