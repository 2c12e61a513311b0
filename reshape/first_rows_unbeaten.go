package reshape

import (
	"math"
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// unbeaten is a contest in which the row passes when no rival, or few, come before it. That is a bound on its rank.
type unbeaten struct {
	contest
	// compared are the columns whose NULL makes the conditions on a rival unknown.
	compared []*pg.Node
}

// hasFewAhead serves NOT EXISTS (a newer row), (SELECT count(*) of the newer rows) < 3 and b.v >= ALL (...).
func hasFewAhead(q *scope.Query, link scope.Sublink) rewrite.Outcome {
	sub := link.Sub
	if len(sub.Sources()) != 1 || sub.Sources()[0].Table == nil {
		return rewrite.NoMatch
	}
	u := &unbeaten{contest: contest{rival: sub.Sources()[0], test: []*pg.Node{link.Root}}}
	conditions := sub.Top().Conditions
	switch all := link.Node.GetSubLink(); {
	case sub.Role == scope.Exists && pgast.Negated(link.Root) == link.Node && sub.IsPlain():
	case all.SubLinkType == pg.SubLinkType_ALL_SUBLINK && link.Root == link.Node && sub.IsPlain():
		// ALL is unknown of a NULL, which NOT EXISTS is not.
		beaten := map[string]string{">=": "<", "<=": ">"}[pgast.BuiltinName(all.OperName)]
		if beaten == "" || len(sub.Outputs()) != 1 || !sub.NeverNull(sub.Outputs()[0]) || !q.NeverNull(all.Testexpr) {
			return rewrite.NoMatch
		}
		conditions = append(slices.Clone(conditions), pgast.Op(all.Testexpr, beaten, sub.Outputs()[0]))
	case !u.readCount(q, link):
		return rewrite.NoMatch
	}
	if !u.read(q, conditions, link.Region) {
		return rewrite.NoMatch
	}
	if refusal := u.refusal(link.Region); refusal != rewrite.NoMatch {
		return refusal
	}
	u.apply()
	return rewrite.Applied
}

// readCount reads (SELECT count(*) ...) < n and <= n.
func (u *unbeaten) readCount(q *scope.Query, link scope.Sublink) bool {
	sub := link.Sub
	c, ok := pgast.AsComparison(link.Root)
	if c.Right == link.Node {
		c = c.Mirror()
	}
	if !ok || c.Left != link.Node || sub.Role != scope.Scalar || !sub.ExactlyOneRow() || sub.Function(sub.Outputs()[0]) != "count" {
		return false
	}
	if call := sub.Outputs()[0].GetFuncCall(); !call.AggStar || call.AggFilter != nil || call.Over != nil {
		return false
	}
	if c.Operator == "<" && q.IsInteger(c.Right) && q.IsPositive(c.Right) {
		u.count = c.Right
	} else if c.Operator == "<=" && q.Within(c.Right, 0, math.MaxInt32) {
		if most, ok := q.Int(c.Right); ok {
			u.count = pgast.Int(most + 1)
		}
	}
	return u.count != nil
}

// joinsNoneAhead serves b LEFT JOIN b x ON x.k = b.k AND x.v > b.v WHERE x.id IS NULL.
func joinsNoneAhead(rival *scope.Source) rewrite.Outcome {
	if rival.Table == nil || !rival.IsAloneInLeftJoin() {
		return rewrite.NoMatch
	}
	around := rival.Region.Parent
	i := slices.IndexFunc(around.Conditions, func(condition *pg.Node) bool {
		tested := pgast.NullTested(condition)
		return rival.ColumnOf(tested) != "" && rival.Owner.TypeOf(tested).Family != 0 && rival.NotNullWhenPresent(rival.ColumnOf(tested))
	})
	if i < 0 || rival.References().Any(func(ref scope.Reference) bool { return ref.Root != around.Conditions[i] && !ref.IsInside(rival.Region) }) {
		return rewrite.NoMatch
	}
	u := &unbeaten{contest: contest{rival: rival, test: around.Conditions[i : i+1]}}
	if !u.read(rival.Owner, rival.Region.Conditions, around) {
		return rewrite.NoMatch
	}
	if refusal := u.refusal(around); refusal != rewrite.NoMatch {
		return refusal
	}
	u.apply()
	rival.Region.Remove()
	return rewrite.Applied
}

// read fills in the contest from the conditions on a rival. The test is among the conditions of region, in q.
func (u *unbeaten) read(q *scope.Query, conditions []*pg.Node, region *scope.Region) bool {
	var ahead *pg.Node
	for _, condition := range conditions {
		if rows := q.SourcesOf(condition).Without(u.rival); ahead == nil && len(rows) == 1 && rows[0].ReadsSameTable(u.rival) {
			u.row = rows[0]
			if u.order = u.readAhead(condition); u.order != nil {
				ahead = condition
			}
		}
	}
	if ahead == nil || region.Full || u.row.Region != region && (u.row.Region.Parent != region || !u.row.IsAloneInLeftJoin()) {
		return false
	}
	for _, condition := range pgast.Without(conditions, ahead) {
		if len(q.SourcesOf(condition).Without(u.rival)) == 0 {
			u.filter = append(u.filter, condition)
		} else if !u.readKey(condition) && !u.isOtherRow(condition) {
			return false
		}
	}
	sortKeys := pgast.SortKeys(u.order)
	u.from, u.compared = []*pg.Node{pgast.Take(u.rival.Node)}, append(u.compared, sortKeys[0])
	u.ties = !namesRow(u.rival, slices.Concat(u.compared, sortKeys))
	return len(u.keys) > 0 && !u.isFewRows()
}

// refusal says why the rows that pass the test in region may not be the first rivals, or is NoMatch.
func (u *unbeaten) refusal(region *scope.Region) rewrite.Outcome {
	level, sortKeys := u.level(), pgast.SortKeys(u.order)
	switch {
	case slices.ContainsFunc(sortKeys[1:], func(key *pg.Node) bool { return !u.rival.DeclaresNotNull(u.rival.ColumnOf(key)) }):
		return rewrite.Declined("a column that breaks ties may be NULL")
	case slices.ContainsFunc(u.filter, func(condition *pg.Node) bool { return !level.AmongRenamed(condition, u.renaming(), u.known()) }):
		return rewrite.Declined("the row need not meet the conditions on its rivals")
	case u.row.Region != region && slices.ContainsFunc(u.row.Region.ConditionsOn(u.row), func(condition *pg.Node) bool {
		return !u.readsOnlyKeys(u.row, condition) && !level.AmongRenamed(condition, scope.Renaming{u.row.Alias: u.rival.Alias}, u.filter)
	}):
		return rewrite.Declined("the outer join may find rows of which none is the first")
	}
	return u.check()
}

// mirrors reports whether c compares columns of the rival, on the left, with the same of the row.
func (u *unbeaten) mirrors(c pgast.Comparison) bool {
	return c.Left != nil && slices.EqualFunc(pgast.Fields(c.Left), pgast.Fields(c.Right), func(left, right *pg.Node) bool {
		name := u.rival.ColumnOf(left)
		return name != "" && name == u.row.ColumnOf(right) && u.level().ComparesAsKey(left, right)
	})
}

// comparison reads a condition that [unbeaten.mirrors], whichever way it is written. Failing that, its operator is "".
func (u *unbeaten) comparison(condition *pg.Node) pgast.Comparison {
	if c, ok := pgast.AsComparison(condition); ok {
		for _, c := range c.BothWays() {
			if u.mirrors(c) {
				return c
			}
		}
	}
	return pgast.Comparison{}
}

// readAhead returns the order in which a condition says that the rival comes before the row, or nil.
// It reads x.a > b.a, (x.a, x.c) > (b.a, b.c), and x.a > b.a OR x.a = b.a AND x.c > b.c.
func (u *unbeaten) readAhead(condition *pg.Node) (order []*pg.Node) {
	arms := pgast.Disjuncts(condition)
	if len(arms) == 1 {
		if c := u.comparison(condition); c.Operator == "<" || c.Operator == ">" {
			for _, key := range pgast.Fields(c.Left) {
				order = append(order, sortedBy(key, c.Operator == ">"))
			}
		}
		return order
	}
	for _, arm := range arms {
		terms := pgast.Conjuncts(arm)
		for _, key := range pgast.SortKeys(order) {
			i := slices.IndexFunc(terms, func(term *pg.Node) bool {
				c := u.comparison(term)
				return c.Operator == "=" && u.level().Same(c.Left, key)
			})
			if i < 0 {
				return nil
			}
			terms = slices.Delete(terms, i, i+1)
		}
		if len(terms) != 1 {
			return nil
		}
		more := u.readAhead(terms[0])
		if order = append(order, more...); more == nil {
			return nil
		}
	}
	return order
}

// readKey reads a condition that puts the rival in the row's group.
func (u *unbeaten) readKey(condition *pg.Node) bool {
	equalities, nullSafe := u.level().Matches(condition)
	for _, e := range equalities {
		if u.rival.ColumnOf(e.Left) != "" && u.isOwn(e.Left, e.Right) {
			if u.keys = append(u.keys, e.Left); !nullSafe {
				u.compared = append(u.compared, e.Left)
			}
			return true
		}
	}
	return false
}

// isOtherRow reads x.id <> b.id, which is true of every rival that comes before the row.
func (u *unbeaten) isOtherRow(condition *pg.Node) bool {
	c := u.comparison(condition)
	return c.Operator == "<>" && namesRow(u.rival, []*pg.Node{c.Left}) && u.rival.DeclaresNotNull(u.rival.ColumnOf(c.Left))
}

// apply numbers the rivals. A row that is NULL in a compared column has no rival ahead, and is ahead of none.
func (u *unbeaten) apply() {
	var nullable []*pg.Node
	for _, column := range u.compared {
		if u.row.NotNullWhenPresent(u.rival.ColumnOf(column)) {
			u.requireValue(column)
		} else if nullable = append(nullable, column); column == u.order[0].GetSortBy().Node {
			u.order[0].GetSortBy().SortbyNulls = pg.SortByNulls_SORTBY_NULLS_LAST
		}
	}
	u.filter = pgast.CloneAll(u.filter)
	n := u.number()
	passes := []*pg.Node{n.isFirst}
	for _, column := range nullable {
		passes = append(passes, isNull(n.column(column)))
	}
	scope.DropAll(u.test)
	u.row.Region.Filter(pgast.Or(passes...))
}

func isNull(expr *pg.Node) *pg.Node {
	return &pg.Node{Node: &pg.Node_NullTest{NullTest: &pg.NullTest{Arg: expr, Nulltesttype: pg.NullTestType_IS_NULL}}}
}
