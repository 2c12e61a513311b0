package scope

import (
	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

// Walk builds a recursive query that yields the row of first, and then that of next for each row before, until there is none.
// Both are queries of at most one row, with outputs of the same names. next reads the row before under the alias that it is given.
func (q *Query) Walk(first *pg.SelectStmt, next func(before string) *pg.SelectStmt) *pg.SelectStmt {
	name, names := q.cteNames.fresh("walk"), NameOutputs(first)
	read := func(alias string) *pg.Node {
		item := &pg.RangeVar{Relname: name, Inh: true, Relpersistence: "p", Alias: &pg.Alias{Aliasname: alias}, Location: -1}
		return &pg.Node{Node: &pg.Node_RangeVar{RangeVar: item}}
	}
	selectFrom := func(alias string, from ...*pg.Node) *pg.SelectStmt {
		s := pgast.Select(nil, from, nil)
		for _, name := range names {
			s.TargetList = append(s.TargetList, pgast.Target(name, pgast.Column(alias, name)))
		}
		return s
	}
	before, after, all := q.NewAlias("before"), q.NewAlias("after"), q.NewAlias("walked")
	step := selectFrom(after, read(before), pgast.Derived(next(before), after, true))
	cte := &pg.CommonTableExpr{
		Ctename: name, Ctematerialized: pg.CTEMaterialize_CTEMaterializeDefault, Ctequery: pgast.SelectNode(pgast.UnionAll(first, step)),
	}
	walk := selectFrom(all, read(all))
	walk.WithClause = &pg.WithClause{Ctes: []*pg.Node{{Node: &pg.Node_CommonTableExpr{CommonTableExpr: cte}}}, Recursive: true}
	q.recursive = true
	return walk
}
