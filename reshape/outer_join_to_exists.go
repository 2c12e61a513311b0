package reshape

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// Where repeats do not count, a row passes if it does with any of its matches, or with the NULLs that stand for none.
// "Any" distributes over OR, and over an AND whose other terms do not read the match.
//
//	SELECT DISTINCT a.* FROM a LEFT JOIN b ON b.a_id = a.id WHERE a.open OR b.owner = 1
//	=>  SELECT DISTINCT a.* FROM a WHERE a.open OR EXISTS (SELECT FROM b WHERE b.a_id = a.id AND b.owner = 1)
var outerJoinToExists = rewrite.Rule{
	Name:        "outer-join-to-exists",
	Doc:         "Turns a LEFT JOIN that only a filter reads, under DISTINCT, IN or another step that ignores duplicates, into EXISTS.",
	Needs:       "a key, for the DISTINCT to go too",
	Triggers:    rewrite.Join,
	Stage:       rewrite.Reshape,
	CanBackfire: true,
	Apply: func(q *scope.Query) rewrite.Outcome {
		if len(q.Regions()) == 1 || !dedupes(q) && !isTested(q) {
			return rewrite.NoMatch
		}
		return rewrite.First(q.LeftJoins(), func(r *scope.Region) rewrite.Outcome { return askForMatch(q, r) })
	},
}

func isTested(q *scope.Query) bool { return q.Role == scope.Exists || q.Role == scope.Compared }

// mostMatchTests bounds how often the joined table is read.
const mostMatchTests = 4

func askForMatch(q *scope.Query, r *scope.Region) rewrite.Outcome {
	filters := q.Top().ConditionsOn(r.Sources...)
	if r.Parent != q.Top() || len(filters) == 0 || hangsOnNothing(q, r) || !isTested(q) && r.IsToOne() ||
		r.Sources.References().Any(func(ref scope.Reference) bool { return !ref.IsInside(r) && ref.Region != q.Top() }) {
		return rewrite.NoMatch
	}
	if q.InputDuplicatesMatter() {
		return rewrite.Declined(repeatsCount)
	}
	join, m := r.Join(), &matchTests{q: q, region: r}
	filter := m.split(pgast.And(pgast.CloneAll(filters)...))
	if filter == nil || m.count > mostMatchTests || m.count > 1 && !q.IsRepeatable(join.Rarg, join.Quals) {
		one := pgast.Derived(pgast.Select(nil, nil, nil), q.NewAlias("one"), false)
		filter = pgast.Exists(pgast.Select(nil, []*pg.Node{pgast.LeftJoin(one, join.Rarg, join.Quals)}, pgast.And(pgast.CloneAll(filters)...)))
	}
	scope.DropAll(filters)
	r.Remove()
	q.Select.WhereClause = pgast.And(q.Select.WhereClause, filter)
	return rewrite.Applied
}

// hangsOnNothing reports whether the join is one that this rule has made.
func hangsOnNothing(q *scope.Query, r *scope.Region) bool {
	left := q.SourceAt(r.Join().Larg)
	return left != nil && left.Sub != nil && len(left.Sub.Sources()) == 0
}

// matchTests builds the subqueries that look for the matches of a LEFT JOIN.
type matchTests struct {
	q      *scope.Query
	region *scope.Region
	count  int
}

func (m *matchTests) exists(conditions ...*pg.Node) *pg.Node {
	join := m.region.Join()
	test := pgast.Exists(pgast.Select(nil, []*pg.Node{join.Rarg}, pgast.And(join.Quals, pgast.And(conditions...))))
	if m.count++; m.count > 1 {
		return m.q.Copy(test)
	}
	return test
}

// split returns a condition that is true when n is for some match or for the lack of one, or nil if it finds none.
func (m *matchTests) split(n *pg.Node) *pg.Node {
	sources := m.region.Sources
	if !sources.ReadBy(n) {
		return n
	}
	if arms := pgast.Disjuncts(n); len(arms) > 1 {
		// The cheap arms come first, unless their order guards something.
		if own, others := m.divide(arms); !m.q.CanFail(n) {
			arms = slices.Concat(others, own)
		}
		for i, arm := range arms {
			if arms[i] = m.split(arm); arms[i] == nil {
				return nil
			}
		}
		return pgast.Or(arms...)
	}
	own, others := m.divide(pgast.Conjuncts(n))
	var test *pg.Node
	switch {
	case slices.ContainsFunc(own, m.needsMatch):
		test = m.exists(own...)
	case len(own) > 1:
	case own[0] != n:
		test = m.split(own[0])
	default:
		test = m.splitNullTest(n)
	}
	if test == nil {
		return nil
	}
	return pgast.And(append(others, test)...)
}

func (m *matchTests) divide(terms []*pg.Node) (own, others []*pg.Node) {
	for _, term := range terms {
		if m.region.Sources.ReadBy(term) {
			own = append(own, term)
		} else {
			others = append(others, term)
		}
	}
	return own, others
}

// needsMatch reports whether a condition cannot be true for the NULLs that stand for no match.
func (m *matchTests) needsMatch(condition *pg.Node) bool {
	if sub := m.q.Subquery(condition); sub != nil && sub.Role == scope.Exists {
		return sub.IsPlain() && sub.RejectsAbsence(sub.Top().Conditions, m.region.Sources)
	}
	return m.q.RejectsAbsence([]*pg.Node{condition}, m.region.Sources)
}

func (m *matchTests) splitNullTest(n *pg.Node) *pg.Node {
	tested := pgast.NullTested(n)
	column, ok := scope.AsColumn(tested)
	if !ok {
		return nil
	}
	if s := m.q.Source(column.Source); s.Region == m.region && m.q.TypeOf(tested).Family != 0 && s.NotNullWhenPresent(column.Name) {
		return pgast.Not(m.exists())
	}
	return pgast.Or(m.exists(n), pgast.Not(m.exists()))
}
