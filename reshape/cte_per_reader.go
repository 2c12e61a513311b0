package reshape

import (
	"slices"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// The server computes a CTE with several readers in full, and knows nothing of its rows. A copy takes its reader's conditions.
//
//	WITH c AS (...) SELECT ... FROM c a, c b WHERE a.year = 1 AND b.year = 2  =>  SELECT ... FROM (...) a, (...) b WHERE a.year = 1 AND b.year = 2
var ctePerReader = rewrite.Rule{
	Name:        "cte-per-reader",
	Doc:         "Gives each reader of a shared CTE its own copy, in which the reader's conditions narrow what is computed, and drops the UNION ALL branches that they rule out.",
	Needs:       "which relations are tables",
	Triggers:    rewrite.With,
	Stage:       rewrite.Last,
	CanBackfire: true,
	NeedsTrial:  true,
	Apply:       func(q *scope.Query) rewrite.Outcome { return firstOf(q, copyWantedBranches, copyWholeUnions) },
}

func copyWantedBranches(q *scope.Query) rewrite.Outcome {
	return rewrite.First(q.CTEs(), func(cte *scope.Query) rewrite.Outcome { return copyForReaders(q, cte, true) })
}

// copyWholeUnions serves where the engine took a dropped branch for a lost guard. Its candidate is a reader, so it is tried apart.
func copyWholeUnions(q *scope.Query) rewrite.Outcome {
	for _, cte := range q.CTEs() {
		if cte.IsUnionAll() && cte.IsShared() &&
			rewrite.First(cte.Readers()[:1], func(*scope.Source) rewrite.Outcome { return copyForReaders(q, cte, false) }) == rewrite.Applied {
			return rewrite.Applied
		}
	}
	return rewrite.NoMatch
}

// mostCopiedNodes bounds what the copies of one CTE add to a statement.
const mostCopiedNodes = 20_000

func copyForReaders(q, cte *scope.Query, dropsBranches bool) rewrite.Outcome {
	if !cte.IsShared() {
		return rewrite.NoMatch
	}
	readers := cte.Readers()
	page := pageBesideTotals(readers)
	if !cte.Reaches(readsKnownTable) || cte.IsFence() || cte.IsWrite() || cte.IsFrozen() ||
		len(readers)*pgast.Size(cte.Node()) > mostCopiedNodes ||
		slices.ContainsFunc(readers, func(s *scope.Source) bool {
			return s.Owner.IsFrozen() || s.Owner.ShowsOrderOf(scope.Sources{s}) || s != page && !wantsFewRows(s, cte)
		}) {
		return rewrite.NoMatch
	}
	switch {
	case readsView(cte):
		return rewrite.Declined(notRepeatable)
	case cte.Reaches((*scope.Query).ChoosesFreely):
		return rewrite.Declined("two copies of the CTE might not yield the same rows")
	}
	cte.InlineCopies(dropsBranches)
	q.DropCTE(cte)
	return rewrite.Applied
}

// readsKnownTable is false without the catalog, when any table may be a view.
func readsKnownTable(q *scope.Query) bool {
	return slices.ContainsFunc(q.Sources(), func(s *scope.Source) bool { return s.Table != nil }) || slices.ContainsFunc(q.Children(), readsKnownTable)
}

// pageBesideTotals returns the reader that takes a page of the CTE alone, if all others only count its rows.
func pageBesideTotals(readers []*scope.Source) *scope.Source {
	reading := slices.DeleteFunc(slices.Clone(readers), func(s *scope.Source) bool { return len(s.References()) == 0 })
	if len(reading) != 1 || len(reading[0].Owner.Sources()) > 1 || !reading[0].Owner.KeepsRows() || reading[0].Owner.Select.LimitCount == nil {
		return nil
	}
	return reading[0]
}

// wantsFewRows reports whether a reader needs no column of the CTE, or has a condition that could be checked within it.
func wantsFewRows(reader *scope.Source, cte *scope.Query) bool {
	if reader.Owner.Role == scope.Compared && cte.IsPlain() || len(reader.References()) == 0 && cte.KeepsRows() && !cte.IsPaged() {
		return true
	}
	return reader.References().Any(func(ref scope.Reference) bool { return ref.Region == reader.Region && isKnownEarly(cte, ref.Name) })
}

// isKnownEarly reports whether an output of cte is there before its rows are grouped.
func isKnownEarly(cte *scope.Query, name string) bool {
	i := cte.OutputIndex(name)
	return i >= 0 && cte.IsPerRow(pgast.FirstBranch(cte.Select).TargetList[i].GetResTarget().Val)
}
