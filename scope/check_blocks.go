package scope

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

// block is a level together with the subqueries that the server merges into it, and plans as one join.
type block struct {
	top   *zone
	zones []*zone
	// inherited is what stands before everything in the block.
	inherited site
}

// zone is a [Region] of a block, or an EXISTS that is run as a join.
type zone struct {
	block   *block
	parent  *zone
	depth   int
	filters []*filter
	// leaves are the sources that are not merged.
	leaves Sources
	// witnesses are the zones of EXISTS, in which each row has found a match.
	witnesses []*zone
}

func (z *zone) child() *zone {
	child := &zone{block: z.block, parent: z, depth: z.depth + 1}
	z.block.zones = append(z.block.zones, child)
	return child
}

func (z *zone) contains(other *zone) bool {
	for other != nil && other != z {
		other = other.parent
	}
	return other != nil
}

// filter is one AND-term of a condition.
type filter struct {
	owner     *Query
	condition *pg.Node
	mark      mark
	// reads and cost decide where the server checks it: at the first join that has those leaves, cheapest first.
	reads Sources
	cost  cost
	// joins is true of an IN or EXISTS that the server may run as a join, at any point. merged is true when its query is part of the block.
	joins, merged bool
	constant      bool
	// hashed is true of a correlation that the server may check last, in a hash table of the subquery's rows.
	hashed bool
}

func (v *surveyor) block(q *Query) *block {
	b := v.blocks[q]
	if b != nil {
		return b
	}
	b = &block{}
	b.top = &zone{block: b}
	b.zones, v.blocks[q] = []*zone{b.top}, b
	v.gather(q, b.top, nil)
	for _, z := range b.zones {
		for _, f := range z.filters {
			f.reads, f.cost = v.leavesOf(b, f.owner, f.condition), v.costOf(f.owner, f.condition)
			f.constant = len(f.reads) == 0 && v.isConstant(f.owner, f.condition)
			f.hashed = z == b.top && q.isSemiJoin() && v.isCorrelation(b, f)
		}
	}
	return b
}

// withoutCopies drops those guards from around the block of q that it holds a copy of. They have checked other rows than its own.
func (v *surveyor) withoutCopies(q *Query, around []guard) []guard {
	if len(around) == 0 {
		return around
	}
	own := v.passedByResult(q)
	for _, z := range v.block(q).zones[1:] {
		own = append(own, v.passed(z)...)
	}
	return slices.DeleteFunc(slices.Clone(around), func(g guard) bool { return !g.chooses && slices.Contains(own, g.mark) })
}

// isCorrelation reports whether f is an equality that reads a column from outside b.
func (v *surveyor) isCorrelation(b *block, f *filter) (outside bool) {
	v.eachColumn(f.owner, f.condition, func(s *Source, _ string) { outside = outside || v.zones[s] == nil || v.zones[s].block != b })
	return outside && len(pgast.Equalities(f.condition)) > 0
}

// nullTest reports whether some condition cannot be true when the given columns are NULL.
type nullTest func(isNull func(Column) bool) bool

// gather adds q to a zone. above stands for the conditions of the levels that q is merged into.
func (v *surveyor) gather(q *Query, top *zone, above nullTest) {
	zones, tests := map[*Region]*zone{q.Top(): top}, map[*Region]nullTest{q.Top(): q.nullTest(q.Top(), above)}
	for _, r := range q.Regions()[1:] {
		// The server makes an inner join of an outer one whose NULLs are rejected.
		if tests[r.Parent](r.Sources.Has) {
			zones[r], tests[r] = zones[r.Parent], q.nullTest(r, tests[r.Parent])
		} else {
			zones[r], tests[r] = zones[r.Parent].child(), q.nullTest(r, nil)
		}
	}
	for _, s := range q.Sources() {
		z := zones[s.Region]
		if v.zones[s] = z; !s.isMerged() {
			z.leaves = append(z.leaves, s)
			continue
		}
		v.merged[s] = true
		v.gather(s.query(), z, func(isNull func(Column) bool) bool {
			return tests[s.Region](func(c Column) bool {
				return c.Source == s.Alias && v.spend() && s.query().propagates(s.query().Output(c.Name), isNull)
			})
		})
	}
	for _, j := range q.from().joins {
		z := zones[j.region]
		if z == nil {
			z = zones[j.around].child()
		}
		v.addFilters(q, z, pgast.Conjuncts(j.expr().Quals))
	}
	early, _ := q.splitHaving()
	if q.IsWrite() {
		v.addFilters(q, top, pgast.Conjuncts(q.writeCondition()))
	} else {
		v.addFilters(q, top, append(pgast.Conjuncts(q.Select.WhereClause), early...))
	}
}

func (q *Query) nullTest(r *Region, above nullTest) nullTest {
	return func(isNull func(Column) bool) bool {
		return slices.ContainsFunc(r.Conditions, func(c *pg.Node) bool { return q.rejects(c, isNull) }) || above != nil && above(isNull)
	}
}

