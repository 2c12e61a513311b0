package scope

import (
	"maps"
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

// Renaming maps aliases to aliases.
type Renaming map[string]string

// Same reports whether two expressions or FROM items mean the same. Their inner aliases,
// the side on which a comparison is written, and the numbers of equal parameters may differ.
func (q *Query) Same(a, b *pg.Node) bool { return q.same(a, b, nil) }

// SameRenamed is [Query.Same] after the aliases that a reads have been renamed.
func (q *Query) SameRenamed(a *pg.Node, renaming Renaming, b *pg.Node) bool {
	return q.same(a, b, renaming)
}

// Among reports whether expr is the same as one of others.
func (q *Query) Among(expr *pg.Node, others []*pg.Node) bool {
	return q.AmongRenamed(expr, nil, others)
}

// AmongRenamed is [Query.Among] after the aliases that expr reads have been renamed.
func (q *Query) AmongRenamed(expr *pg.Node, renaming Renaming, others []*pg.Node) bool {
	return slices.ContainsFunc(others, func(other *pg.Node) bool { return q.same(expr, other, renaming) })
}

func (s *statement) same(a, b *pg.Node, renaming Renaming) bool {
	m := &matcher{statement: s, renaming: renaming}
	return m.equal(a, b)
}

type matcher struct {
	*statement
	renaming, ctes Renaming
}

func (m *matcher) equal(a, b *pg.Node) bool { return pgast.EqualFunc(a, b, m.decide) }

func (m *matcher) decide(a, b *pg.Node) (equal, decided bool) {
	switch content := a.Node.(type) {
	case *pg.Node_ColumnRef:
		left, bound := asReference(a)
		right, _ := asReference(b)
		if alias, ok := m.renaming[left.Source]; ok {
			left.Source = alias
		}
		return left == right, bound
	case *pg.Node_AConst:
		return b.GetAConst() != nil && m.values.Same(a, b), true
	case *pg.Node_ParamRef:
		return b.GetParamRef() != nil && m.values.Same(a, b), true
	case *pg.Node_AExpr:
		return m.comparisons(a, b)
	case *pg.Node_AArrayExpr:
		return false, takesCast(a) != takesCast(b)
	case *pg.Node_SelectStmt:
		m.pairAliases(a, b)
	case *pg.Node_CommonTableExpr:
		cte, other := content.CommonTableExpr, b.GetCommonTableExpr()
		return other != nil && cte.Ctematerialized == other.Ctematerialized &&
			slices.EqualFunc(cte.Aliascolnames, other.Aliascolnames, m.equal) && m.equal(cte.Ctequery, other.Ctequery), true
	case *pg.Node_RangeVar:
		return m.sameRelation(content.RangeVar, b.GetRangeVar()), true
	case *pg.Node_RangeSubselect:
		other := b.GetRangeSubselect()
		return other != nil && slices.EqualFunc(content.RangeSubselect.Alias.Colnames, other.Alias.Colnames, m.equal) &&
			m.equal(content.RangeSubselect.Subquery, other.Subquery), true
	case *pg.Node_RangeFunction:
		f, other := content.RangeFunction, b.GetRangeFunction()
		return other != nil && f.Ordinality == other.Ordinality && slices.EqualFunc(
			slices.Concat(f.Functions, f.Coldeflist, f.Alias.Colnames), slices.Concat(other.Functions, other.Coldeflist, other.Alias.Colnames), m.equal), true
	}
	return false, false
}

func (m *matcher) comparisons(a, b *pg.Node) (equal, decided bool) {
	left, ok := pgast.AsComparison(a)
	right, alsoOK := pgast.AsComparison(b)
	if !ok || !alsoOK || pgast.HasSubquery(a) { // trying both ways would be exponential in nested subqueries
		return false, false
	}
	for _, other := range right.BothWays() {
		if left.Operator == other.Operator && m.equal(left.Left, other.Left) && m.equal(left.Right, other.Right) {
			return true, true
		}
	}
	return false, true
}

// pairAliases takes the FROM items and CTEs of two subqueries for the same, one by one.
func (m *matcher) pairAliases(a, b *pg.Node) {
	aliases, ctes := declaredNames(a)
	otherAliases, otherCTEs := declaredNames(b)
	m.renaming, m.ctes = m.renaming.with(aliases, otherAliases), m.ctes.with(ctes, otherCTEs)
}

func (r Renaming) with(from, to []string) Renaming {
	if len(from) == 0 {
		return r
	}
	extended := Renaming{}
	maps.Copy(extended, r)
	for i := range min(len(from), len(to)) {
		extended[from[i]] = to[i]
	}
	return extended
}

func declaredNames(n *pg.Node) (aliases, ctes []string) {
	pgast.Walk(n, func(n *pg.Node) bool {
		if alias := aliasOf(n); alias != "" {
			aliases = append(aliases, alias)
		} else if cte := n.GetCommonTableExpr(); cte != nil {
			ctes = append(ctes, cte.Ctename)
		}
		return true
	})
	return aliases, ctes
}

func (m *matcher) sameRelation(a, b *pg.RangeVar) bool {
	if cte, ok := m.ctes[a.Relname]; ok && a.Schemaname == "" {
		return b != nil && b.Schemaname == "" && b.Relname == cte
	}
	if b == nil || a.Inh != b.Inh || a.Relname != b.Relname {
		return false
	}
	if a.Schemaname == b.Schemaname || m.facts == nil {
		return a.Schemaname == b.Schemaname
	}
	left, right := m.facts.Table(relationName(a)), m.facts.Table(relationName(b))
	return left != nil && right != nil && left.OID == right.OID
}

// SameOrder reports whether two ORDER BY items sort alike.
func (q *Query) SameOrder(a, b *pg.Node) bool {
	left, right := a.GetSortBy(), b.GetSortBy()
	return len(left.UseOp)+len(right.UseOp) == 0 && descends(left) == descends(right) &&
		nullsFirst(left) == nullsFirst(right) && q.Same(left.Node, right.Node)
}

func descends(item *pg.SortBy) bool { return item.SortbyDir == pg.SortByDir_SORTBY_DESC }

func nullsFirst(item *pg.SortBy) bool {
	return item.SortbyNulls == pg.SortByNulls_SORTBY_NULLS_FIRST || item.SortbyNulls == pg.SortByNulls_SORTBY_NULLS_DEFAULT && descends(item)
}
