package flatten

import (
	"math"
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// SELECT t.k FROM (SELECT k, count(*) n FROM b GROUP BY k) t WHERE t.n > 1  =>  SELECT k FROM b GROUP BY k HAVING count(*) > 1
var meltLayer = rewrite.Rule{
	Name:     "melt-layer",
	Doc:      "Melts an outer layer that only projects, filters, sorts or pages into the GROUP BY, DISTINCT, LIMIT, window or set operation beneath it.",
	Triggers: rewrite.Subquery | rewrite.With,
	Apply:    melt,
}

func melt(q *scope.Query) rewrite.Outcome {
	s := soleSubquery(q)
	if s == nil || !q.KeepsRows() || s.Sub.IsPlain() {
		return rewrite.NoMatch
	}
	if s.Sub.IsSetOperation() {
		return meltIntoSetOperation(q, s)
	}
	if !s.Sub.IsSelect() {
		return rewrite.NoMatch
	}
	checks := []func(*scope.Source) rewrite.Outcome{checkSubstitution, checkLayerOutputs, checkLayerFilter, checkLayerOrder}
	if refusal := rewrite.First(checks, func(check func(*scope.Source) rewrite.Outcome) rewrite.Outcome { return check(s) }); refusal != rewrite.NoMatch {
		return refusal
	}

	outer, inner, aggregated := q.Select, s.Sub.Select, s.Sub.IsAggregated()
	replacesOrder := q.IsSorted() && !s.Sub.IsSorted()
	substitute(s)
	inner.TargetList = outer.TargetList
	if !aggregated {
		inner.WhereClause = pgast.And(inner.WhereClause, outer.WhereClause)
	} else if filter := pgast.And(inner.HavingClause, outer.WhereClause); filter != nil {
		inner.HavingClause = filter // else HAVING true stays, as it may be what aggregates
	}
	if replacesOrder {
		inner.SortClause = outer.SortClause
	}
	return absorb(q, s.Sub)
}

// absorb makes q the query that its subquery has become, keeping its own page and CTEs.
func absorb(q, sub *scope.Query) rewrite.Outcome {
	inner := sub.Select
	if limit, offset, ok := combinePages(q, sub); ok {
		pgast.SetPage(inner, limit, offset)
	} else if q.IsPaged() {
		pgast.CopyPage(inner, q.Select)
	}
	q.AdoptCTEs(sub)
	inner.WithClause = q.Select.WithClause
	pgast.Overwrite(q.Select, inner)
	return rewrite.Applied
}

func checkLayerOutputs(s *scope.Source) rewrite.Outcome {
	q, sub := s.Owner, s.Sub
	reads := func(matches func(scope.Reference, *pg.Node) bool) bool {
		return s.References().Any(func(ref scope.Reference) bool { return matches(ref, sub.Output(ref.Name)) })
	}
	switch {
	case sub.ReturnsSets():
		return rewrite.Declined("the subquery returns sets")
	case sub.HasGroupingSets():
		return rewrite.Declined("the subquery has grouping sets")
	case reads(func(ref scope.Reference, output *pg.Node) bool {
		return ref.Nested && !scope.IsColumn(output) && (sub.IsAggregated() || !sub.IsPerRow(output))
	}):
		return rewrite.Declined("an aggregate, window or computed key cannot move into a nested subquery")
	case sub.IsAggregated() && reads(func(ref scope.Reference, output *pg.Node) bool {
		return ref.Expr != ref.Root && output.GetBoolExpr() != nil && sub.Among(output, sub.Select.GroupClause)
	}):
		return rewrite.Declined("the server would not match a computed output with its GROUP BY key")
	case sub.IsTotal() && sub.Select.HavingClause == nil && !reads(func(ref scope.Reference, output *pg.Node) bool {
		return ref.Clause == scope.InOutput && sub.HasAggregate(output)
	}):
		return rewrite.Declined("without its aggregates, the subquery would no longer be one row")
	case sub.IsDistinct() && sub.DistinctOn() == nil && !keepsEveryColumn(s):
		return rewrite.Declined("DISTINCT would compare other columns")
	case sub.IsDistinct() && len(q.Outputs()) == 0:
		return rewrite.Declined("DISTINCT ON needs a select list")
	case (sub.IsSorted() || sub.IsPaged() || sub.IsDistinct()) && hasCostlyOutput(q):
		return rewrite.Declined("a costly output would be computed for more rows")
	}
	return rewrite.NoMatch
}

// keepsEveryColumn reports whether the layer outputs and sorts by nothing but the columns of s, and outputs them all.
func keepsEveryColumn(s *scope.Source) bool {
	q := s.Owner
	return !slices.ContainsFunc(slices.Concat(q.Outputs(), q.SortKeys()), func(expr *pg.Node) bool { return s.ColumnOf(expr) == "" }) &&
		!slices.ContainsFunc(s.Sub.OutputNames(), func(name string) bool { return !q.Among(s.Column(name), q.Outputs()) })
}

func checkLayerFilter(s *scope.Source) rewrite.Outcome {
	q, sub := s.Owner, s.Sub
	if len(q.Top().Conditions) > 0 && (sub.IsPaged() || sub.HasWindows() || sub.DistinctOn() != nil) {
		return rewrite.Declined("the filter would run before a LIMIT, window or DISTINCT ON, and change its rows")
	}
	return rewrite.NoMatch
}

func checkLayerOrder(s *scope.Source) rewrite.Outcome {
	q, sub := s.Owner, s.Sub
	_, _, combinable := combinePages(q, sub)
	switch {
	case q.IsSorted() && (sub.IsSorted() || sub.IsPaged() || sub.DistinctOn() != nil) && !restatesOrder(s):
		return rewrite.Declined("the layer sorts differently from the subquery")
	case q.KeepsTies() && sub.IsSorted():
		return rewrite.Declined("WITH TIES would compare the subquery's sort keys")
	case q.IsPaged() && sub.IsPaged() && !combinable:
		return rewrite.Declined("the two pages are not both plain numbers")
	}
	return rewrite.NoMatch
}

// restatesOrder reports whether the layer's ORDER BY is the start of the subquery's.
func restatesOrder(s *scope.Source) bool {
	outer, inner := pgast.CloneAll(s.Owner.Select.SortClause), s.Sub.Select.SortClause
	for _, key := range pgast.SortKeys(outer) {
		output := s.Sub.Output(s.ColumnOf(key))
		if output == nil {
			return false
		}
		pgast.Replace(key, output)
	}
	return len(outer) <= len(inner) && slices.EqualFunc(outer, inner[:len(outer)], s.Owner.SameOrder)
}

// combinePages returns the one page that the page of q takes from the page of sub.
func combinePages(q, sub *scope.Query) (limit, offset *pg.Node, ok bool) {
	if !q.IsPaged() || !sub.IsPaged() || q.KeepsTies() || sub.KeepsTies() {
		return nil, nil, false
	}
	const none = math.MaxInt64
	ok = true
	number := func(n *pg.Node, absent int64) int64 {
		if n == nil {
			return absent
		}
		value, isInt := q.Int(n)
		ok = ok && isInt && value >= 0 && value <= math.MaxInt32
		return value
	}
	skip, innerCount := number(q.Select.LimitOffset, 0), number(sub.Select.LimitCount, none)
	count := number(q.Select.LimitCount, none)
	if innerCount != none {
		count = min(count, max(innerCount-skip, 0))
	}
	if count != none {
		limit = pgast.Int(count)
	}
	if skip += number(sub.Select.LimitOffset, 0); skip > 0 {
		offset = pgast.Int(skip)
	}
	return limit, offset, ok
}

func meltIntoSetOperation(q *scope.Query, s *scope.Source) rewrite.Outcome {
	sub, names := s.Sub, s.Sub.OutputNames()
	identity := len(names) > 0 && slices.EqualFunc(q.Outputs(), names, func(output *pg.Node, name string) bool { return s.ColumnOf(output) == name })
	switch {
	case !identity || len(q.Top().Conditions) > 0 || slices.ContainsFunc(q.SortKeys(), func(key *pg.Node) bool { return s.ColumnOf(key) == "" }):
		return rewrite.Declined("a set operation has no select list or filter of its own")
	case (q.IsSorted() || q.IsPaged()) && (sub.IsSorted() || sub.IsPaged()):
		return rewrite.Declined("the set operation is sorted or paged already")
	}
	for _, key := range q.SortKeys() {
		pgast.Replace(key, pgast.Int(int64(sub.OutputIndex(s.ColumnOf(key))+1)))
	}
	if q.IsSorted() {
		sub.Select.SortClause = q.Select.SortClause
	}
	for i, name := range q.OutputNames() {
		pgast.FirstBranch(sub.Select).TargetList[i].GetResTarget().Name = name
	}
	return absorb(q, sub)
}
