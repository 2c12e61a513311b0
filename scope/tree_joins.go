package scope

import (
	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

// Join is a JOIN in FROM.
type Join struct {
	Expr *pg.JoinExpr
	// Region is the one in which the join as a whole stands.
	Region *Region
}

// Joins returns the joins of q, inner ones first.
func (q *Query) Joins() []Join {
	joins := make([]Join, len(q.from().joins))
	for i, j := range q.from().joins {
		joins[i] = Join{j.expr(), j.around}
	}
	return joins
}

// SourceAt returns the source that a FROM item is, or nil for a join.
func (q *Query) SourceAt(item *pg.Node) *Source { return q.Source(aliasOf(item)) }

// SourcesIn returns the sources that FROM items consist of.
func (q *Query) SourcesIn(items ...*pg.Node) Sources {
	var sources Sources
	for _, item := range items {
		if j := item.GetJoinExpr(); j != nil {
			sources = append(sources, q.SourcesIn(j.Larg, j.Rarg)...)
		} else {
			sources = append(sources, q.SourceAt(item))
		}
	}
	return sources
}

// Link is one step of FROM when it is read from left to right.
type Link struct {
	Item *pg.Node
	// On is nil for a comma or CROSS JOIN.
	On *pg.Node
	// Left is the nullable side of a LEFT JOIN, and nil for an inner one.
	Left *Region
}

// Chain takes FROM apart into a first item and the joins that follow it.
func (q *Query) Chain() []Link {
	var chain []Link
	var add func(item *pg.Node)
	add = func(item *pg.Node) {
		j := item.GetJoinExpr()
		if j == nil || j.Jointype == pg.JoinType_JOIN_FULL {
			chain = append(chain, Link{Item: item})
			return
		}
		add(j.Larg)
		link := Link{Item: j.Rarg, On: j.Quals}
		for _, region := range q.LeftJoins() {
			if region.Join() == j {
				link.Left = region
			}
		}
		chain = append(chain, link)
	}
	for _, item := range q.Select.FromClause {
		add(item)
	}
	return chain
}

// JoinChain builds a FROM item of links, the first of which must have no condition.
func JoinChain(chain []Link) *pg.Node {
	item := chain[0].Item
	for _, link := range chain[1:] {
		if link.Left != nil {
			item = pgast.LeftJoin(item, link.Item, link.On)
		} else {
			item = pgast.InnerJoin(item, link.Item, link.On)
		}
	}
	return item
}
