package scope

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

// mostSurveyWork bounds a survey. Layers that each read a column twice would double its work each time.
const mostSurveyWork = 200_000

// surveyor follows a statement as the server would plan it, and lists its hazards.
type surveyor struct {
	survey
	blocks   map[*Query]*block
	zones    map[*Source]*zone
	merged   map[*Source]bool
	passedBy map[*zone][]mark
	lineages map[plannedOutput][]guard
	padded   map[plannedOutput]bool
	work     int
}

func (q *Query) survey() *survey {
	v := &surveyor{
		survey: survey{guards: map[mark]bool{}, copies: map[mark]int{}}, blocks: map[*Query]*block{}, zones: map[*Source]*zone{},
		merged: map[*Source]bool{}, passedBy: map[*zone][]mark{}, lineages: map[plannedOutput][]guard{}, padded: map[plannedOutput]bool{},
	}
	v.level(q, site{delivered: true}, nil)
	result := v.survey
	return &result
}

// holdsHazard reports whether anything in q or beneath it can fail.
func (q *Query) holdsHazard() (found bool) {
	found = varies(q.Select.LimitCount) || varies(q.Select.LimitOffset) || slices.ContainsFunc(q.Sources(), (*Source).isView) ||
		len(q.riskyAssignments()) > 0
	q.places(func(place Place) {
		walkLevel(place.Root, func(n *pg.Node) { found = found || q.raises(n) })
	})
	return found || slices.ContainsFunc(q.Children(), (*Query).holdsHazard)
}

func (v *surveyor) spend() bool {
	v.work++
	v.incomplete = v.work > mostSurveyWork
	return !v.incomplete
}

func (v *surveyor) note(m mark) mark {
	v.guards[m] = true
	return m
}

// level surveys a query that is planned by itself. stops are the guards that end its reading early, and so spare only its last step.
func (v *surveyor) level(q *Query, around site, stops []mark) {
	if !v.spend() {
		return
	}
	b := v.block(q)
	b.inherited = site{guards: v.withoutCopies(q, around.guards), depth: around.depth}
	v.cuts(q) // to note them
	if q.Select.LimitCount != nil {
		stops = append(slices.Clip(stops), v.pageOf(q))
	}
	if q.IsSorted() || q.IsDistinct() || q.IsSetOperation() && !q.IsUnionAll() {
		stops = nil
	}
	for _, child := range q.Children() {
		switch {
		case child.Role == Branch:
			v.level(child, b.inherited, stops)
		case child.isMaterialized() && (child.IsWrite() || len(child.Readers()) > 0), child.Role == Result && child.holder == nil:
			v.level(child, site{}, nil)
		}
	}
	for _, z := range b.zones {
		v.passed(z) // to note those of views
		for _, leaf := range z.leaves {
			if q.KeepsRows() {
				v.leaf(leaf, stops)
			} else {
				v.leaf(leaf, nil)
			}
		}
	}
	for _, z := range b.zones {
		v.filters(z)
	}
	v.afterJoin(q, around, stops)
}

func (z *zone) site(f *filter) site {
	return site{zone: z, filter: f, guards: z.block.inherited.guards, depth: z.block.inherited.depth + z.depth}
}

// choice returns f as a guard that the planner itself obeys: it folds nothing that follows a false constant.
func (f *filter) choice() guard {
	return guard{mark: f.mark, grade: certain, chooses: true, constant: true}
}

func (v *surveyor) filters(z *zone) {
	var constants []guard
	for _, f := range z.filters {
		switch {
		case f.merged:
		case f.joins:
			v.record(f.owner, f.condition, z.site(f).behind(constants...))
			v.comparison(f.owner, f.condition, z.site(f).behind(constants...))
			v.level(f.owner.Subquery(f.condition), z.site(nil), nil)
		default:
			v.expr(f.owner, f.condition, z.site(f).behind(constants...))
			v.parts(z.site(f).behind(constants...))
		}
		if f.constant {
			constants = append(constants, f.choice())
		}
	}
}

