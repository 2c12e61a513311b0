package scope

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

// agreement works out what else two joined rows have in common, once they agree in something.
type agreement struct {
	q   *Query
	top *Region
	// given are the conditions of top that may be relied on.
	given []*pg.Node
	exprs []*pg.Node
	// columns are equal in both rows, which is less than identical.
	columns, notNull map[Column]bool
	// rows are the sources that give both the same row, or none to either.
	rows map[*Source]bool
	// settled are the regions that are present in both rows or in neither.
	settled    map[*Region]bool
	equalities []pgast.Comparison
}

func newAgreement(top *Region, given []*pg.Node) *agreement {
	a := &agreement{
		q: top.owner, top: top, given: given,
		columns: map[Column]bool{}, rows: map[*Source]bool{}, settled: map[*Region]bool{},
	}
	a.settle(top, given)
	return a
}

func (q *Query) agreeing(exprs, notNull []*pg.Node) *agreement {
	a := newAgreement(q.Top(), q.Top().Conditions)
	for _, expr := range exprs {
		if column, ok := AsColumn(expr); ok {
			a.columns[column] = true
		} else {
			a.exprs = append(a.exprs, expr)
		}
	}
	if len(notNull) > 0 {
		a.notNull = map[Column]bool{}
	}
	for _, expr := range notNull {
		if column, ok := AsColumn(expr); ok {
			a.notNull[column] = true
			a.settleAround(q.Source(column.Source))
		}
	}
	a.close()
	return a
}

func (a *agreement) settle(region *Region, conditions []*pg.Node) {
	a.settled[region] = true
	for _, condition := range conditions {
		a.equalities = append(a.equalities, pgast.Equalities(condition)...)
	}
}

// settleAround uses the joins of a source that both rows are known to hold.
func (a *agreement) settleAround(s *Source) {
	if s == nil {
		return
	}
	for r := s.Region; !a.settled[r]; r = r.Parent {
		a.settle(r, r.Conditions)
	}
}

func (a *agreement) close() {
	for grown := true; grown; {
		grown = false
		for _, e := range a.equalities {
			if column, ok := AsColumn(e.Left); ok && !a.inColumn(column) && a.in(e.Right) && a.q.ComparesAsKey(e.Left, e.Right) {
				a.columns[column], grown = true, true
			}
		}
		for _, s := range a.top.Sources {
			if !a.rows[s] && a.identifies(s) {
				a.rows[s], grown = true, true
			}
		}
		for _, r := range a.q.Regions() {
			if !a.settled[r] && !r.Full && a.settled[r.Parent] && a.inInputsOf(r) {
				a.settle(r, r.Conditions)
				grown = true
			}
		}
	}
}

func (a *agreement) sameRows(sources Sources) bool {
	return !slices.ContainsFunc(sources, func(s *Source) bool { return !a.rows[s] })
}

func (a *agreement) inColumn(column Column) bool {
	s := a.q.Source(column.Source)
	return s == nil || a.rows[s] || a.columns[column] // an outer column is a constant
}

func (a *agreement) inAll(exprs []*pg.Node) bool {
	return !slices.ContainsFunc(exprs, func(expr *pg.Node) bool { return !a.in(expr) })
}

func (a *agreement) in(expr *pg.Node) bool {
	if column, ok := AsColumn(expr); ok {
		return a.inColumn(column)
	}
	if expr.GetAConst() != nil || expr.GetParamRef() != nil || a.q.Among(expr, a.exprs) {
		return true
	}
	return a.identicalIn(FreeColumns(expr)) && a.q.IsPerRow(expr) && a.q.IsRepeatable(expr)
}

// identicalIn is stricter than in: a function may tell 1.0 from 1.00.
func (a *agreement) identicalIn(columns []Column) bool {
	return !slices.ContainsFunc(columns, func(column Column) bool {
		s := a.q.Source(column.Source)
		return s != nil && !a.rows[s] && (!a.columns[column] || !a.q.TypeOf(column.Node()).Exact)
	})
}

// inInputsOf reports whether a LEFT JOIN looks for the same matches for both rows.
func (a *agreement) inInputsOf(r *Region) bool {
	inputs := slices.Clone(r.Conditions)
	for _, s := range r.Sources {
		if s.isLateral() {
			inputs = append(inputs, s.Node)
		}
	}
	return a.identicalIn(slices.DeleteFunc(FreeColumns(inputs...), r.Sources.Has)) && (!a.q.volatile || !slices.ContainsFunc(inputs, a.q.isVolatile))
}

func (a *agreement) identifies(s *Source) bool {
	if s.Table != nil {
		return slices.ContainsFunc(s.Table.Unique, func(key []string) bool {
			return !slices.ContainsFunc(key, func(name string) bool { return a.kindOf(s, name) != agreesNotNull })
		})
	}
	body := s.body()
	if body == nil || s.isLateral() && !a.identicalIn(FreeColumns(s.Node)) {
		return false
	}
	names := body.OutputNames()
	outputs := make([]agreementKind, len(names))
	for i, name := range names {
		outputs[i] = a.kindOf(s, name)
	}
	// Without a value that is never NULL, a row of NULLs looks like no row.
	return (a.settled[s.Region] || slices.Contains(outputs, agreesNotNull)) && body.uniqueIn(outputs)
}

func (a *agreement) kindOf(s *Source, name string) agreementKind {
	column := Column{s.Alias, name}
	switch {
	case !a.columns[column]:
		return mayDiffer
	case a.notNull[column] || s.notNullWhenPresent(name, a.top) || a.q.rejectsNull(a.given, column):
		return agreesNotNull
	}
	return agrees
}
