package pgast

import (
	"errors"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/internal/text/scan"
)

// ErrNotReady says that the parser could not run, for want of a thread with a large stack. A later call may succeed.
var ErrNotReady = errors.New("parser is still starting")

// WaitReady returns at once. Every build's parser is ready from the first call.
func WaitReady() {}

// Parse returns the tree of exactly one statement in PostgreSQL 16's grammar.
// It is safe on any text: what is over 1 MB or nested too deeply never reaches the parser.
// No error quotes the statement, whose values may be secret.
func Parse(sql string) (*pg.Node, error) {
	depth, err := scan.Depth(sql)
	if err != nil {
		return nil, err
	}
	return parseOne(sql, depth)
}

func parseOne(sql string, depth int) (*pg.Node, error) {
	tree, err := parse(sql, depth)
	if err != nil {
		return nil, err
	}
	if len(tree.Stmts) != 1 {
		return nil, scan.ErrNotOneStatement
	}
	return tree.Stmts[0].Stmt, nil
}
