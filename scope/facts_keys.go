package scope

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"
)

// InputHasKey reports whether no two rows of FROM and WHERE agree in exprs. NULLs agree,
// as under DISTINCT, but rows are left out of account in which one of skipNull is NULL.
func (q *Query) InputHasKey(exprs []*pg.Node, skipNull ...*pg.Node) bool {
	return q.agreeing(exprs, skipNull).sameRows(q.Sources())
}

// Identifies reports whether rows of FROM and WHERE that agree in exprs hold the same rows of sources.
func (q *Query) Identifies(exprs []*pg.Node, sources Sources) bool {
	return q.agreeing(exprs, nil).sameRows(sources)
}

// RowsHaveKey reports whether no two rows of q agree in exprs, after grouping and before DISTINCT and LIMIT.
func (q *Query) RowsHaveKey(exprs []*pg.Node) bool { return q.rowsHaveKey(q.agreeing(exprs, nil)) }

func (q *Query) rowsHaveKey(a *agreement) bool {
	switch {
	case !q.IsSelect() || q.ReturnsSets() || q.HasGroupingSets():
		return false
	case q.IsAggregated():
		return a.inAll(q.Select.GroupClause)
	}
	return a.sameRows(q.Sources())
}

// ResultHasKey is [Query.RowsHaveKey] after DISTINCT.
func (q *Query) ResultHasKey(exprs []*pg.Node) bool { return q.resultHasKey(q.agreeing(exprs, nil)) }

func (q *Query) resultHasKey(a *agreement) bool {
	if q.rowsHaveKey(a) {
		return true
	}
	if !q.IsDistinct() || q.ReturnsSets() || q.HasGroupingSets() {
		return false
	}
	if on := q.DistinctOn(); on != nil {
		return a.inAll(on)
	}
	return a.inAll(q.Outputs())
}

// Determines reports whether rows of FROM and WHERE that agree in exprs agree in others too.
func (q *Query) Determines(exprs []*pg.Node, others ...*pg.Node) bool {
	return !q.HasGroupingSets() && q.agreeing(exprs, nil).inAll(others)
}

// AtMostOneRow reports whether q yields one row or none, each time that it runs.
func (q *Query) AtMostOneRow() bool {
	return q.uniqueIn(make([]agreementKind, len(q.OutputNames())))
}

// ExactlyOneRow reports whether q always yields one row.
func (q *Query) ExactlyOneRow() bool {
	s := q.Select
	switch {
	case q.IsWrite() || q.IsSetOperation() || q.IsPaged() || q.ReturnsSets() || s.HavingClause != nil:
		return false
	case !q.IsSelect():
		return len(s.ValuesLists) == 1
	case q.IsAggregated():
		return q.IsTotal()
	}
	return len(q.Top().Conditions) == 0 && len(q.Regions()) == 1 &&
		!slices.ContainsFunc(q.Sources(), func(s *Source) bool { return s.Sub == nil || !s.Sub.ExactlyOneRow() })
}

// IsToOne reports whether the LEFT JOIN of r finds at most one match for each row.
func (r *Region) IsToOne() bool { return r.Sources.ArePinnedBy(r, r.Conditions) }

// ArePinnedBy reports whether at most one combination of rows of the sources
// meets conditions, given a row of every other source. region holds the sources.
func (list Sources) ArePinnedBy(region *Region, conditions []*pg.Node) bool {
	a := newAgreement(region, conditions)
	for _, s := range region.owner.Sources().Without(list...) {
		a.rows[s] = true
	}
	a.close()
	return a.sameRows(list)
}

type agreementKind byte

const (
	mayDiffer agreementKind = iota
	agrees
	agreesNotNull
)

// uniqueIn reports whether two rows of q whose outputs agree as given are one row.
func (q *Query) uniqueIn(outputs []agreementKind) bool {
	known, question := q.derived(), string(outputs)
	answer, ok := known.unique[question]
	if !ok {
		answer = q.workOutUniqueIn(outputs) || !q.KeepsTies() && q.Within(q.Select.LimitCount, 0, 1)
		if known.unique == nil {
			known.unique = map[string]bool{}
		}
		known.unique[question] = answer
	}
	return answer
}

func (q *Query) workOutUniqueIn(outputs []agreementKind) bool {
	if q.IsSetOperation() {
		return !q.Select.All && len(outputs) > 0 && !slices.Contains(outputs, mayDiffer)
	}
	var exprs, notNull []*pg.Node
	for i, expr := range q.Outputs() {
		if outputs[i] != mayDiffer {
			exprs = append(exprs, expr)
		}
		if outputs[i] == agreesNotNull {
			notNull = append(notNull, expr)
		}
	}
	return q.resultHasKey(q.agreeing(exprs, notNull))
}
