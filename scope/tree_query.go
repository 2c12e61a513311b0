package scope

import (
	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

// Role says what reads the rows of a Query.
type Role uint8

// The roles of a Query.
const (
	Result   Role = iota // the client, an INSERT or ARRAY(...): everything about the rows counts
	Derived              // a subquery in FROM
	CTE                  // a WITH query
	Branch               // one side of a set operation
	Exists               // EXISTS (...)
	Compared             // IN, ANY or ALL (...)
	Scalar               // a subquery used as a value
)

// Query is one level of a statement: a SELECT, VALUES, set operation or write.
// What its methods return describes the tree as it was before the running rule changed anything.
type Query struct {
	Select *pg.SelectStmt
	Parent *Query
	Role   Role

	*statement
	// holder is the FROM item, CTE or sublink around the query.
	holder *pg.Node
	body   *pg.Node
	// written is the INSERT, UPDATE or DELETE that Select stands in for.
	written *pg.Node
	known   *derived
}

func (s *statement) newQuery(body *pg.Node, parent *Query, role Role, holder *pg.Node) *Query {
	q := &Query{Select: body.GetSelectStmt(), Parent: parent, Role: role, statement: s, holder: holder, body: body}
	if w, ok := asWrite(body); ok {
		q.Select, q.written = w.asSelect(), body
	}
	return q
}

// Children returns the queries directly beneath q.
func (q *Query) Children() []*Query {
	known := q.derived()
	if known.children != nil {
		return known.children
	}
	children := append([]*Query{}, q.CTEs()...)
	if q.IsSetOperation() {
		for _, branch := range []*pg.SelectStmt{q.Select.Larg, q.Select.Rarg} {
			children = append(children, q.newQuery(pgast.SelectNode(branch), q, Branch, nil))
		}
	}
	if inserted := q.written.GetInsertStmt().GetSelectStmt(); inserted != nil {
		children = append(children, q.newQuery(inserted, q, Result, nil))
	}
	for _, source := range q.Sources() {
		if source.Sub != nil {
			children = append(children, source.Sub)
		}
	}
	for _, link := range q.Sublinks() {
		children = append(children, link.Sub)
	}
	known.children = children
	return children
}

// IsWrite reports whether q is an INSERT, UPDATE or DELETE.
func (q *Query) IsWrite() bool { return q.written != nil }

// IsSelect reports whether q has a select list of its own.
func (q *Query) IsSelect() bool {
	return !q.IsWrite() && !q.IsSetOperation() && len(q.Select.ValuesLists) == 0
}

// IsDistinct reports whether q has DISTINCT, with or without ON.
func (q *Query) IsDistinct() bool { return len(q.Select.DistinctClause) > 0 }

// DistinctOn returns the expressions of DISTINCT ON.
func (q *Query) DistinctOn() []*pg.Node { return distinctOn(q.Select) }

// IsSorted reports whether q has ORDER BY.
func (q *Query) IsSorted() bool { return len(q.Select.SortClause) > 0 }

// IsPaged reports whether q has LIMIT or OFFSET.
func (q *Query) IsPaged() bool { return q.Select.LimitCount != nil || q.Select.LimitOffset != nil }

// KeepsTies reports whether q has FETCH ... WITH TIES.
func (q *Query) KeepsTies() bool {
	return q.Select.LimitOption == pg.LimitOption_LIMIT_OPTION_WITH_TIES
}

// KeepsRows reports whether q yields one row for each row of its FROM and WHERE, before any LIMIT, computed from that row alone.
func (q *Query) KeepsRows() bool {
	return q.IsSelect() && !q.IsDistinct() && !q.IsAggregated() && !q.HasWindows() && !q.ReturnsSets()
}

// IsPlain reports whether q only joins, filters and projects.
func (q *Query) IsPlain() bool { return q.KeepsRows() && !q.IsSorted() && !q.IsPaged() }

// Outputs returns the expressions of the select list.
func (q *Query) Outputs() []*pg.Node { return targetExprs(q.Select) }

func targetExprs(s *pg.SelectStmt) []*pg.Node {
	exprs := make([]*pg.Node, len(s.TargetList))
	for i, target := range s.TargetList {
		exprs[i] = target.GetResTarget().Val
	}
	return exprs
}

// OutputNames returns the names of the columns of q. It is empty for VALUES.
func (q *Query) OutputNames() []string {
	targets := pgast.FirstBranch(q.Select).TargetList
	names := make([]string, len(targets))
	for i, target := range targets {
		names[i] = target.GetResTarget().Name
	}
	return names
}

// OutputIndex returns the position of the named column, from zero, or -1.
func (q *Query) OutputIndex(name string) int {
	known := q.derived()
	if known.outputs == nil {
		known.outputs = map[string]int{}
		for i, output := range q.OutputNames() {
			known.outputs[output] = i + 1
		}
	}
	return known.outputs[name] - 1
}

// Output returns the expression of the named column, or nil when q has no select list of its own.
func (q *Query) Output(name string) *pg.Node {
	if i := q.OutputIndex(name); i >= 0 && q.IsSelect() {
		return q.Select.TargetList[i].GetResTarget().Val
	}
	return nil
}

// SortKeys returns the expressions of ORDER BY.
func (q *Query) SortKeys() []*pg.Node { return pgast.SortKeys(q.Select.SortClause) }

// Node returns q as a node, to walk or copy.
func (q *Query) Node() *pg.Node { return pgast.SelectNode(q.Select) }

// IsCorrelated reports whether q reads a column of a query around it.
func (q *Query) IsCorrelated() bool { return HasColumns(q.Node()) }
