package pgast

import pg "github.com/pganalyze/pg_query_go/v5"

// Select builds SELECT targets FROM from WHERE where.
func Select(targets, from []*pg.Node, where *pg.Node) *pg.SelectStmt {
	return &pg.SelectStmt{
		TargetList: targets, FromClause: from, WhereClause: where,
		Op: pg.SetOperation_SETOP_NONE, LimitOption: pg.LimitOption_LIMIT_OPTION_DEFAULT,
	}
}

// UnionAll joins branches with UNION ALL.
func UnionAll(branches ...*pg.SelectStmt) *pg.SelectStmt {
	union := branches[0]
	for _, branch := range branches[1:] {
		union = &pg.SelectStmt{
			Op: pg.SetOperation_SETOP_UNION, All: true, Larg: union, Rarg: branch,
			LimitOption: pg.LimitOption_LIMIT_OPTION_DEFAULT,
		}
	}
	return union
}

// SetPage sets LIMIT and OFFSET, of which either may be nil.
func SetPage(s *pg.SelectStmt, limit, offset *pg.Node) {
	s.LimitCount, s.LimitOffset, s.LimitOption = limit, offset, pg.LimitOption_LIMIT_OPTION_COUNT
	if limit == nil && offset == nil {
		s.LimitOption = pg.LimitOption_LIMIT_OPTION_DEFAULT
	}
}

// CopyPage gives s the LIMIT, OFFSET and WITH TIES of from.
func CopyPage(s, from *pg.SelectStmt) {
	s.LimitCount, s.LimitOffset, s.LimitOption = from.LimitCount, from.LimitOffset, from.LimitOption
}

// Overwrite gives s every clause of with.
func Overwrite(s, with *pg.SelectStmt) {
	*s = pg.SelectStmt{
		DistinctClause: with.DistinctClause, IntoClause: with.IntoClause, TargetList: with.TargetList,
		FromClause: with.FromClause, WhereClause: with.WhereClause, GroupClause: with.GroupClause,
		GroupDistinct: with.GroupDistinct, HavingClause: with.HavingClause, WindowClause: with.WindowClause,
		ValuesLists: with.ValuesLists, SortClause: with.SortClause, LimitOffset: with.LimitOffset,
		LimitCount: with.LimitCount, LimitOption: with.LimitOption, LockingClause: with.LockingClause,
		WithClause: with.WithClause, Op: with.Op, All: with.All, Larg: with.Larg, Rarg: with.Rarg,
	}
}

// SelectNode wraps s as a node.
func SelectNode(s *pg.SelectStmt) *pg.Node {
	return &pg.Node{Node: &pg.Node_SelectStmt{SelectStmt: s}}
}

// Derived builds the FROM item (s) AS alias.
func Derived(s *pg.SelectStmt, alias string, lateral bool) *pg.Node {
	return &pg.Node{Node: &pg.Node_RangeSubselect{RangeSubselect: &pg.RangeSubselect{
		Lateral: lateral, Subquery: SelectNode(s), Alias: &pg.Alias{Aliasname: alias},
	}}}
}

// InnerJoin builds left JOIN right ON on, or a CROSS JOIN when on is nil.
func InnerJoin(left, right, on *pg.Node) *pg.Node {
	return pg.MakeJoinExprNode(pg.JoinType_JOIN_INNER, left, right, on)
}

// LeftJoin builds left LEFT JOIN right ON on.
func LeftJoin(left, right, on *pg.Node) *pg.Node {
	return pg.MakeJoinExprNode(pg.JoinType_JOIN_LEFT, left, right, OrTrue(on))
}

// CrossJoin makes one FROM item of a list of them.
func CrossJoin(items []*pg.Node) *pg.Node {
	joined := items[0]
	for _, item := range items[1:] {
		joined = InnerJoin(joined, item, nil)
	}
	return joined
}

// Exists builds EXISTS (s).
func Exists(s *pg.SelectStmt) *pg.Node { return sublink(pg.SubLinkType_EXISTS_SUBLINK, nil, s) }

// Scalar builds the expression (s).
func Scalar(s *pg.SelectStmt) *pg.Node { return sublink(pg.SubLinkType_EXPR_SUBLINK, nil, s) }

// In builds expr IN (s).
func In(expr *pg.Node, s *pg.SelectStmt) *pg.Node {
	return sublink(pg.SubLinkType_ANY_SUBLINK, expr, s)
}

func sublink(kind pg.SubLinkType, test *pg.Node, s *pg.SelectStmt) *pg.Node {
	return &pg.Node{Node: &pg.Node_SubLink{SubLink: &pg.SubLink{SubLinkType: kind, Testexpr: test, Subselect: SelectNode(s)}}}
}
