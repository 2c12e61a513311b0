package pgast

import (
	"errors"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v5"
	"google.golang.org/protobuf/proto"

	"github.com/pgflat/pgflat/internal/scan"
	"github.com/pgflat/pgflat/internal/treejson"
)

// ErrNotReady says that the parser is still starting. See [WaitReady].
var ErrNotReady = errors.New("parser is still starting")

// refused stands in for the parser's own error, whose message quotes the statement.
func refused(message string, position int) error {
	switch {
	case strings.HasPrefix(message, "memory exhausted"): // the grammar's stack is full
		return scan.ErrTooDeep
	case position <= 0:
		return scan.ErrSyntax
	}
	return &scan.SyntaxError{Position: position}
}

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
	if !asInGrammar16(tree.Stmts[0].Stmt, sql) {
		return nil, scan.ErrSyntax
	}
	return tree.Stmts[0].Stmt, nil
}

func parse(sql string, depth int) (*pg.ParseResult, error) {
	text, err := parseToJSON(sql, depth)
	if err != nil {
		return nil, err
	}
	if tree, sure := treejson.Read(text, sql); sure {
		return tree, nil
	}
	return parseSlowly(sql, depth)
}

func parseSlowly(sql string, depth int) (*pg.ParseResult, error) {
	encoded, err := parseToProtobuf(sql, depth)
	if err != nil {
		return nil, err
	}
	tree := &pg.ParseResult{}
	// Protobuf's own limit is too low for scan.MaxDepth.
	if err := (proto.UnmarshalOptions{RecursionLimit: 2 * maxTreeDepth}).Unmarshal(encoded, tree); err != nil {
		return nil, scan.ErrEncoding
	}
	return tree, nil
}
