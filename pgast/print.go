package pgast

import (
	"errors"
	"fmt"

	pg "github.com/pganalyze/pg_query_go/v5"
)

// ErrUnfaithful says that Print found no text that parses back to the tree.
var ErrUnfaithful = errors.New("statement cannot be printed faithfully")

// Print returns the text of a SELECT, INSERT, UPDATE, DELETE or MERGE, having
// parsed that text again and found it equal to n. reparsed is that second
// tree: it has n's structure, and locations in sql. n is left as it was.
// Any other tree, however broken, fails with ErrUnfaithful.
func Print(n *pg.Node) (sql string, reparsed *pg.Node, err error) {
	depth, err := checkTree(n)
	if err != nil {
		return "", nil, unfaithful(err)
	}
	mended := Clone(n)
	mend(mended)
	if sql, err = deparseOne(mended, depth); err != nil {
		return "", nil, unfaithful(err)
	}
	sql = mendText(sql)
	// A level of the text is at least two messages of the tree.
	if reparsed, err = parseOne(sql, depth/2); err != nil {
		return "", nil, unfaithful(err)
	}
	if !equalOnceUnfolded(n, reparsed, sql) {
		return "", nil, ErrUnfaithful
	}
	return sql, reparsed, nil
}

func unfaithful(cause error) error { return fmt.Errorf("%w: %w", ErrUnfaithful, cause) }

func deparseOne(n *pg.Node, depth int) (string, error) {
	return deparse(&pg.ParseResult{Stmts: []*pg.RawStmt{{Stmt: n}}}, depth)
}
