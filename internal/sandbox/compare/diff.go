package compare

import (
	"fmt"
	"slices"
)

// Order says whether the order of rows is part of an answer.
type Order bool

// The two ways to compare rows. Duplicates count in both.
const (
	AnyOrder  Order = false
	SameOrder Order = true
)

// Diff describes the first difference between two answers, or returns "" if there is none.
func Diff(want, got Answer, order Order) string {
	if diff := DiffHeader(want, got); diff != "" {
		return diff
	}
	if want.Affected != got.Affected {
		return fmt.Sprintf("affected %d rows, want %d", got.Affected, want.Affected)
	}
	if diff := diffMultisets(want.Rows, got.Rows); diff != "" || order == AnyOrder {
		return diff
	}
	for i, row := range want.Rows {
		if !slices.Equal(row, got.Rows[i]) {
			return fmt.Sprintf("the order differs: row %d is %.300s, want %.300s", i+1, got.Rows[i], row)
		}
	}
	return ""
}

// DiffHeader is Diff for the errors and the columns alone.
func DiffHeader(want, got Answer) string {
	if (want.Err == nil) != (got.Err == nil) || want.SQLState() != got.SQLState() {
		return fmt.Sprintf("got %s, want %s", outcome(got), outcome(want))
	}
	if !slices.Equal(want.Columns, got.Columns) {
		return fmt.Sprintf("the columns are %v, want %v", got.Columns, want.Columns)
	}
	return ""
}

func outcome(a Answer) string {
	if a.Err != nil {
		return fmt.Sprintf("error %q", a.Err)
	}
	return "success"
}

func diffMultisets(want, got []Row) string {
	surplus := make(map[string]int, len(want))
	for _, row := range got {
		surplus[row.String()]++
	}
	for _, row := range want {
		surplus[row.String()]--
	}
	for _, row := range slices.Concat(want, got) {
		switch n := surplus[row.String()]; {
		case n < 0:
			return fmt.Sprintf("got %d rows, want %d: %d too few of %.300s", len(got), len(want), -n, row)
		case n > 0:
			return fmt.Sprintf("got %d rows, want %d: %d too many of %.300s", len(got), len(want), n, row)
		}
	}
	return ""
}
