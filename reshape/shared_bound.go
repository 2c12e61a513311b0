package reshape

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/catalog"
	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// The server carries a constant across an equality, but no range and no list. The rule comes last, because its conditions would keep a join from being dropped.
//
//	a JOIN b ON b.a_id = a.id WHERE a.id > 7  =>  a JOIN b ON b.a_id = a.id WHERE b.a_id > 7 AND a.id > 7
var sharedBound = rewrite.Rule{
	Name:        "shared-bound",
	Doc:         "Repeats a range on one side of an equality for the other side, so that its index or subquery need not start from the first row.",
	Needs:       "column types, and an index on the column or a subquery that groups by it",
	Triggers:    rewrite.Join | rewrite.Subquery,
	Stage:       rewrite.Last,
	CanBackfire: true,
	NeedsTrial:  true,
	Apply: func(q *scope.Query) rewrite.Outcome {
		return rewrite.First(q.Regions(), func(r *scope.Region) rewrite.Outcome {
			return rewrite.First(crossings(q, r), func(c crossing) rewrite.Outcome { return c.share() })
		})
	},
}

// crossing is an equality between a column of q, of which known holds, and a column of a region, in q or in a subquery.
type crossing struct {
	q        *scope.Query
	from, to *pg.Node
	known    []*pg.Node
	region   *scope.Region
}

// crossings finds the equalities of r. Those of a LEFT JOIN, EXISTS or IN carry bounds only inward.
func crossings(q *scope.Query, r *scope.Region) (found []crossing) {
	if r.Full {
		return nil
	}
	add := func(conditions, known []*pg.Node, region *scope.Region) {
		for _, condition := range conditions {
			for _, e := range pgast.Equalities(condition) {
				from, isColumn := scope.AsColumn(e.Left)
				to, alsoColumn := scope.AsColumn(e.Right)
				if isColumn && alsoColumn && from.Source != to.Source && q.Source(from.Source) != nil && region.Sources.Has(to) {
					found = append(found, crossing{q, e.Left, e.Right, known, region})
				}
			}
		}
	}
	known := r.Conditions
	if r.Parent != nil {
		// A row that fails these is dropped whatever it is joined to, unless they read this side.
		known = slices.Concat(known, slices.DeleteFunc(slices.Clone(r.Parent.Conditions), func(c *pg.Node) bool { return r.Sources.ReadBy(c) }))
	}
	add(r.Conditions, known, r)
	for _, link := range q.Sublinks() {
		if link.Region == r && (link.Root == link.Node || pgast.Negated(link.Root) == link.Node && link.Sub.Role == scope.Exists) {
			if conditions, ok := link.AsConditions(link.Sub); ok {
				add(conditions, known, link.Sub.Top())
			}
		}
	}
	return found
}

func (c crossing) share() rewrite.Outcome {
	q, target := c.q, c.region.Sources[0].Owner
	s := target.SourcesOf(c.to)[0]
	isSummary := s.Sub != nil && !s.Sub.IsPaged() && (s.Sub.IsGrouped() || s.Sub.IsDistinct() || s.Sub.HasWindows()) &&
		len(s.DependsOn()) == 0 && s.Sub.IsPerRow(s.Sub.Output(s.ColumnOf(c.to)))
	if s.Region != c.region || !isSummary && (s.Table == nil || !target.IsIndexed(c.to)) {
		return rewrite.NoMatch
	}
	var bounds []pgast.Comparison
	var lists []*pg.Node
	for _, condition := range c.known {
		if isSummary && c.isList(condition, c.from) && !slices.ContainsFunc(c.region.Conditions, func(n *pg.Node) bool { return c.isList(n, c.to) }) {
			lists = append(lists, condition)
		}
		for _, bound := range eitherWay(condition) {
			if bound = leadingBound(bound); bound.Operator != "=" && q.Same(bound.Left, c.from) && isConstant(bound.Right) &&
				!hasBound(target, c.region.Conditions, c.to, bound.Operator) {
				bounds = append(bounds, bound)
			}
		}
	}
	if len(bounds)+len(lists) == 0 {
		return rewrite.NoMatch
	}
	from, to := q.TypeOf(c.from), target.TypeOf(c.to)
	if from.Family == 0 || from.Family != to.Family || from.Collation != to.Collation {
		return rewrite.Declined("the two columns are of different types or collations, which need not sort alike")
	}
	var added []*pg.Node
	for _, bound := range bounds {
		if value := carried(q, bound.Right, from, to); value != nil && c.treatsEqualsAlike(bound.Right) {
			added = append(added, pgast.Op(q.Copy(c.to), bound.Operator, value))
		}
	}
	if len(lists) > 0 && from.OID == to.OID && c.treatsEqualsAlike(lists[0].GetAExpr().Rexpr) {
		list := q.Copy(lists[0])
		list.GetAExpr().Lexpr, list.GetAExpr().Location = q.Copy(c.to), -1
		added = append(added, list)
	}
	if len(added) == 0 {
		return rewrite.NoMatch
	}
	c.region.Filter(added...)
	return rewrite.Applied
}

// treatsEqualsAlike reports whether equal columns compare alike with a value, or with each of a list. Two citexts do not with a text.
func (c crossing) treatsEqualsAlike(value *pg.Node) bool {
	if list := value.GetList(); list != nil {
		return !slices.ContainsFunc(list.Items, func(item *pg.Node) bool { return !c.treatsEqualsAlike(item) })
	}
	t := c.q.TypeOf(c.from)
	return t.Exact || t.Name() == "numeric" || c.q.AreOrdered(c.from, value)
}

// carried returns a copy of value that compares with a column of type to as it does with one of type from, or nil.
func carried(q *scope.Query, value *pg.Node, from, to catalog.ValueType) *pg.Node {
	switch {
	case from.OID == to.OID:
		return q.Copy(value)
	case pgast.IsUntyped(value): // it would take another type
		return nil
	case q.TypeOf(value).Family != from.Family: // a varchar meets a char(n) otherwise than text does, and not every bigint is an oid
		return nil
	case value.GetParamRef() != nil:
		return q.Typed(value)
	}
	return q.Copy(value)
}

func isConstant(value *pg.Node) bool { return !scope.HasColumns(value) && !pgast.HasSubquery(value) }

// isList reports whether condition is column IN (constants) or column = ANY (constant).
func (c crossing) isList(condition, column *pg.Node) bool {
	e := condition.GetAExpr()
	return (isInList(condition) || equalsAny(condition)) && c.q.Same(e.Lexpr, column) && isConstant(e.Rexpr)
}

// leadingBound turns (a, b) > (1, 2) into a >= 1, and leaves any other comparison as it is.
func leadingBound(c pgast.Comparison) pgast.Comparison {
	left, right := c.Left.GetRowExpr().GetArgs(), c.Right.GetRowExpr().GetArgs()
	if len(left) == 0 || len(right) == 0 || c.Operator == "=" {
		return c
	}
	return pgast.Comparison{Left: left[0], Operator: c.Operator[:1] + "=", Right: right[0]}
}
