package scope

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

// Attach puts s LEFT JOIN item ON on in the place of s. Whatever could read s can then read item.
func (s *Source) Attach(item, on *pg.Node) {
	pgast.Replace(s.Node, pgast.LeftJoin(pgast.Take(s.Node), item, on))
}

// AddFence adds body to the WITH clause of q, to be computed once and by itself. It returns the name, which is like want.
func (q *Query) AddFence(want string, body *pg.SelectStmt) string {
	name := q.cteNames.fresh(want)
	cte := &pg.CommonTableExpr{Ctename: name, Ctematerialized: pg.CTEMaterialize_CTEMaterializeAlways, Ctequery: pgast.SelectNode(body), Location: -1}
	if q.Select.WithClause == nil {
		q.Select.WithClause = &pg.WithClause{}
	}
	q.Select.WithClause.Ctes = append(q.Select.WithClause.Ctes, &pg.Node{Node: &pg.Node_CommonTableExpr{CommonTableExpr: cte}})
	return name
}

// IsFence reports whether q is a CTE that is marked MATERIALIZED.
func (q *Query) IsFence() bool {
	return q.holder.GetCommonTableExpr().GetCtematerialized() == pg.CTEMaterialize_CTEMaterializeAlways
}

// IsShared reports whether q is a CTE that the server computes once for several readers.
func (q *Query) IsShared() bool { return len(q.Readers()) > 1 && q.isMaterialized() }

// ReadCTE builds the FROM item name AS alias.
func ReadCTE(name, alias string) *pg.Node {
	item := &pg.RangeVar{Relname: name, Inh: true, Relpersistence: "p", Location: -1}
	if alias != name {
		item.Alias = &pg.Alias{Aliasname: alias}
	}
	return &pg.Node{Node: &pg.Node_RangeVar{RangeVar: item}}
}

// InlineCopies puts a copy of the CTE q in the place of each reader. dropsBranches leaves out those of a UNION ALL that the reader rules out.
func (q *Query) InlineCopies(dropsBranches bool) {
	readers := q.Readers()
	bodies := make([]*pg.SelectStmt, len(readers))
	for i, reader := range readers {
		if bodies[i] = q.Select; !dropsBranches {
			continue
		}
		var branches []*pg.SelectStmt
		for _, branch := range reader.wantedBranches() {
			branches = append(branches, branch.Select)
		}
		if branches != nil {
			bodies[i] = pgast.UnionAll(branches...)
		}
	}
	for i, reader := range readers {
		body := q.Copy(pgast.SelectNode(bodies[i]))
		for column, name := range q.OutputNames() {
			pgast.FirstBranch(body.GetSelectStmt()).TargetList[column].GetResTarget().Name = name
		}
		reader.Inline()
		reader.Node.GetRangeSubselect().Subquery = body
	}
}

// Reaches reports whether q matches, or a CTE that it reads at any depth.
func (q *Query) Reaches(matches func(*Query) bool) bool {
	seen := map[*pg.Node]bool{}
	var reads func(level *Query) bool
	reads = func(level *Query) bool {
		return slices.ContainsFunc(level.Children(), reads) || slices.ContainsFunc(level.Sources(), func(s *Source) bool {
			if s.cte == nil || seen[s.cte.holder] {
				return false
			}
			seen[s.cte.holder] = true
			return matches(s.cte) || reads(s.cte)
		})
	}
	return matches(q) || reads(q)
}

// EncloseAllBut is [Query.Enclose] for all of FROM and all conditions but the waiting ones, which become the WHERE of q.
// The caller gives q a new FROM. What stands in untouched goes on reading the old sources.
func (q *Query) EncloseAllBut(alias string, waiting []*pg.Node, untouched ...*pg.Node) *pg.SelectStmt {
	sources := q.Sources()
	sources.References() // found before the conditions move
	where := pgast.And(DropAll(waiting)...)
	rows := q.Enclose(sources, alias, q.Select.FromClause, pgast.And(q.Select.WhereClause), untouched...)
	q.Select.WhereClause = where
	return rows
}
