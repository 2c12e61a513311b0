package verify

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

// freedom is how far SQL lets two plans of one statement differ, apart from its pages.
type freedom uint8

const (
	determined freedom = iota
	anyValues          // but as many rows
	anyRows
)

var (
	orderedAggregates = []string{
		"array_agg", "string_agg", "json_agg", "jsonb_agg", "json_object_agg", "jsonb_object_agg", "xmlagg", "any_value",
	}
	positionalWindows = []string{"row_number", "ntile", "lag", "lead", "first_value", "last_value", "nth_value"}
)

func freedomOf(tree *pg.Node) freedom {
	free := determined
	pgast.Walk(tree, func(n *pg.Node) bool {
		switch {
		case dependsOnPosition(n), n != tree && hasDistinctOn(n.GetSelectStmt()):
			free = anyRows
		case collectsUnordered(n), hasDistinctOn(n.GetSelectStmt()):
			free = max(free, anyValues)
		}
		return true
	})
	return free
}

func hasDistinctOn(s *pg.SelectStmt) bool {
	return len(s.GetDistinctClause()) > 0 && s.GetDistinctClause()[0].GetNode() != nil
}

func dependsOnPosition(n *pg.Node) bool {
	const rowsFrame = 0x4 // FRAMEOPTION_ROWS
	call := n.GetFuncCall()
	return call.GetOver() != nil && slices.Contains(positionalWindows, pgast.BuiltinName(call.GetFuncname())) ||
		(call.GetOver().GetFrameOptions()|n.GetWindowDef().GetFrameOptions())&rowsFrame != 0
}

func collectsUnordered(n *pg.Node) bool {
	if link := n.GetSubLink(); link.GetSubLinkType() == pg.SubLinkType_ARRAY_SUBLINK {
		return len(link.GetSubselect().GetSelectStmt().GetSortClause()) == 0
	}
	call := n.GetFuncCall()
	return slices.Contains(orderedAggregates, pgast.BuiltinName(call.GetFuncname())) && len(call.GetAggOrder()) == 0 && !call.GetAggDistinct()
}

// sortColumns returns the outputs that the statement is sorted by, up to the first key that is no output.
func sortColumns(s *pg.SelectStmt, names []string) []int {
	var columns []int
	for _, key := range pgast.SortKeys(s.GetSortClause()) {
		column := -1
		if fields := key.GetColumnRef().GetFields(); len(fields) == 1 {
			column = slices.Index(names, pgast.Text(fields[0]))
		} else if ordinal := key.GetAConst().GetIval(); ordinal != nil {
			column = int(ordinal.GetIval()) - 1
		}
		if targets := s.GetTargetList(); column < 0 && len(targets) == len(names) {
			column = slices.IndexFunc(targets, func(t *pg.Node) bool { return pgast.Equal(t.GetResTarget().GetVal(), key) })
		}
		if column < 0 || column >= len(names) {
			break
		}
		columns = append(columns, column)
	}
	return columns
}

func isPaged(s *pg.SelectStmt) bool { return s.GetLimitCount() != nil || s.GetLimitOffset() != nil }

// innerPages returns the subqueries and branches that have a LIMIT or an OFFSET.
func innerPages(tree *pg.Node) (pages []*pg.SelectStmt) {
	var add func(s *pg.SelectStmt)
	add = func(s *pg.SelectStmt) {
		if s == nil {
			return
		}
		if isPaged(s) && s != tree.GetSelectStmt() {
			pages = append(pages, s)
		}
		add(s.GetLarg())
		add(s.GetRarg())
	}
	pgast.Walk(tree, func(n *pg.Node) bool {
		add(n.GetSelectStmt())
		return true
	})
	return pages
}

// widen makes a page yield every row that it might hold, however ties are
// broken. Its bounds stay in the statement, since they may be parameters.
func widen(s *pg.SelectStmt) {
	const endless = 1 << 30
	s.LimitOption = pg.LimitOption_LIMIT_OPTION_WITH_TIES
	end := pg.MakeAConstIntNode(0, -1)
	if s.LimitCount == nil {
		end = pg.MakeAConstIntNode(endless, -1)
	}
	for _, bound := range []*pg.Node{s.LimitCount, s.LimitOffset} {
		if bound != nil {
			end = arithmetic(end, "+", asBigint(bound))
		}
	}
	if len(s.SortClause) == 0 {
		s.LimitOption, end = pg.LimitOption_LIMIT_OPTION_COUNT, arithmetic(end, "+", pg.MakeAConstIntNode(endless, -1))
	}
	s.LimitCount, s.LimitOffset = asBigint(end), nil
}

func arithmetic(left *pg.Node, operator string, right *pg.Node) *pg.Node {
	return pg.MakeAExprNode(pg.A_Expr_Kind_AEXPR_OP, pgast.Strings(operator), left, right, -1)
}

func asBigint(n *pg.Node) *pg.Node {
	bigint := &pg.TypeName{Names: pgast.Strings("pg_catalog", "int8"), Typemod: -1}
	return &pg.Node{Node: &pg.Node_TypeCast{TypeCast: &pg.TypeCast{Arg: n, TypeName: bigint}}}
}
