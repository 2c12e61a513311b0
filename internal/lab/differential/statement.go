package differential

import (
	"context"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/internal/sandbox/compare"
	"github.com/pgflat/pgflat/internal/text/script"
	"github.com/pgflat/pgflat/pgast"
)

// Ask runs a statement as a program would: with Exec if it only writes, and otherwise with Query.
func Ask(ctx context.Context, db compare.Querier, s script.Statement) compare.Answer {
	if tree := treeOf(s); isWrite(tree) && !hasReturning(tree) {
		return compare.Exec(ctx, db, s.SQL, s.Args...)
	}
	return compare.Query(ctx, db, s.SQL, s.Args...)
}

// Writes reports whether a statement is, or holds, one that changes rows.
func Writes(s script.Statement) bool { return pgast.Contains(treeOf(s), isWrite) }

// treeOf returns nil for a statement that the parser refuses. The server still gets to answer it.
func treeOf(s script.Statement) *pg.Node {
	tree, err := pgast.Parse(s.SQL)
	if err != nil {
		return nil
	}
	return tree
}

func isWrite(n *pg.Node) bool {
	return n.GetInsertStmt() != nil || n.GetUpdateStmt() != nil || n.GetDeleteStmt() != nil || n.GetMergeStmt() != nil ||
		n.GetCreateTableAsStmt() != nil || n.GetSelectStmt().GetIntoClause() != nil
}

func hasReturning(n *pg.Node) bool {
	return n.GetInsertStmt().GetReturningList() != nil || n.GetUpdateStmt().GetReturningList() != nil ||
		n.GetDeleteStmt().GetReturningList() != nil
}

func isSorted(n *pg.Node) bool { return len(n.GetSelectStmt().GetSortClause()) > 0 }

// Diff describes the first difference between two answers to s, or returns "". Order counts if s is noted
// as ordered or has an ORDER BY at the top, though Judge may then find that only tied rows have moved.
func Diff(s script.Statement, want, got compare.Answer) string {
	return compare.Diff(want, got, compare.Order(s.Ordered || isSorted(treeOf(s))))
}
