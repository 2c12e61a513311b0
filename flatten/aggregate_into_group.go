package flatten

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// SELECT k, (SELECT sum(i.v) FROM t i WHERE i.k = t.k) FROM t GROUP BY k  =>  SELECT k, sum(v) FROM t GROUP BY k
var aggregateIntoGroup = rewrite.Rule{
	Name:        "aggregate-into-group",
	Doc:         "Moves a correlated aggregate back into the GROUP BY that it restates.",
	Needs:       "column types; NOT NULL saves a FILTER",
	Triggers:    rewrite.GroupBy,
	Stage:       rewrite.Reshape,
	CanBackfire: true,
	Apply:       rewrite.PerSublink(regroup),
}

// restatement is a scalar subquery beside the grouped query whose rows it may read again.
type restatement struct {
	sub, grouped *scope.Query
	// through is the FROM item whose columns the subquery reads, when the grouped query is not its parent.
	through  *scope.Source
	renaming scope.Renaming
}

func regroup(q *scope.Query, link scope.Sublink) rewrite.Outcome {
	r := restatement{sub: link.Sub, grouped: q}
	if link.Sub.Role != scope.Scalar || !link.Sub.IsTotal() || !link.Sub.ExactlyOneRow() || link.Sub.IsSorted() || link.Sub.HasWindows() || len(link.Sub.CTEs()) > 0 {
		return rewrite.NoMatch
	}
	read := q.SourcesOf(link.Node)
	perGroup := q.IsAggregated() && !link.IsBeforeGrouping() && !q.IsInAggregate(link.Node)
	if len(read) == 1 && read[0].Sub != nil && read[0].Sub.IsGrouped() && !perGroup {
		r.through, r.grouped = read[0], read[0].Sub
	} else if !q.IsGrouped() || !perGroup {
		return rewrite.NoMatch
	}
	if !r.matchSources() {
		return rewrite.NoMatch
	}
	filter, complete := r.matchConditions()
	output := r.sub.Outputs()[0]
	switch {
	case !complete:
		return rewrite.Declined("the subquery does not read exactly the rows of one group")
	case !r.sub.IsRepeatable(r.sub.Select.FromClause...):
		return rewrite.Declined("a view or CTE may give other rows on a second read")
	case slices.ContainsFunc(scope.FreeColumns(append(filter, output)...), func(c scope.Column) bool { return !r.sub.Sources().Has(c) }):
		return rewrite.Declined("the aggregate reads the outer row")
	case r.sub.InheritsOrder():
		return rewrite.Declined("the aggregate takes its rows in the order of a subquery")
	case r.through != nil && (r.through.IsNullable() || r.through.IsReadWhole() || r.grouped.IsDistinct()):
		return rewrite.Declined("the grouped subquery cannot take another column")
	}

	twins := q.Twins(link)
	for _, call := range r.sub.Aggregates() {
		call.Node.GetFuncCall().AggFilter = pgast.And(q.Copy(pgast.And(filter...)), call.Node.GetFuncCall().AggFilter)
	}
	r.renaming.Apply(output)
	if r.through != nil {
		output = r.through.Column(q.Expose(r.grouped.Select, output))
	}
	for _, twin := range twins {
		pgast.Replace(twin.Node, q.Typed(output))
	}
	return rewrite.Applied
}

// matchSources pairs the FROM items of both queries. Inner joins may come in any order, outer ones must be written alike.
func (r *restatement) matchSources() bool {
	own, others := r.sub.Sources(), r.grouped.Sources()
	if len(own) == 0 || len(own) != len(others) {
		return false
	}
	r.renaming = scope.Renaming{}
	for _, s := range own {
		i := slices.IndexFunc(others, func(other *scope.Source) bool { return r.restates(s.Node, other.Node) })
		if i < 0 {
			return false
		}
		r.renaming[s.Alias], others = others[i].Alias, others.Without(others[i])
	}
	return len(r.sub.Regions())+len(r.grouped.Regions()) == 2 ||
		slices.EqualFunc(r.sub.Select.FromClause, r.grouped.Select.FromClause, r.restates)
}

// restates reports whether a part of the subquery is one of the grouped query over again.
// An outer column would pass for the inner one that is renamed to it.
func (r *restatement) restates(inner, outer *pg.Node) bool {
	return !r.sub.Parent.Sources().ReadBy(inner) && r.sub.SameRenamed(inner, r.renaming, outer)
}

// matchConditions reports whether the subquery has every condition of the grouped
// query and one correlation for each key. filter is what else narrows its rows.
func (r *restatement) matchConditions() (filter []*pg.Node, complete bool) {
	conditions, keys := slices.Clone(r.grouped.Top().Conditions), slices.Clone(r.grouped.Select.GroupClause)
	for _, condition := range r.sub.Top().Conditions {
		inner, key, nullSafe := r.correlation(condition)
		same := func(other *pg.Node) bool { return r.restates(condition, other) }
		switch {
		case key != nil:
			keys = slices.DeleteFunc(keys, func(other *pg.Node) bool { return r.sub.Same(key, other) })
			if !nullSafe && !r.grouped.NotNull(key) {
				filter = append(filter, pgast.IsNotNull(inner))
			}
		case slices.ContainsFunc(r.grouped.Top().Conditions, same):
			conditions = slices.DeleteFunc(conditions, same)
		default:
			filter = append(filter, condition)
		}
	}
	return filter, len(conditions)+len(keys) == 0
}

// correlation reads condition as "the key of the inner row is that of the outer group".
func (r *restatement) correlation(condition *pg.Node) (inner, key *pg.Node, nullSafe bool) {
	equalities, nullSafe := r.sub.Matches(condition)
	for _, e := range equalities {
		if key = e.Right; r.through != nil {
			key = r.grouped.Output(r.through.ColumnOf(e.Right))
		}
		if key != nil && r.restates(e.Left, key) && r.sub.Among(key, r.grouped.Select.GroupClause) && r.sub.ComparesAsKey(e.Left, e.Right) {
			return e.Left, key, nullSafe
		}
	}
	return nil, nil, false
}