func (v *surveyor) leaf(s *Source, stops []mark) {
	z, body := v.zones[s], s.query()
	at := z.site(nil)
	switch {
	case s.isView():
		v.view(s, at)
		return
	case s.cte == nil && s.Node.GetRangeVar() != nil:
		return
	case s.cte != nil && body.isMaterialized():
		// It runs when it is first read, so the read stands for all that can fail in it.
		if s.readsFailingCTE() {
			name := mark(0).withText(s.Node.GetRangeVar().Relname)
			v.hazards = append(v.hazards, hazard{origin: name, shape: name, guards: slices.Clone(at.guards), standsIn: true})
		}
		return
	}
	if s.isLateral() {
		at.filter = &filter{reads: v.leavesOf(z.block, s.Owner, s.Node), cost: lastOfAll}
	}
	if body == nil {
		v.expr(s.Owner, s.Node, at)
		return
	}
	if at.filter != nil && len(at.filter.reads) > 0 {
		at.guards = v.guardsAt(at)
	}
	for _, f := range z.filters {
		switch {
		case f.constant:
			at = at.behind(f.choice())
		case v.isPushedInto(s, f):
			at = at.behind(guard{mark: f.mark, grade: indexed})
		case len(f.reads) == 1 && body.HasWindows() && v.readsOutput(s, f, func(output *pg.Node) bool { return !body.IsPerRow(output) }):
			stops = append(slices.Clip(stops), f.mark) // the server stops numbering rows at a bound
		}
	}
	v.level(body, at, stops)
}

func (s *Source) isView() bool { return s.Table != nil && !s.Table.Stored }

// view surveys the read of a view. It is taken to hold a condition that can fail, beside which the server puts the reader's.
func (v *surveyor) view(s *Source, at site) {
	name := mark(s.Table.OID).withText("view")
	h := hazard{origin: name, shape: name, guards: slices.Clone(at.guards), standsIn: true}
	for _, f := range at.zone.filters {
		if v.isPushedInto(s, f) {
			h.guards = graded(h.guards, indexed, f.mark)
		}
	}
	v.hazards = append(v.hazards, h)
}

// afterJoin surveys what q computes from the rows of FROM and WHERE.
func (v *surveyor) afterJoin(q *Query, around site, stops []mark) {
	s, top := q.Select, v.block(q).top
	rows := top.site(nil)
	v.exprs(q, rows, s.GroupClause...)
	v.exprs(q, rows, s.ValuesLists...)
	for _, call := range q.Aggregates() {
		v.aggregate(q, call.Node, rows)
	}
	groups := rows
	_, late := q.splitHaving()
	for _, condition := range late {
		v.expr(q, condition, groups)
		groups = groups.behind(guard{mark: v.note(markOf(condition)), grade: ordered})
	}
	for _, condition := range late {
		groups = groups.behind(guard{mark: markOf(condition), grade: certain})
	}
	v.exprs(q, groups, slices.Concat(s.WindowClause, q.DistinctOn(), q.SortKeys())...)
	for _, call := range q.Windows() {
		v.aggregate(q, call.Node, groups)
	}
	for _, count := range []*pg.Node{s.LimitCount, s.LimitOffset} {
		if varies(count) {
			negative := markOf(count).withText("negative")
			v.hazards = append(v.hazards, hazard{origin: negative, shape: negative, guards: slices.Clone(rows.guards)})
			v.expr(q, count, rows)
		}
	}
	if w, ok := asWrite(q.written); ok {
		v.exprs(q, rows, pgast.Without(w.exprs, q.writeCondition())...)
		v.assignments(q)
	}
	groups = groups.behind(graded(nil, ordered, stops...)...)
	groups.delivered = around.delivered && len(v.cuts(q)) == 0
	v.outputs(q, groups)
}

func (v *surveyor) outputs(q *Query, at site) {
	used := q.UsedOutputs()
	computesAll := q.IsDistinct() || q.isMaterialized()
	for i, output := range q.Outputs() {
		if q.Role == Compared && q.IsPlain() && !q.IsCorrelated() {
			// As a join key, it may be compared with a constant as soon as its tables are read.
			at.filter = &filter{owner: q, condition: output, reads: v.leavesOf(at.zone.block, q, output), cost: v.costOf(q, output).plus(cost{calls: 1})}
		}
		switch {
		case !used[i] && !computesAll:
		case v.isPostponed(q, output):
			v.expr(q, output, at.behind(guard{mark: v.pageOf(q), grade: indexed}))
		default:
			v.expr(q, output, at)
		}
	}
}

// isPostponed reports whether output costs so much that the server computes it after the sort, for the rows that LIMIT asks for.
func (v *surveyor) isPostponed(q *Query, output *pg.Node) bool {
	const mostBeforeSort = 10
	return q.IsSorted() && q.Select.LimitCount != nil && !q.IsDistinct() && q.IsPerRow(output) &&
		v.costOf(q, output).calls > mostBeforeSort && !q.Among(output, slices.Concat(q.SortKeys(), q.Select.GroupClause))
}
