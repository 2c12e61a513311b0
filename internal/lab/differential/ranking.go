package differential

import (
	"cmp"
	"context"
	"database/sql"
	"fmt"
	"slices"
	"strconv"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/internal/sandbox/compare"
	"github.com/pgflat/pgflat/internal/text/script"
	"github.com/pgflat/pgflat/pgast"
)

// ranking knows every answer that a statement's top-level ORDER BY, LIMIT and OFFSET allow. Rows that
// tie share a rank, so each place in the answer has a fixed rank, and may hold any row of that rank.
type ranking struct {
	places     []string
	candidates map[candidate]int
}

type candidate struct{ rank, row string }

// allows is false for a nil ranking.
func (r *ranking) allows(answer compare.Answer) bool {
	if r == nil || len(answer.Rows) != len(r.places) {
		return false
	}
	used := map[candidate]int{}
	for i, row := range answer.Rows {
		c := candidate{r.places[i], row.String()}
		if used[c]++; used[c] > r.candidates[c] {
			return false
		}
	}
	return true
}

// rank asks the server to rank the rows of s before its LIMIT. It returns nil where that tells nothing.
func rank(ctx context.Context, conn *sql.Conn, s script.Statement, want compare.Answer) *ranking {
	tree := treeOf(s)
	// Without an ORDER BY of its own, a statement must keep the order of a sorted subquery.
	if s.Ordered || tree.GetSelectStmt() == nil || !isSorted(tree) && pgast.Contains(tree, isSorted) {
		return nil
	}
	query, err := rankingQuery(tree, want.Columns)
	if err != nil {
		return nil
	}
	ranked := compare.Query(ctx, conn, query, uncached(s.Args)...)
	r := &ranking{candidates: map[candidate]int{}}
	for i, row := range ranked.Rows {
		rank, values := row[0], row[3:3+len(want.Columns)]
		offset, _ := strconv.Atoi(row[1]) // NULL is no offset
		if i >= offset && len(r.places) < len(want.Rows) {
			r.places = append(r.places, rank)
		}
		r.candidates[candidate{rank, values.String()}]++
	}
	if ranked.Err != nil || !r.allows(want) {
		return nil
	}
	return r
}

// rankingQuery takes the paging off a SELECT, and puts three columns before its own: the rank, the offset
// and the limit. The last is there because every bind parameter must still be used.
func rankingQuery(tree *pg.Node, columns []compare.Column) (string, error) {
	inner := tree.GetSelectStmt()
	names := make([]string, len(columns))
	for i := range names {
		names[i] = columnName(i)
	}
	order := pgast.CloneAll(inner.SortClause)
	for _, item := range order {
		key := item.GetSortBy()
		position := outputPosition(key.Node, columns)
		if position < 0 {
			position, names = len(names), append(names, columnName(len(names)))
			inner.TargetList = append(inner.TargetList, pgast.Target("hidden sort key", key.Node))
		}
		key.Node = pgast.Column("q", columnName(position))
	}

	probe, err := pgast.Parse(fmt.Sprintf(
		"SELECT dense_rank() OVER (), NULL::bigint, NULL::bigint, * FROM (SELECT) AS q(%s) ORDER BY 1", strings.Join(names, ", ")))
	if err != nil {
		return "", err
	}
	outer := probe.GetSelectStmt()
	target := func(i int) *pg.Node { return outer.TargetList[i].GetResTarget().Val }
	target(0).GetFuncCall().Over.OrderClause = order
	for i, bound := range []*pg.Node{inner.LimitOffset, inner.LimitCount} {
		cast := target(1 + i).GetTypeCast()
		cast.Arg = cmp.Or(bound, cast.Arg)
	}
	pgast.SetPage(inner, nil, nil)
	outer.FromClause[0].GetRangeSubselect().Subquery = tree
	query, _, err := pgast.Print(probe)
	return query, err
}

func columnName(position int) string { return "c" + strconv.Itoa(position) }

// outputPosition finds the output that an ORDER BY item gives by number or name, or returns -1.
func outputPosition(key *pg.Node, columns []compare.Column) int {
	if ordinal := key.GetAConst().GetIval(); ordinal != nil {
		return int(ordinal.Ival) - 1
	}
	fields := key.GetColumnRef().GetFields()
	return slices.IndexFunc(columns, func(c compare.Column) bool { return len(fields) == 1 && c.Name == pgast.Text(fields[0]) })
}
