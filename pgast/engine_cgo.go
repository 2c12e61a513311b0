//go:build cgo

package pgast

import (
	"errors"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v5"
	"github.com/pganalyze/pg_query_go/v5/parser"
	"google.golang.org/protobuf/proto"

	"github.com/pgflat/pgflat/internal/text/scan"
	"github.com/pgflat/pgflat/pgast/internal/bigstack"
	"github.com/pgflat/pgflat/pgast/internal/treejson"
)

// The depths that fit in the smallest stack of a thread, musl's 128 KB, with room to spare.
const (
	shallowParse   = 40
	shallowDeparse = 80
)

func parse(sql string, depth int) (*pg.ParseResult, error) {
	text, err := parseWith(parser.ParseToJSON, sql, depth)
	if err != nil {
		return nil, err
	}
	if tree, sure := treejson.Read(text, sql); sure {
		return tree, nil
	}
	return parseSlowly(sql, depth)
}

func parseSlowly(sql string, depth int) (*pg.ParseResult, error) {
	encoded, err := parseWith(parser.ParseToProtobuf, sql, depth)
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

func parseWith[T string | []byte](parse func(string) (T, error), sql string, depth int) (tree T, err error) {
	if !withStack(depth > shallowParse, func() { tree, err = parse(sql) }) {
		return tree, ErrNotReady
	}
	if refusal := (*parser.Error)(nil); errors.As(err, &refusal) {
		return tree, refused(refusal.Message, refusal.Cursorpos)
	}
	return tree, err
}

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
