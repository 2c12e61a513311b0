// Package goparser parses and deparses without cgo, in pg_query v5's types.
//
// The work is done by oliphant, a port of PostgreSQL 18's grammar to Go with types of its own.
// Trees are copied across by name, and what PostgreSQL 16's grammar lacks is a syntax error.
package goparser

import (
	"errors"
	"sync"

	pg "github.com/pganalyze/pg_query_go/v5"
	"github.com/sqlc-dev/oliphant/ast"
	"github.com/sqlc-dev/oliphant/parser"
	"google.golang.org/protobuf/proto"

	"github.com/pgflat/pgflat/internal/text/scan"
	_ "github.com/pgflat/pgflat/pgast/internal/goparser/unregistered" // or the program panics at start
)

var (
	to16 = sync.OnceValue(newConverter[ast.ParseResult, pg.ParseResult])
	to18 = sync.OnceValue(newConverter[pg.ParseResult, ast.ParseResult])
)

// Parse returns the tree of sql, which has passed scan.Depth. No error quotes sql.
func Parse(sql string) (tree *pg.ParseResult, err error) {
	if scan.InvitesBacktracking(sql) {
		return nil, scan.ErrTooDeep
	}
	defer refuseOnPanic(&err)
	parsed, err := parser.ParseToTree(sql)
	if refusal := (*parser.Error)(nil); errors.As(err, &refusal) && refusal.Cursorpos > 0 {
		return nil, &scan.SyntaxError{Position: refusal.Cursorpos}
	} else if err != nil {
		return nil, scan.ErrSyntax
	}
	return to16()(parsed, sql)
}

// Deparse returns the text of a tree. No error quotes the tree.
func Deparse(tree *pg.ParseResult) (sql string, err error) {
	defer refuseOnPanic(&err)
	converted, err := to18()(tree, "")
	if err != nil {
		return "", err
	}
	encoded, err := proto.Marshal(converted)
	if err != nil {
		return "", scan.ErrEncoding
	}
	sql, err = parser.DeparseFromProtobuf(encoded)
	if errors.Is(err, proto.Error) { // decoding fails only at protobuf's limit of depth
		return "", scan.ErrTooDeep
	} else if err != nil {
		return "", scan.ErrSyntax
	}
	return scan.UnquoteJSON(sql), nil
}

// refuseOnPanic makes a fault in oliphant, which keeps no state between calls, cost one statement its rewrite.
func refuseOnPanic(err *error) {
	if recover() != nil {
		*err = scan.ErrSyntax
	}
}
