package stats

import (
	"cmp"
	"slices"

	"github.com/pgflat/pgflat/internal/ledger/callstats"
)

// NPlusOne is a query that one line of the program runs many times, with
// different keys, within a transaction or a request marked by [MarkRequest].
type NPlusOne struct {
	SQL string `json:"sql"`
	// Batched is one query that takes all the keys as an array.
	Batched string `json:"batched"`
	// Calls is the most that one transaction or request made.
	Calls uint64 `json:"calls"`
	// Occurrences counts the transactions and requests that held the loop.
	Occurrences uint64 `json:"occurrences"`
	// Within is "transaction" or "request", where the loop was first seen.
	Within string `json:"within"`
	// Function, File and Line locate the call, past the frames of ORMs and of
	// generated code.
	Function string `json:"function"`
	File     string `json:"file"`
	Line     int    `json:"line"`
}

func loopsOf(findings []callstats.Finding) []NPlusOne {
	all := make([]NPlusOne, 0, len(findings))
	for _, f := range findings {
		all = append(all, NPlusOne{
			SQL: f.SQL, Batched: f.Batched, Calls: f.Calls, Occurrences: f.Occurrences, Within: f.Within,
			Function: f.Caller.Function, File: f.Caller.File, Line: f.Caller.Line,
		})
	}
	slices.SortFunc(all, func(a, b NPlusOne) int {
		return cmp.Or(cmp.Compare(b.Calls, a.Calls), cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line), cmp.Compare(a.SQL, b.SQL))
	})
	return all
}