func (v *surveyor) addFilters(q *Query, z *zone, conditions []*pg.Node) {
	for _, condition := range conditions {
		f := &filter{owner: q, condition: condition, mark: v.note(markOf(condition))}
		z.filters = append(z.filters, f)
		v.copies[f.mark]++
		if sub := q.Subquery(condition); sub != nil && condition.GetSubLink().SubLinkType == pg.SubLinkType_ANY_SUBLINK {
			f.joins = !sub.IsCorrelated()
			continue
		}
		for _, link := range []*pg.Node{condition, pgast.Negated(condition)} {
			if sub := q.Subquery(link); sub != nil && sub.isSemiJoin() {
				f.joins, f.merged = true, true
				inner := z.child()
				if v.gather(sub, inner, nil); link == condition {
					z.witnesses = append(z.witnesses, inner)
				}
			}
		}
	}
}

// splitHaving returns the terms of HAVING that the server moves to WHERE, and the others.
func (q *Query) splitHaving() (early, late []*pg.Node) {
	for _, condition := range pgast.Conjuncts(q.Select.HavingClause) {
		if q.HasAggregate(condition) || pgast.HasSubquery(condition) || q.HasGroupingSets() {
			late = append(late, condition)
		} else {
			early = append(early, condition)
		}
	}
	return early, late
}

// query returns the subquery or CTE behind s, or nil.
func (s *Source) query() *Query {
	if s.Sub != nil {
		return s.Sub
	}
	return s.cte
}

func (s *Source) isMerged() bool {
	body := s.query()
	return body != nil && body.IsPlain() && len(body.CTEs()) == 0 && (s.cte == nil || !body.isMaterialized() && len(body.Readers()) == 1) &&
		(!body.volatile || !body.isVolatile(pg.MakeListNode(body.Select.TargetList)))
}

// isMaterialized reports whether q is a CTE that the server computes by itself, whatever its readers want of it.
func (q *Query) isMaterialized() bool {
	if q.Role != CTE {
		return false
	}
	mode := q.holder.GetCommonTableExpr().Ctematerialized
	return q.IsWrite() || q.volatile && q.isVolatile(q.body) || q.recursive && q.recurs() || mode == pg.CTEMaterialize_CTEMaterializeAlways ||
		mode != pg.CTEMaterialize_CTEMaterializeNever && len(q.Readers()) > 1
}

// isSemiJoin reports whether the server makes a join of q, given that it is a whole condition.
func (q *Query) isSemiJoin() bool {
	s := q.Select
	return q.Role == Exists && q.IsSelect() && len(q.Aggregates()) == 0 && !q.HasWindows() && !q.ReturnsSets() && len(q.CTEs()) == 0 &&
		s.HavingClause == nil && s.LimitOffset == nil && !varies(s.LimitCount) && len(FreeColumns(s.FromClause...)) == 0 && q.IsCorrelated()
}

// mergedOutput returns what a column stands for once the server has merged its subquery, or nil.
func (v *surveyor) mergedOutput(q *Query, column Column) (*Source, *pg.Node) {
	s := q.resolve(column)
	if !v.merged[s] {
		return s, nil
	}
	return s, s.query().Output(column.Name)
}

// eachColumn visits the columns of leaves that expr reads.
func (v *surveyor) eachColumn(q *Query, expr *pg.Node, visit func(*Source, string)) {
	for _, column := range FreeColumns(expr) {
		switch s, output := v.mergedOutput(q, column); {
		case s == nil || !v.spend():
		case output != nil:
			v.eachColumn(s.query(), output, visit)
		case v.merged[s]:
			v.eachColumn(s.query(), pg.MakeListNode(s.query().Outputs()), visit)
		default:
			visit(s, column.Name)
		}
	}
}

// leavesOf returns the leaves of b that expr reads. The columns of other blocks are constants to it.
func (v *surveyor) leavesOf(b *block, q *Query, expr *pg.Node) (leaves Sources) {
	v.eachColumn(q, expr, func(s *Source, _ string) {
		if z := v.zones[s]; z != nil && z.block == b && !slices.Contains(leaves, s) {
			leaves = append(leaves, s)
		}
	})
	return leaves
}

// isConstant reports whether the server may fold expr while it plans.
func (v *surveyor) isConstant(q *Query, expr *pg.Node) bool {
	constant := true
	pgast.Walk(expr, func(n *pg.Node) bool {
		switch column, isReference := asReference(n); {
		case !constant:
		case isReference:
			s, output := v.mergedOutput(q, column)
			constant = output != nil && !s.IsNullable() && v.spend() && v.isConstant(s.query(), output)
		case n.GetSubLink() != nil || n.GetFuncCall().GetOver() != nil || q.isAggregate(n):
			constant = false
		case len(n.GetCoalesceExpr().GetArgs()) > 0:
			constant = v.isConstant(q, n.GetCoalesceExpr().Args[0])
		case n.GetCaseExpr() != nil:
			constant = v.isConstant(q, n.GetCaseExpr().Arg) && v.isConstant(q, n.GetCaseExpr().Args[0].GetCaseWhen().Expr)
		default:
			return true
		}
		return false
	})
	return constant
}
