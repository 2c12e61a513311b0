package scope

import (
	"cmp"
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

// Enclose builds SELECT ... FROM from WHERE where, to stand under alias in the place of sources. What is read of
// them outside from, where and alsoInside becomes its outputs, and is read from alias. Only a table's row may be read as a whole.
func (q *Query) Enclose(sources Sources, alias string, from []*pg.Node, where *pg.Node, alsoInside ...*pg.Node) *pg.SelectStmt {
	inside := map[*pg.Node]bool{}
	pgast.WalkAll(slices.Concat(from, alsoInside, []*pg.Node{where}), func(n *pg.Node) bool {
		inside[n] = true
		return n.GetColumnRef() == nil
	})
	s, taken, names := pgast.Select(nil, from, where), nameSet{}, map[Column]string{}
	outside := slices.DeleteFunc(sources.References(), func(ref Reference) bool { return inside[ref.Expr] })
	for _, ref := range outside {
		if names[ref.Column] == "" {
			names[ref.Column] = taken.fresh(cmp.Or(ref.Name, ref.Source))
			value := pgast.Clone(ref.Expr)
			if ref.Name == "" {
				value = pgast.Coalesce(value) // alone in a select list, the row would be spread into its columns
			}
			s.TargetList = append(s.TargetList, pgast.Target(names[ref.Column], value))
		}
	}
	// A subquery has no primary key that would excuse a column from GROUP BY, so those that were excused join it.
	var excused []*pg.Node
	for _, ref := range outside {
		if q.IsGrouped() && !ref.IsBeforeGrouping() && q.groupsByPrimaryKey(ref.Source) && !q.IsInAggregate(ref.Expr) {
			excused = append(excused, pgast.Column(alias, names[ref.Column]))
		}
	}
	for _, ref := range outside {
		ref.Redirect(Column{alias, names[ref.Column]})
	}
	for _, column := range excused {
		if !q.Among(column, q.Select.GroupClause) {
			q.Select.GroupClause = append(q.Select.GroupClause, column)
		}
	}
	return s
}

func (q *Query) groupsByPrimaryKey(alias string) bool {
	s := q.Source(alias)
	return s.Table != nil && len(s.Table.PrimaryKey) > 0 &&
		!slices.ContainsFunc(s.Table.PrimaryKey, func(name string) bool { return !q.Among(s.Column(name), q.Select.GroupClause) })
}

// LeansOnPrimaryKey reports whether q outputs a column that is not in its GROUP BY, and that could not be put there.
func (q *Query) LeansOnPrimaryKey() bool {
	return q.IsGrouped() && q.Sources().References().Any(func(ref Reference) bool {
		return !ref.IsBeforeGrouping() && q.groupsByPrimaryKey(ref.Source) && !q.IsInAggregate(ref.Expr) && !q.Among(ref.Expr, q.Select.GroupClause) &&
			(q.TypeOf(ref.Expr).Family == 0 || !q.Determines(q.Select.GroupClause, ref.Expr))
	})
}

// NameOutputs makes the names of the outputs of s unique, as a subquery in FROM needs them, and returns them.
func NameOutputs(s *pg.SelectStmt) []string {
	var names []string
	taken := nameSet{}
	for _, item := range pgast.FirstBranch(s).TargetList {
		target := item.GetResTarget()
		target.Name = taken.fresh(target.Name)
		names = append(names, target.Name)
	}
	return names
}
