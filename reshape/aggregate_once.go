package reshape

import (
	"cmp"
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// SELECT (SELECT count(*) FROM t WHERE a), (SELECT sum(x) FROM t WHERE b)
// =>  WITH totals AS (SELECT count(*) FILTER (WHERE a), sum(x) FILTER (WHERE b) FROM t WHERE a OR b) SELECT (SELECT count FROM totals), (SELECT sum FROM totals)
var aggregateOnce = rewrite.Rule{
	Name:        "aggregate-once",
	Doc:         "Computes subqueries that aggregate the same tables under different filters in one scan, with FILTER.",
	Needs:       "column types",
	Triggers:    rewrite.Subquery | rewrite.SetOperation,
	Stage:       rewrite.Reshape,
	CanBackfire: true,
	Apply: func(q *scope.Query) rewrite.Outcome {
		outcome := mergeTotals(q, correlatedTotals(q), joinLaterally)
		if outcome != rewrite.Applied && q.Parent == nil {
			if shared := mergeTotals(q, independentTotals(q), shareAsCTE); shared != rewrite.NoMatch {
				return shared
			}
		}
		return outcome
	},
}

// mostTotals keeps the search short, and the merged select list far from the server's limit.
const mostTotals, mostAggregates = 64, 1000

const needsRowOrder = "an aggregate depends on the order of its rows, which one scan may change"

// total is a subquery that folds the rows of stored tables into one.
type total struct {
	*scope.Query
	// link is set if it is correlated.
	link              *pg.Node
	items, conditions []*pg.Node
	// renaming leads from its aliases to those of the first total of its group.
	renaming scope.Renaming
}

func asTotal(q *scope.Query) *total {
	if q.IsFrozen() || !q.IsSelect() || !q.IsTotal() || !q.ExactlyOneRow() || len(q.Aggregates()) == 0 || len(q.Sources()) == 0 || len(q.CTEs()) > 0 ||
		q.Role == scope.Exists || q.HasWindows() || q.IsSorted() || q.IsDistinct() || !q.IsRepeatable(q.Node()) ||
		slices.ContainsFunc(q.Outputs(), pgast.HasSubquery) || isTestedForNone(q) {
		return nil
	}
	// An index gives the least or greatest value at once, but not under a FILTER.
	if !slices.ContainsFunc(q.Aggregates(), func(call scope.Expression) bool {
		name := q.Function(call.Node)
		return name != "min" && name != "max" || !q.IsIndexed(call.Node.GetFuncCall().Args[0])
	}) {
		return nil
	}
	t := &total{Query: q, items: q.Select.FromClause, conditions: pgast.Conjuncts(q.Select.WhereClause)}
	if len(q.Regions()) == 1 && !slices.ContainsFunc(q.Sources(), func(s *scope.Source) bool { return s.Table == nil }) {
		// Inner joins of tables are the same in any order, and wherever their conditions stand.
		t.items, t.conditions = nil, q.Top().Conditions
		for _, s := range slices.SortedStableFunc(slices.Values(q.Sources()), func(a, b *scope.Source) int { return cmp.Compare(a.Table.Name, b.Table.Name) }) {
			t.items = append(t.items, s.Node)
		}
	}
	return t
}

// isTestedForNone reports whether q is a count that is compared with zero, which count-to-exists can stop at the first row.
func isTestedForNone(q *scope.Query) bool {
	if q.Role != scope.Scalar {
		return false
	}
	count, _ := unwrapCount(q, q.Outputs()[0])
	return q.Function(count) == "count" && len(q.Parent.Find(func(n *pg.Node) bool {
		comparison, ok := pgast.AsComparison(n)
		both := comparison.BothWays()
		return ok && slices.ContainsFunc(both[:], func(c pgast.Comparison) bool {
			link, _ := unwrapCount(q.Parent, c.Left)
			return link.GetSubLink().GetSubselect().GetSelectStmt() == q.Select && q.Is(c.Right, zeroTests[c.Operator].number)
		})
	})) > 0
}

// independentTotals finds the totals beneath q that read no outer column.
func independentTotals(q *scope.Query) (totals []*total) {
	if q.IsUnionAll() && q.IsPaged() && !q.IsSorted() {
		return nil // its later branches may never run
	}
	for _, child := range q.Children() {
		if child.IsFrozen() || child.IsWrite() {
			continue
		}
		if t := asTotal(child); t == nil || child.IsCorrelated() {
			totals = append(totals, independentTotals(child)...)
		} else if child.Role != scope.CTE || len(child.Readers()) > 0 {
			totals = append(totals, t)
		}
	}
	return totals
}

// correlatedTotals finds the scalar subqueries that q computes for each of its rows.
func correlatedTotals(q *scope.Query) (totals []*total) {
	for _, link := range q.Sublinks() {
		perRow := link.Clause == scope.InWhere || (link.Clause == scope.InOutput || link.Clause == scope.InSort) && !q.IsAggregated()
		if link.Sub.Role != scope.Scalar || !perRow || isFixed(q, link.Node) {
			continue
		}
		if t := asTotal(link.Sub); t != nil {
			t.link, totals = link.Node, append(totals, t)
		}
	}
	return totals
}

// placeTotals puts the merged query in the statement. read makes one of the totals take its aggregates from the source of that name.
type placeTotals func(q *scope.Query, merged *pg.SelectStmt, group []*total, read func(t *total, alias string))

func mergeTotals(q *scope.Query, totals []*total, place placeTotals) rewrite.Outcome {
	outcome := rewrite.NoMatch
	totals = totals[:min(len(totals), mostTotals)]
	for i, first := range totals {
		group, common := first.gather(totals[i+1:])
		// A subquery that ORDER BY repeats from the select list is computed once as it is.
		if len(group) < 2 || first.link != nil && !slices.ContainsFunc(group[1:], func(t *total) bool { return !q.Same(t.link, first.link) }) {
			continue
		}
		if slices.ContainsFunc(group, (*total).dependsOnOrder) {
			outcome = rewrite.Declined(needsRowOrder)
			if group = slices.DeleteFunc(group, (*total).dependsOnOrder); len(group) < 2 || group[0] != first {
				continue
			}
		}
		if merge(q, group, common, place) {
			return rewrite.Applied
		}
	}
	return outcome
}

func (t *total) dependsOnOrder() bool {
	return slices.ContainsFunc(t.Aggregates(), func(call scope.Expression) bool { return !t.IgnoresOrder(call.Node) })
}

// gather returns t and those of others that can share its scan, with the conditions of t that they all have.
func (t *total) gather(others []*total) (group []*total, common []*pg.Node) {
	t.renaming, group, common = nil, []*total{t}, t.conditions
	for _, other := range others {
		if !other.readsSameItems(t) {
			continue
		}
		shared := slices.DeleteFunc(slices.Clone(common), func(c *pg.Node) bool {
			return !slices.ContainsFunc(other.conditions, func(own *pg.Node) bool { return t.SameRenamed(own, other.renaming, c) })
		})
		if larger := append(slices.Clip(group), other); !slices.ContainsFunc(larger, func(member *total) bool { return !member.canFilterBeyond(shared) }) {
			group, common = larger, shared
		}
	}
	return group, common
}

func (t *total) readsSameItems(first *total) bool {
	if len(t.items) != len(first.items) || len(t.Sources()) != len(first.Sources()) {
		return false
	}
	t.renaming = scope.Renaming{}
	for i, item := range t.items {
		own, theirs := t.SourcesIn(item), first.SourcesIn(first.items[i])
		for j := range min(len(own), len(theirs)) {
			t.renaming[own[j].Alias] = theirs[j].Alias
		}
	}
	return slices.EqualFunc(t.items, first.items, func(a, b *pg.Node) bool { return t.SameRenamed(a, t.renaming, b) })
}

func (t *total) beyond(common []*pg.Node) []*pg.Node {
	return slices.DeleteFunc(slices.Clone(t.conditions), func(c *pg.Node) bool { return t.AmongRenamed(c, t.renaming, common) })
}

// canFilterBeyond reports whether the conditions that t has of its own suit a FILTER. A join or a correlation must be
// common to all, or the scan grows; and an aggregate whose FILTER read only outer columns would belong to the outer query.
func (t *total) canFilterBeyond(common []*pg.Node) bool {
	return !slices.ContainsFunc(t.beyond(common), func(c *pg.Node) bool {
		return pgast.HasSubquery(c) || len(t.SourcesOf(c)) > 1 ||
			slices.ContainsFunc(scope.FreeColumns(c), func(column scope.Column) bool { return !t.Sources().Has(column) })
	})
}

func merge(q *scope.Query, group []*total, common []*pg.Node, place placeTotals) bool {
	merged := pgast.Select(nil, group[0].items, nil)
	names := map[*pg.Node]string{}
	var filters []*pg.Node
	for _, t := range group {
		filter := q.Copy(pgast.OrTrue(pgast.And(t.beyond(common)...)))
		if t.renaming.Apply(filter); !q.Among(filter, filters) {
			filters = append(filters, filter)
		}
		for _, call := range t.Aggregates() {
			filtered := q.Copy(call.Node)
			t.renaming.Apply(filtered)
			filtered.GetFuncCall().AggFilter = pgast.And(q.Copy(filter), filtered.GetFuncCall().AggFilter)
			if names[call.Node] = q.Expose(merged, filtered); len(merged.TargetList) > mostAggregates {
				return false
			}
		}
	}
	if !slices.ContainsFunc(filters, func(filter *pg.Node) bool { return pgast.And(filter) == nil }) {
		common = append(slices.Clip(common), pgast.Or(filters...))
	}
	merged.WhereClause = pgast.And(common...)
	place(q, merged, group, func(t *total, alias string) {
		for _, call := range t.Aggregates() {
			pgast.Replace(call.Node, pgast.Column(alias, names[call.Node]))
		}
	})
	return true
}

// shareAsCTE keeps each total where it is. The server computes a CTE of several readers once, when the first needs it.
func shareAsCTE(q *scope.Query, merged *pg.SelectStmt, group []*total, read func(*total, string)) {
	name := q.PrependFence("totals", merged)
	for _, t := range group {
		alias := q.NewAlias(name)
		read(t, alias)
		t.Select.FromClause, t.Select.WhereClause = []*pg.Node{scope.ReadCTE(name, alias)}, nil
	}
}

func joinLaterally(q *scope.Query, merged *pg.SelectStmt, group []*total, read func(*total, string)) {
	alias := q.NewAlias("totals")
	for _, t := range group {
		output := t.Outputs()[0]
		read(t, alias)
		pgast.Replace(t.link, output)
	}
	q.Select.FromClause = append(q.Select.FromClause, pgast.Derived(merged, alias, true))
}
