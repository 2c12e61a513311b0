package scope

import pg "github.com/pganalyze/pg_query_go/v5"

// Origin follows a plain column down through subqueries, and returns the table that it comes from
// and its name there. The source is nil when it is computed or mixes several.
func (q *Query) Origin(expr *pg.Node) (*Source, string) {
	column, ok := AsColumn(expr)
	s := q.Source(column.Source)
	switch {
	case !ok || s == nil:
		return nil, ""
	case s.Table != nil:
		return s, column.Name
	case s.body() == nil || s.body().HasGroupingSets():
		return nil, ""
	}
	return s.body().Origin(s.body().Output(column.Name))
}

// Describe names the table column behind expr for a message, as in orders.customer_id. It is "" when there is none.
func (q *Query) Describe(expr *pg.Node) string {
	if s, name := q.Origin(expr); s != nil {
		return s.Table.Name + "." + name
	}
	return ""
}
