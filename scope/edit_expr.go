package scope

import (
	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

// Copy returns a copy of n in which every FROM item and CTE has a new name, so that both can stand in the statement.
func (q *Query) Copy(n *pg.Node) *pg.Node { return q.copy(n) }

// CopyAll is [Query.Copy] for a list.
func (q *Query) CopyAll(nodes []*pg.Node) []*pg.Node {
	return q.copy(pg.MakeListNode(nodes)).GetList().Items
}

func (s *statement) copy(n *pg.Node) *pg.Node {
	n = pgast.Clone(n)
	if n.GetColumnRef() != nil {
		return n
	}
	aliases, ctes := Renaming{}, Renaming{}
	pgast.Walk(n, func(n *pg.Node) bool {
		if cte := n.GetCommonTableExpr(); cte != nil {
			ctes[cte.Ctename] = s.cteNames.fresh(cte.Ctename)
			cte.Ctename = ctes[cte.Ctename]
		} else if alias := aliasOf(n); alias != "" {
			aliases[alias] = s.aliases.fresh(alias)
			setAlias(n, aliases[alias])
		}
		return true
	})
	pgast.Walk(n, func(n *pg.Node) bool {
		if item := n.GetRangeVar(); item != nil && item.Schemaname == "" && ctes[item.Relname] != "" {
			renameRelation(item, ctes[item.Relname])
		}
		return len(ctes) > 0
	})
	aliases.Apply(n)
	return n
}

func setAlias(n *pg.Node, alias string) {
	switch content := n.Node.(type) {
	case *pg.Node_RangeVar:
		content.RangeVar.Alias = &pg.Alias{Aliasname: alias}
	case *pg.Node_RangeSubselect:
		content.RangeSubselect.Alias.Aliasname = alias
	case *pg.Node_RangeFunction:
		content.RangeFunction.Alias.Aliasname = alias
	}
}

// Apply makes nodes read the renamed sources.
func (r Renaming) Apply(nodes ...*pg.Node) {
	pgast.WalkAll(nodes, func(n *pg.Node) bool {
		column, ok := asReference(n)
		if alias := r[column.Source]; ok && alias != "" {
			n.GetColumnRef().Fields[0] = pg.MakeStrNode(alias)
		}
		return !ok && len(r) > 0
	})
}

// NewAlias returns a name like want that no FROM item has.
func (q *Query) NewAlias(want string) string { return q.aliases.fresh(want) }

// Substitute puts a copy of expr, with its type settled, in the place of the reference.
func (q *Query) Substitute(r Reference, expr *pg.Node) {
	if column, ok := AsColumn(expr); ok {
		setColumn(r.Expr, column)
		markFromStar(r.Expr, isFromStar(r.Expr) && isFromStar(expr))
		return
	}
	pgast.Replace(r.Expr, q.Typed(expr))
}

// Redirect makes the reference read another column. If a star stood for the one, it may stand for the other.
func (r Reference) Redirect(column Column) { setColumn(r.Expr, column) }

// Expose makes expr a column of s, unless it is one already, and returns the name of that column.
func (q *Query) Expose(s *pg.SelectStmt, expr *pg.Node) string {
	taken := nameSet{}
	for _, item := range s.TargetList {
		target := item.GetResTarget()
		if q.Same(target.Val, expr) {
			return target.Name
		}
		taken.fresh(target.Name)
	}
	name := taken.fresh(pgast.OutputName(expr))
	s.TargetList = append(s.TargetList, pgast.Target(name, pgast.Take(expr)))
	return name
}

// ExposeOrder makes the keys of ORDER BY items columns of s, and returns the same order for a reader of s.
func (q *Query) ExposeOrder(s *pg.SelectStmt, alias string, items []*pg.Node) []*pg.Node {
	order := pgast.CloneAll(items)
	for _, key := range pgast.SortKeys(order) {
		pgast.Replace(key, pgast.Column(alias, q.Expose(s, q.Copy(key))))
	}
	return order
}

// Drop removes a condition, and returns it in a node of its own.
func Drop(condition *pg.Node) *pg.Node {
	taken := pgast.Take(condition)
	pgast.Replace(condition, pgast.True())
	return taken
}

// DropAll is [Drop] for several conditions.
func DropAll(conditions []*pg.Node) []*pg.Node {
	taken := make([]*pg.Node, len(conditions))
	for i, condition := range conditions {
		taken[i] = Drop(condition)
	}
	return taken
}
