//go:build cgo

package pgast

import (
	"errors"

	pg "github.com/pganalyze/pg_query_go/v5"
	"github.com/pganalyze/pg_query_go/v5/parser"
	"google.golang.org/protobuf/proto"

	"github.com/pgflat/pgflat/internal/bigstack"
	"github.com/pgflat/pgflat/internal/scan"
)

// WaitReady returns once Parse no longer fails with ErrNotReady. Only a build without cgo waits.
func WaitReady() {}

// The depths that fit in the smallest stack of a thread, musl's 128 KB, with room to spare.
const (
	shallowParse   = 40
	shallowDeparse = 80
)

func parseToJSON(sql string, depth int) (string, error) {
	return parseWith(parser.ParseToJSON, sql, depth)
}

func parseToProtobuf(sql string, depth int) ([]byte, error) {
	return parseWith(parser.ParseToProtobuf, sql, depth)
}

func parseWith[T string | []byte](parse func(string) (T, error), sql string, depth int) (tree T, err error) {
	if !withStack(depth > shallowParse, func() { tree, err = parse(sql) }) {
		return tree, ErrNotReady
	}
	if refusal := (*parser.Error)(nil); errors.As(err, &refusal) {
		return tree, refused(refusal.Message, refusal.Cursorpos)
	}
	return tree, err
}

// asInGrammar16 has nothing to do, since that is this parser's grammar.
func asInGrammar16(*pg.Node, string) bool { return true }

func deparse(tree *pg.ParseResult, depth int) (string, error) {
	encoded, err := proto.Marshal(tree)
	if err != nil {
		return "", scan.ErrEncoding
	}
	var sql string
	if !withStack(depth > shallowDeparse, func() { sql, err = parser.DeparseFromProtobuf(encoded) }) {
		return "", ErrNotReady
	}
	return sql, err
}

func withStack(big bool, call func()) (called bool) {
	if big {
		return bigstack.Run(call)
	}
	call()
	return true
}
