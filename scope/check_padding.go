package scope

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"
)

// seesPadding reports whether expr would be computed from the NULLs that an outer join puts in the place of a row.
func (v *surveyor) seesPadding(q *Query, expr *pg.Node, at site) (sees bool) {
	v.eachColumn(q, expr, func(leaf *Source, name string) {
		var isNull func(Column) bool
		switch z := v.zones[leaf]; {
		case sees || z == nil:
			return
		case z.parent != nil && !z.contains(at.zone):
			isNull = v.absence(q, func(s *Source, _ string) bool { return z.contains(v.zones[s]) })
		case v.handsOnPadding(leaf, name):
			isNull = v.absence(q, func(s *Source, other string) bool { return s == leaf && other == name })
		default:
			return
		}
		sees = !q.propagates(expr, isNull) && !slices.ContainsFunc(at.proven, func(condition *pg.Node) bool { return q.rejects(condition, isNull) })
	})
	return sees
}

// handsOnPadding reports whether a column of a leaf may hold the NULLs of an outer join within it.
func (v *surveyor) handsOnPadding(leaf *Source, name string) bool {
	body := leaf.query()
	if body == nil {
		return false
	}
	key := plannedOutput{query: body, name: name}
	padded, known := v.padded[key]
	if known {
		return padded
	}
	v.padded[key] = false // a recursive CTE comes back here
	for _, branch := range body.allLeaves() {
		if i, outputs := body.OutputIndex(name), branch.Outputs(); i >= 0 && i < len(outputs) {
			b := v.block(branch)
			v.eachColumn(branch, outputs[i], func(s *Source, name string) {
				z := v.zones[s]
				padded = padded || z != nil && z.block == b && (z.parent != nil || v.handsOnPadding(s, name))
			})
		}
	}
	v.padded[key] = padded
	return padded
}

// absence tells which columns of q are NULL when some columns of leaves are.
func (v *surveyor) absence(q *Query, isAbsent func(*Source, string) bool) func(Column) bool {
	return func(column Column) bool {
		s, output := v.mergedOutput(q, column)
		return isAbsent(s, column.Name) || output != nil && v.spend() && s.query().propagates(output, v.absence(s.query(), isAbsent))
	}
}
