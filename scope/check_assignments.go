package scope

import (
	"slices"

	"github.com/jackc/pgx/v5/pgtype"
	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/catalog"
	"github.com/pgflat/pgflat/pgast"
)

// A write casts each value to the type of its column. That happens last, for the rows that are written, unless the
// value is a constant: then the server does it while it plans, even for no row. Dropping a DISTINCT can make it one.

// assignment is a value that a write stores, and the level that computes it.
type assignment struct {
	mark  mark
	owner *Query
	value *pg.Node
}

func (v *surveyor) assignments(q *Query) {
	for _, a := range q.riskyAssignments() {
		if v.isConstant(a.owner, a.value) {
			v.hazards = append(v.hazards, hazard{origin: a.mark, shape: a.mark, constant: true})
		}
	}
}

// riskyAssignments returns those whose cast can fail, and whose expression the server sees.
func (q *Query) riskyAssignments() (risky []assignment) {
	w, ok := asWrite(q.written)
	if !ok {
		return nil
	}
	table := q.facts.Table(relationName(w.table))
	add := func(clause string, position int, owner *Query, value *pg.Node, to catalog.ValueType) {
		if !owner.assignsSafely(value, to) {
			risky = append(risky, assignment{mark(w.table.Location).withText(clause).with(uint64(position)), owner, value})
		}
	}
	for i, item := range slices.Concat(q.written.GetUpdateStmt().GetTargetList(), w.conflict.GetTargetList()) {
		add("SET", i, q, item.GetResTarget().Val, targetType(table, item.GetResTarget()))
	}
	for _, rows := range q.Children() {
		if rows.body != w.inserted || !rows.IsPlain() || len(rows.CTEs()) > 0 {
			continue
		}
		for i, output := range rows.Outputs() {
			add("INSERT", i, rows, output, insertedType(table, q.written.GetInsertStmt().Cols, i))
		}
	}
	return risky
}

func insertedType(table *catalog.Table, named []*pg.Node, position int) catalog.ValueType {
	switch {
	case position < len(named):
		return targetType(table, named[position].GetResTarget())
	case table != nil && position < len(table.Columns):
		return table.Columns[position].Type
	}
	return unknownType
}

func targetType(table *catalog.Table, target *pg.ResTarget) catalog.ValueType {
	if table == nil || len(target.Indirection) > 0 || table.Column(target.Name) == nil {
		return unknownType
	}
	return table.Column(target.Name).Type
}

// assignsSafely is false for a domain, and for a type with a length or precision. A literal of any other is read as the statement is parsed.
func (q *Query) assignsSafely(value *pg.Node, to catalog.ValueType) bool {
	from := q.typeOfOperand(value)
	return to.Name() != "" && to.Modifier == -1 && (pgast.IsUntyped(value) || to.Family == pgtype.TextOID || to.OID == from.OID ||
		isInteger(from) && (to.OID == pgtype.Int8OID || to.OID == pgtype.NumericOID))
}
