package reshape

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// SELECT DISTINCT ON (k) ... FROM b ORDER BY k, at
// =>  SELECT DISTINCT ON (k) ... FROM (WITH RECURSIVE ... each next k ...) g, LATERAL (SELECT ... FROM b WHERE b.k = g.k ORDER BY at LIMIT 1) b
var firstRowsSkip = rewrite.Rule{
	Name:        "first-rows-skip",
	Doc:         "Skips along an index from each group to the next, and fetches only its first rows. It also serves DISTINCT and count(DISTINCT) of few values.",
	Needs:       "an index",
	Triggers:    rewrite.Subquery | rewrite.With | rewrite.Distinct | rewrite.GroupBy,
	Stage:       rewrite.Reshape,
	CanBackfire: true,
	NeedsTrial:  true,
	Apply:       skipAlongIndex,
}

// An index seldom has more columns ahead of those that sort a group.
const mostSkippedKeys = 3

func skipAlongIndex(q *scope.Query) rewrite.Outcome {
	f, ok := firstRowsOf(q)
	if !ok || !f.isOrderIndexed() && (len(f.order) > 0 || f.ties || len(q.Sources()) > 1) || q.IsCorrelated() {
		return rewrite.NoMatch
	}
	keys := slices.DeleteFunc(pgast.CloneAll(f.keys), func(key *pg.Node) bool { return q.Determines(nil, key) })
	tables := q.SourcesOf(slices.Concat(keys, f.order[:min(len(f.order), 1)])...)
	if len(keys) == 0 || len(keys) > mostSkippedKeys || len(tables) != 1 || tables[0].IsNullable() ||
		slices.ContainsFunc(keys, func(key *pg.Node) bool { return !isIndexed(q, key) || q.TypeOf(key).Family == 0 }) {
		return rewrite.NoMatch
	}
	hasNulls := slices.ContainsFunc(keys, func(key *pg.Node) bool { return !q.NotNull(key) })
	if hasNulls && len(keys) > 1 {
		return rewrite.Declined("one of several keys may be NULL")
	}
	if refusal := f.check(q.Sources()); refusal != rewrite.NoMatch {
		return refusal
	}

	alias, walk := q.NewAlias("groups"), walkKeys(tables[0], keys, hasNulls)
	var same []*pg.Node
	for i, name := range scope.NameOutputs(walk) {
		same = append(same, pgast.Op(q.Copy(keys[i]), "=", pgast.Column(alias, name)))
	}
	f.lookUpEach(pgast.Derived(walk, alias, false), same)
	if hasNulls {
		addNullGroup(q, keys[0], same[0])
	}
	return rewrite.Applied
}

// walkKeys builds a query of the distinct keys of s that are not NULL. It may yield some that the whole filter leaves no row of.
func walkKeys(s *scope.Source, keys []*pg.Node, hasNulls bool) *pg.SelectStmt {
	q := s.Owner
	filter := slices.DeleteFunc(q.Top().ConditionsOn(s), func(c *pg.Node) bool {
		return len(q.SourcesOf(c)) > 1 || pgast.HasSubquery(c) || q.CanFail(c)
	})
	least := func(condition *pg.Node) *pg.SelectStmt {
		step := pgast.Select(nil, []*pg.Node{s.Node}, pgast.And(pgast.And(filter...), condition))
		for _, key := range keys {
			step.TargetList = append(step.TargetList, pgast.Target(s.ColumnOf(key), key))
			step.SortClause = append(step.SortClause, pgast.Ascending(key))
		}
		pgast.SetPage(step, pgast.Int(1), nil)
		step = q.Copy(pgast.SelectNode(step)).GetSelectStmt()
		scope.NameOutputs(step)
		return step
	}
	var present *pg.Node
	if hasNulls {
		present = pgast.IsNotNull(keys[0])
	}
	first := least(present)
	return q.Walk(first, func(before string) *pg.SelectStmt {
		var passed []*pg.Node
		for _, name := range scope.NameOutputs(first) {
			passed = append(passed, pgast.Column(before, name))
		}
		return least(pgast.Op(pgast.Row(keys...), ">", pgast.Row(passed...)))
	})
}

// addNullGroup adds the rows whose key is NULL to a level that has just become one lookup for each row that meets same.
func addNullGroup(q *scope.Query, key, same *pg.Node) {
	from := q.Select.FromClause
	lookup := from[1].GetRangeSubselect()
	outer, inner := lookup.Alias.Aliasname, q.NewAlias(lookup.Alias.Aliasname)
	rows := lookup.Subquery.GetSelectStmt()

	equality := pgast.Take(same)
	pgast.Replace(same, isNull(key))
	nulls := q.Copy(lookup.Subquery).GetSelectStmt()
	pgast.Replace(same, equality)

	others := pgast.Select(nil, []*pg.Node{from[0], pgast.Derived(rows, inner, true)}, nil)
	for _, name := range scope.NameOutputs(rows) {
		others.TargetList = append(others.TargetList, pgast.Target(name, pgast.Column(inner, name)))
	}
	q.Select.FromClause = []*pg.Node{pgast.Derived(pgast.UnionAll(others, nulls), outer, false)}
}
