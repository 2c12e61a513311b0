package reshape

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/scope"
)

// This file says with comparisons where a row stands in an order. own is always an expression of q, and other the same for a copy of its FROM.

// canCompareAsSorted reports whether = and < tell what PARTITION BY and ORDER BY do.
func canCompareAsSorted(q *scope.Query, partition, order []*pg.Node) bool {
	return !slices.ContainsFunc(order, func(item *pg.Node) bool { return len(item.GetSortBy().UseOp) > 0 }) &&
		!slices.ContainsFunc(slices.Concat(partition, pgast.SortKeys(order)), func(key *pg.Node) bool { return !q.ComparesAsKey(key, key) })
}

func descends(item *pg.Node) bool { return item.GetSortBy().SortbyDir == pg.SortByDir_SORTBY_DESC }

func putsNullsFirst(item *pg.Node) bool {
	nulls := item.GetSortBy().SortbyNulls
	return nulls == pg.SortByNulls_SORTBY_NULLS_FIRST || nulls != pg.SortByNulls_SORTBY_NULLS_LAST && descends(item)
}

// reversed returns a copy of ORDER BY items that sorts the other way round.
func reversed(order []*pg.Node) []*pg.Node {
	order = pgast.CloneAll(order)
	for _, item := range order {
		by := item.GetSortBy()
		if descends(item) {
			by.SortbyDir = pg.SortByDir_SORTBY_DEFAULT
		} else {
			by.SortbyDir = pg.SortByDir_SORTBY_DESC
		}
		switch by.SortbyNulls {
		case pg.SortByNulls_SORTBY_NULLS_FIRST:
			by.SortbyNulls = pg.SortByNulls_SORTBY_NULLS_LAST
		case pg.SortByNulls_SORTBY_NULLS_LAST:
			by.SortbyNulls = pg.SortByNulls_SORTBY_NULLS_FIRST
		default:
		}
	}
	return order
}

func missing(expr *pg.Node) *pg.Node {
	test := pgast.IsNotNull(pgast.Clone(expr))
	test.GetNullTest().Nulltesttype = pg.NullTestType_IS_NULL
	return test
}

// ties builds the test that two keys are equal, or both NULL.
func ties(q *scope.Query, other, own *pg.Node) *pg.Node {
	equal := pgast.Op(pgast.Clone(other), "=", pgast.Clone(own))
	if q.NotNull(own) {
		return equal
	}
	return pgast.Or(equal, pgast.And(missing(other), missing(own)))
}

// precedes builds the test that the other row is sorted before q's own. It is nil for an empty order.
func precedes(q *scope.Query, other, own []*pg.Node, orTies bool) *pg.Node {
	otherKeys, ownKeys := pgast.SortKeys(other), pgast.SortKeys(own)
	if len(own) == 0 {
		return nil
	}
	if !slices.ContainsFunc(ownKeys, func(key *pg.Node) bool { return !q.NotNull(key) }) {
		return precedesAsRow(other, own, orTies)
	}
	var arms, tied []*pg.Node
	for i, item := range own {
		arms = append(arms, pgast.And(append(pgast.CloneAll(tied), precedesAsRow(other[i:i+1], own[i:i+1], false))...))
		if first, last := otherKeys[i], ownKeys[i]; !q.NotNull(last) {
			byNull := pgast.And(pgast.IsNotNull(pgast.Clone(first)), missing(last))
			if putsNullsFirst(item) {
				byNull = pgast.And(missing(first), pgast.IsNotNull(pgast.Clone(last)))
			}
			arms = append(arms, pgast.And(append(pgast.CloneAll(tied), byNull)...))
		}
		tied = append(tied, ties(q, otherKeys[i], ownKeys[i]))
	}
	if orTies {
		arms = append(arms, pgast.And(tied...))
	}
	return pgast.Or(arms...)
}

// precedesAsRow serves keys without NULLs. A key that runs against the first changes sides. No index serves such a row, so the first key is bounded too.
func precedesAsRow(other, own []*pg.Node, orTies bool) *pg.Node {
	left, right := pgast.CloneAll(pgast.SortKeys(other)), pgast.CloneAll(pgast.SortKeys(own))
	operator := "<"
	if descends(own[0]) {
		operator = ">"
	}
	var bound *pg.Node
	for i, item := range own {
		if descends(item) != descends(own[0]) {
			left[i], right[i] = right[i], left[i]
			bound = pgast.Op(pgast.Clone(left[0]), operator+"=", pgast.Clone(right[0]))
		}
	}
	if orTies {
		operator += "="
	}
	return pgast.And(bound, pgast.Op(pgast.Row(left...), operator, pgast.Row(right...)))
}
