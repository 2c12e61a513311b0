package scope

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

const excluded = "excluded"

// write is what INSERT, UPDATE and DELETE have in common.
type write struct {
	table     *pg.RangeVar
	with      **pg.WithClause
	returning *[]*pg.Node
	from      []*pg.Node
	// exprs are SET and WHERE, or those of ON CONFLICT.
	exprs    []*pg.Node
	inserted *pg.Node
	conflict *pg.OnConflictClause
}

func asWrite(n *pg.Node) (write, bool) {
	switch content := n.GetNode().(type) {
	case *pg.Node_InsertStmt:
		s, conflict := content.InsertStmt, content.InsertStmt.OnConflictClause
		exprs := slices.Concat(s.Cols, conflict.GetTargetList(), []*pg.Node{conflict.GetWhereClause()})
		return write{s.Relation, &s.WithClause, &s.ReturningList, nil, exprs, s.SelectStmt, conflict}, true
	case *pg.Node_UpdateStmt:
		s := content.UpdateStmt
		exprs := slices.Concat(s.TargetList, []*pg.Node{s.WhereClause})
		return write{s.Relation, &s.WithClause, &s.ReturningList, s.FromClause, exprs, nil, nil}, true
	case *pg.Node_DeleteStmt:
		s := content.DeleteStmt
		return write{s.Relation, &s.WithClause, &s.ReturningList, s.UsingClause, []*pg.Node{s.WhereClause}, nil, nil}, true
	}
	return write{}, false
}

// asSelect lays a write out as a SELECT over the same nodes, so that names resolve through it.
// Its table is left out: there are no facts about rows that are being changed.
func (w write) asSelect() *pg.SelectStmt {
	s := pgast.Select(*w.returning, w.from, pg.MakeListNode(w.exprs))
	s.WithClause = *w.with
	return s
}

func (b *binder) write(w write, outer *namespace) (outputs []visibleColumn) {
	b.writes++
	ns := &namespace{outer: outer, level: &pg.SelectStmt{}}
	b.writeLevels[w.table] = ns.level
	name := aliasOfRelation(w.table)
	target := b.table(w.table, ns)
	b.with(*w.with, ns)
	if w.inserted != nil {
		b.body(w.inserted, ns)
	}
	ns.visible = b.fromList(w.from, ns, target)
	*w.returning, outputs = b.targets(*w.returning, ns)
	if w.conflict != nil {
		// The conflict target is left as written, and may name the table.
		if name != aliasOfRelation(w.table) {
			b.fail("ON CONFLICT on a table that is named twice")
		}
		proposed := visibleRelation{name: excluded, alias: excluded, columns: slices.Clone(target.columns)}
		for i, column := range proposed.columns {
			proposed.columns[i].from = []Column{{excluded, column.name}}
		}
		ns.relations = append(slices.Clip(ns.relations), proposed)
	}
	b.exprs(ns, w.exprs...)
	return outputs
}
