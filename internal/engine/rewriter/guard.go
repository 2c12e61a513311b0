package rewriter

import (
	"cmp"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/internal/engine/pgcatalog"
	"github.com/pgflat/pgflat/internal/text/scan"
	"github.com/pgflat/pgflat/pgast"
)

// guardPlace says where a statement can take its guard.
//
// An OFFSET is computed before the first row under any plan, even one that is known to be empty. Beside a LIMIT,
// one that is no constant would change the plan, so there it goes on a level of its own.
type guardPlace uint8

const (
	nowhere guardPlace = iota
	inOffset
	aroundPage
	inCondition
)

func guardPlaceOf(tree *pg.Node) guardPlace {
	isPaged := func(s *pg.SelectStmt) bool { return s.LimitCount != nil || s.LimitOffset != nil }
	query, inserted := tree.GetSelectStmt(), tree.GetInsertStmt().GetSelectStmt().GetSelectStmt()
	condition := tree.GetUpdateStmt().GetWhereClause()
	if condition == nil {
		condition = tree.GetDeleteStmt().GetWhereClause()
	}
	switch {
	case query != nil && !isPaged(query), inserted != nil && !isPaged(inserted) && inserted.ValuesLists == nil:
		return inOffset
	case query != nil && !pgast.Contains(tree, isWrite):
		return aroundPage
	case tree.GetUpdateStmt() != nil || tree.GetDeleteStmt() != nil:
		if condition.GetCurrentOfExpr() == nil && condition.GetAConst() == nil {
			return inCondition
		}
	}
	return nowhere
}

func isWrite(n *pg.Node) bool {
	return n.GetInsertStmt() != nil || n.GetUpdateStmt() != nil || n.GetDeleteStmt() != nil
}

// guardable finds what a rewritten tree rests on, by running the rules again on fewer facts. So no rule
// has to declare it. A statement with no place for a guard gets the rewrite that needs none.
func (s *Statement) guardable(tree *pg.Node, in Input, values *values, result *Result) (*pg.Node, error) {
	result.guardPlace, result.Reliance = guardPlaceOf(tree), pgcatalog.OnTables
	if in.Facts.HasForeignKeys() {
		result.Reliance = pgcatalog.OnForeignKeys
	}
	for fewer := pgcatalog.OnNames; fewer < result.Reliance; fewer++ {
		plainer, asked := Result{}, values.fork()
		other, err := s.transform(in.Rules, in.Facts.Limited(fewer), asked, &plainer)
		same := pgast.Equal(tree, other)
		if values.err = cmp.Or(values.err, asked.err); !same && result.guardPlace != nowhere {
			continue
		}
		*values, result.Reliance = *asked, fewer
		if !same {
			*result, tree = plainer, other
		}
		if tree == nil {
			return nil, err
		}
	}
	named := columnNames(s.tree)
	for name := range columnNames(tree) {
		result.SpellsOut = result.SpellsOut || !named[name]
	}
	return tree, nil
}

func columnNames(tree *pg.Node) map[string]bool {
	names := map[string]bool{"": true}
	pgast.Walk(tree, func(n *pg.Node) bool {
		if fields := n.GetColumnRef().GetFields(); len(fields) > 0 {
			names[fields[len(fields)-1].GetString_().GetSval()] = true
		}
		return true
	})
	return names
}

// Guarded adds a guard, from [pgcatalog.Stamp.Guard], to a text that was filled from r's template.
func (r *Result) Guarded(sql, guard string) string {
	if r.Reliance == pgcatalog.OnNames {
		return sql
	}
	o := scan.OutlineOf(sql)
	head, tail := sql[:o.Tail], sql[o.Tail:]
	if o.Tail < o.Body.End {
		head, tail = head[:len(head)-1], " "+tail
	}
	switch {
	case r.guardPlace == inOffset:
		return head + " OFFSET " + guard + tail
	case r.guardPlace == aroundPage:
		return head[:o.Body.Start] + "SELECT * FROM (" + head[o.Body.Start:] + ") pgflat OFFSET " + guard + tail
	case o.Condition == 0:
		return head + " WHERE " + guard + " = 0" + tail
	}
	return head[:o.Condition] + " (" + head[o.Condition+1:] + ") AND " + guard + " = 0" + tail
}
