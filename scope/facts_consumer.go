package scope

import (
	"slices"

	"github.com/pgflat/pgflat/pgast"
)

// UsedOutputs reports, for each column of q, whether its consumer reads it.
func (q *Query) UsedOutputs() []bool {
	used := make([]bool, len(q.OutputNames()))
	if q.Role == Exists {
		return used
	}
	everything := q.Role != Derived && q.Role != CTE
	for _, reader := range q.Readers() {
		for _, reference := range reader.References() {
			if i := q.OutputIndex(reference.Name); i >= 0 {
				used[i] = true
			} else {
				everything = true
			}
		}
	}
	if everything {
		return slices.Repeat([]bool{true}, len(used))
	}
	return used
}

// duplicatesMatter reports whether the consumer of q could tell how often a row occurs.
func (q *Query) duplicatesMatter() bool {
	switch q.Role {
	case Exists, Compared:
		return false
	case Derived, Branch:
		return q.Parent.InputDuplicatesMatter()
	default:
		return true
	}
}

// InputDuplicatesMatter reports whether it could change the answer how often a row comes out of FROM and WHERE.
func (q *Query) InputDuplicatesMatter() bool {
	switch {
	case q.IsWrite() || q.IsFrozen():
		return true
	case q.IsSetOperation() && !q.Select.All:
		return false
	case q.IsSetOperation() && !q.IsUnionAll():
		return true
	case q.IsAggregated():
		return slices.ContainsFunc(q.Aggregates(), func(call Expression) bool { return !q.IgnoresDuplicates(call.Node) })
	case q.HasWindows():
		return true
	case q.IsDistinct():
		return false
	}
	firstOnly := q.Select.LimitOffset == nil && !q.KeepsTies() && q.Within(q.Select.LimitCount, 0, 1)
	return !firstOnly && (q.IsPaged() || q.duplicatesMatter())
}

// IsOnlyCounted reports whether the consumer of q reads none of its columns.
func (q *Query) IsOnlyCounted() bool {
	return q.Role == Exists || (q.Role == Derived || q.Role == CTE) && len(Sources(q.Readers()).References()) == 0
}

// IsComparedAsDistinct reports whether q is read by an IN, ANY or ALL that takes for equal all that a DISTINCT in q does.
// One of text does not, if the outputs are citext.
func (q *Query) IsComparedAsDistinct() bool {
	operands := pgast.Fields(q.holder.GetSubLink().GetTestexpr())
	for i, operand := range operands {
		if t := q.OutputType(i); t.Name() == "" && !t.Exact && (t.Family == 0 || t.Family != q.Parent.TypeOf(operand).Family) {
			return false
		}
	}
	return q.Role == Compared
}
