package scope

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"
)

// OrderMatters reports whether the consumer of q could tell in which order its rows come.
func (q *Query) OrderMatters() bool {
	switch q.Role {
	case Exists, Compared, Scalar:
		return false
	case Derived, Branch:
		return q.Parent.inputOrderMatters()
	case CTE:
		return q.remember(columnQuestion{ask: askOrderMatters}, func() bool {
			return slices.ContainsFunc(q.Readers(), func(reader *Source) bool { return reader.Owner.inputOrderMatters() })
		})
	default:
		return true
	}
}

// inputOrderMatters reports whether it could change the answer in which order the rows come out of FROM.
func (q *Query) inputOrderMatters() bool {
	switch {
	case q.IsWrite() || q.IsFrozen() || q.consumesOrder():
		return true
	case q.IsTotal():
		return false
	case q.IsSorted() && q.IsSelect() && q.ResultHasKey(q.PlainSortKeys()):
		return false
	}
	return q.IsPaged() || q.OrderMatters()
}

// consumesOrder reports whether a value that q computes, or the choice of a row, depends on the order of its input.
func (q *Query) consumesOrder() bool {
	return q.HasWindows() || q.DistinctOn() != nil ||
		slices.ContainsFunc(q.Aggregates(), func(call Expression) bool { return !q.IgnoresOrder(call.Node) })
}

// PlainSortKeys returns the keys of ORDER BY up to the first with USING, whose idea of a tie is not known.
func (q *Query) PlainSortKeys() []*pg.Node {
	keys := q.SortKeys()
	if i := slices.IndexFunc(q.Select.SortClause, func(n *pg.Node) bool { return len(n.GetSortBy().UseOp) > 0 }); i >= 0 {
		return keys[:i]
	}
	return keys
}

// InheritsOrder reports whether the answer rests on the order in which a FROM item yields its rows.
func (q *Query) InheritsOrder() bool {
	sources := q.Sources()
	if len(sources) > 1 && !q.IsSorted() && !q.IsPaged() && !q.consumesOrder() {
		sources = slices.DeleteFunc(slices.Clone(sources), (*Source).sortsOnlyToPick)
	}
	return (!q.IsSorted() || q.consumesOrder() || slices.ContainsFunc(sources, (*Source).breaksTies)) && q.ShowsOrderOf(sources)
}

// sortsOnlyToPick reports whether s is a DISTINCT ON that is joined by its key to a table of parents. Its ORDER BY is
// there to pick each parent's row, and the order of the join is that of whichever side the server chooses to lead.
func (s *Source) sortsOnlyToPick() bool {
	sub := s.Sub
	return sub != nil && sub.DistinctOn() != nil && !sub.IsPaged() && slices.ContainsFunc(sub.OutputNames(), func(name string) bool {
		return sub.Among(sub.Output(name), sub.DistinctOn()) && slices.ContainsFunc(s.KeyEqualities(s.Region.Conditions, name), func(e KeyEquality) bool {
			return len(s.Owner.SourcesOf(e.Value)) > 0
		})
	})
}

// breaksTies reports whether s is sorted by the keys of its reader, and then by more. The server does not sort such rows again.
func (s *Source) breaksTies() bool {
	body, keys := s.body(), s.Owner.SortKeys()
	return body != nil && len(body.Select.SortClause) > len(keys) && slices.EqualFunc(keys, body.SortKeys()[:len(keys)], func(key, inner *pg.Node) bool {
		output := body.Output(s.ColumnOf(key))
		return output != nil && body.Same(output, inner)
	})
}

// ShowsOrderOf reports whether one of sources may be sorted, and its order could show, if only among the ties of a sort.
func (q *Query) ShowsOrderOf(sources Sources) bool {
	return slices.ContainsFunc(sources, (*Source).mayBeOrdered) && q.inputOrderMatters()
}

func (s *Source) mayBeOrdered() bool {
	if s.Table != nil {
		return !s.Table.Stored
	}
	if s.body() == nil {
		return s.Node.GetRangeVar() == nil || s.cte != nil
	}
	return !s.body().AtMostOneRow() && s.body().remember(columnQuestion{ask: askMayBeOrdered}, s.body().mayBeOrdered)
}

func (q *Query) mayBeOrdered() bool {
	if q.IsSorted() || q.ReturnsSets() {
		return true
	}
	return slices.ContainsFunc(q.Sources(), (*Source).mayBeOrdered) ||
		slices.ContainsFunc(q.Children(), func(child *Query) bool { return child.Role == Branch && child.mayBeOrdered() })
}

// ChoosesFreely reports whether SQL leaves open which rows or values q yields, so that two copies of it may differ.
func (q *Query) ChoosesFreely() bool {
	picks := q.IsPaged() && q.Role != Exists || q.consumesOrder()
	decided := q.IsSelect() && !q.HasWindows() && !q.IsAggregated() && q.RowsHaveKey(q.PlainSortKeys())
	return picks && !decided || slices.ContainsFunc(q.Children(), (*Query).ChoosesFreely)
}

// KeepsOrderBeside reports whether q is, or is part of, a correlated subquery that forces a nested loop, and so keeps
// the order of a sorted FROM item beside it. Simplified, it could be joined by a hash, which keeps none.
func (q *Query) KeepsOrderBeside() bool {
	for level := q; level.Parent != nil; level = level.Parent {
		if !q.mayForceLoopOver(level) {
			continue
		}
		beside := slices.DeleteFunc(slices.Clone(level.Parent.Sources()), func(s *Source) bool { return s.Sub != nil && s.Sub.Select == level.Select })
		if level.Parent.ShowsOrderOf(beside) && beside.ReadBy(q.Node()) {
			return true
		}
	}
	return false
}

// mayForceLoopOver reports whether an outer column in q keeps the server from joining around, which is q or holds it.
func (q *Query) mayForceLoopOver(around *Query) bool {
	dissolves := func() bool { return q.IsPlain() && len(q.CTEs()) == 0 }
	switch around.Role {
	case Derived:
		return (q.Role == Derived || q.Role == Exists) && !dissolves()
	case Exists:
		return q != around || !dissolves() || len(FreeColumns(q.Select.FromClause...)) > 0
	default:
		return around.Role == Compared
	}
}
