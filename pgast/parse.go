package pgast

import (
	"errors"
	"fmt"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v5"
	"google.golang.org/protobuf/proto"

	"github.com/pgflat/pgflat/internal/treejson"
)

// Why a statement is not parsed. No message quotes the statement, whose values may be secret.
var (
	ErrTooLarge        = errors.New("statement is longer than 1 MB")
	ErrTooDeep         = errors.New("statement is nested too deeply")
	ErrNUL             = errors.New("statement holds a NUL byte")
	ErrNotOneStatement = errors.New("text is not exactly one statement")
	ErrSyntax          = errors.New("syntax error")
	ErrNotReady        = errors.New("parser is still starting")

	errEncoding = fmt.Errorf("%w: text is not valid UTF-8", ErrSyntax)
)

// SyntaxError is an ErrSyntax with a place.
type SyntaxError struct {
	Position int // in characters, from 1
}

func (e *SyntaxError) Error() string {
	return fmt.Sprintf("%v at character %d", ErrSyntax, e.Position)
}

// Unwrap returns ErrSyntax.
func (e *SyntaxError) Unwrap() error { return ErrSyntax }

// refused stands in for the parser's own error, whose message quotes the statement.
func refused(message string, position int) error {
	switch {
	case strings.HasPrefix(message, "memory exhausted"): // the grammar's stack is full
		return ErrTooDeep
	case position <= 0:
		return ErrSyntax
	}
	return &SyntaxError{Position: position}
}

// Parse returns the tree of exactly one statement in PostgreSQL 16's grammar.
// It is safe on any text: what lies past MaxSize or MaxDepth never reaches the parser.
func Parse(sql string) (*pg.Node, error) {
	if err := checkText(sql); err != nil {
		return nil, err
	}
	depth, err := measure(sql)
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
		return nil, ErrNotOneStatement
	}
	if !asInGrammar16(tree.Stmts[0].Stmt, sql) {
		return nil, ErrSyntax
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
	// Protobuf's own limit is too low for MaxDepth.
	if err := (proto.UnmarshalOptions{RecursionLimit: 2 * maxTreeDepth}).Unmarshal(encoded, tree); err != nil {
		return nil, errEncoding
	}
	return tree, nil
}
