package differential

import (
	"slices"

	"github.com/pgflat/pgflat/internal/sandbox/compare"
	"github.com/pgflat/pgflat/internal/text/script"
)

// distance grades a difference. Only one that is at least as great can excuse another.
type distance int

const (
	identical distance = iota
	otherOrder
	otherRows
	otherCount
	otherHeader
)

func distanceOf(s script.Statement, want, got compare.Answer) distance {
	switch {
	case compare.DiffHeader(want, got) != "":
		return otherHeader
	case len(want.Rows) != len(got.Rows) || want.Affected != got.Affected:
		return otherCount
	case compare.Diff(want, got, compare.AnyOrder) != "":
		return otherRows
	case Diff(s, want, got) != "":
		return otherOrder
	}
	return identical
}

// excuses reports whether another answer of the original strays from want in every way that got does.
// So random() in one column excuses neither a wrong value in the next, nor being called once too often.
func excuses(s script.Statement, want, other, got compare.Answer) bool {
	apart, otherApart := distanceOf(s, want, got), distanceOf(s, want, other)
	if apart != otherRows || otherApart != otherRows {
		return otherApart >= apart
	}
	for i := range want.Columns {
		values := sortedColumn(want, i)
		if slices.Equal(values, sortedColumn(other, i)) && !slices.Equal(values, sortedColumn(got, i)) {
			return false
		}
		for j := range i {
			if areTwins(want, i, j) && areTwins(other, i, j) && !areTwins(got, i, j) {
				return false
			}
		}
	}
	return true
}

func sortedColumn(answer compare.Answer, column int) []string {
	values := make([]string, len(answer.Rows))
	for i, row := range answer.Rows {
		values[i] = row[column]
	}
	slices.Sort(values)
	return values
}

func areTwins(answer compare.Answer, i, j int) bool {
	return !slices.ContainsFunc(answer.Rows, func(row compare.Row) bool { return row[i] != row[j] })
}
