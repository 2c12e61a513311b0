package scope

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

// SQL leaves the order of ties open, but if it differs between two pages, a reader loses rows. One page may go
// out as written and the next rewritten, so wherever the original breaks ties alike on every page, so must a rewrite.

// spellTieBreaks adds to the ORDER BY of each page the keys by which its DISTINCT or GROUP BY sorts the ties.
func (q *Query) spellTieBreaks() {
	for _, child := range q.Children() {
		child.spellTieBreaks()
	}
	keys := q.tieBreaks()
	for _, key := range keys {
		if q.ResultHasKey(q.PlainSortKeys()) {
			break
		}
		if varies(key) && !q.Among(key, q.SortKeys()) {
			q.Select.SortClause = append(q.Select.SortClause, pgast.Ascending(q.Copy(key)))
			q.generation++
		}
	}
}

// tieBreaks returns the keys of the sort that serves both the ORDER BY of a page and its DISTINCT or GROUP BY.
func (q *Query) tieBreaks() []*pg.Node {
	switch {
	case !q.IsSorted() || !q.IsDistinct() && !q.IsGrouped() || q.KeepsTies() || !q.isCutIntoPages() || q.IsFrozen():
		return nil
	case q.DistinctOn() != nil:
		return q.DistinctOn()
	case q.IsDistinct():
		return q.Outputs()
	case slices.ContainsFunc(q.SortKeys(), func(key *pg.Node) bool { return !q.Among(key, q.Select.GroupClause) }):
		return nil // the groups are sorted again, and for each page in another way
	}
	return q.Select.GroupClause
}

// isCutIntoPages reports whether a LIMIT or OFFSET takes the rows of q in their order.
func (q *Query) isCutIntoPages() bool {
	return q.IsPaged() && q.Role != Exists || slices.ContainsFunc(q.Readers(), func(reader *Source) bool {
		above := reader.Owner
		return above.IsPaged() || q.Role == Derived && above.KeepsRows() && above.isCutIntoPages()
	})
}

// FeedsTiedPages reports whether q numbers rows that may tie and are paged by their numbers, or is part of a query that does.
// The numbers of ties follow the order of the input, so no rule runs on such a level, and none may replace the numbering.
func (q *Query) FeedsTiedPages() bool {
	return q.numbers && q.remember(columnQuestion{ask: askFeedsTiedPages}, func() bool {
		if q.Role == CTE {
			return q.numbersTiedPages() || !q.IsFrozen() && slices.ContainsFunc(q.Readers(), func(s *Source) bool { return s.Owner.FeedsTiedPages() })
		}
		return q.numbersTiedPages() || q.Parent != nil && q.Role != Scalar && q.Parent.FeedsTiedPages()
	})
}

func (q *Query) numbersTiedPages() bool {
	return q.HasWindows() && slices.ContainsFunc(q.Readers(), func(s *Source) bool {
		numbering, ok := s.rowNumberOf(q)
		keys := pgast.SortKeys(numbering.Order)
		if !ok || !slices.ContainsFunc(keys, HasColumns) && !slices.ContainsFunc(keys, q.HasAggregate) {
			return false
		}
		// The first rows of each group are no page, unless others are skipped.
		isPage := len(numbering.Partition) == 0 && (len(numbering.Bounds) > 0 || s.Owner.IsPaged()) ||
			slices.ContainsFunc(numbering.Bounds, func(b Bound) bool { return b.IsLower() && !q.startsAtFirst(b) })
		return isPage && !q.RowsHaveKey(slices.Concat(numbering.Partition, keys))
	})
}

func (q *Query) startsAtFirst(lower Bound) bool {
	return q.Is(lower.Value, 0) || lower.Operator == ">=" && q.Is(lower.Value, 1)
}
