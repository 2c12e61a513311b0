//go:build !cgo

package pgast

import (
	"errors"

	pg "github.com/pganalyze/pg_query_go/v5"
	"google.golang.org/protobuf/proto"

	"github.com/pgflat/pgflat/internal/scan"
	"github.com/pgflat/pgflat/internal/wasmparser"
)

// WaitReady starts the parser, and returns once it is ready or has failed. Only a build without cgo waits.
func WaitReady() { <-wasmparser.Start() }

func parseToJSON(sql string, _ int) (string, error) {
	text, err := wasmparser.ParseToJSON(sql)
	return text, ownError(err)
}

func parseToProtobuf(sql string, _ int) ([]byte, error) {
	encoded, err := wasmparser.Parse(sql)
	return encoded, ownError(err)
}

func ownError(err error) error {
	var refusal *wasmparser.Error
	switch {
	case err == nil:
		return nil
	case errors.Is(err, wasmparser.ErrNotReady):
		return ErrNotReady
	case errors.Is(err, wasmparser.ErrTooDeep):
		return scan.ErrTooDeep
	case errors.As(err, &refusal):
		return refused(refusal.Message, refusal.Cursorpos)
	}
	return scan.ErrSyntax
}

// asInGrammar16 undoes what PostgreSQL 17's grammar builds differently out of
// the same nodes, and reports false for syntax that 16 lacks.
func asInGrammar16(root *pg.Node, sql string) (ok bool) {
	ok = true
	Walk(root, func(n *pg.Node) bool {
		if call := n.GetFuncCall(); syntaxName(call) == "timezone" && len(call.Args) == 1 {
			ok = false // AT LOCAL
		}
		for _, t := range typeNamesOf(n) {
			if catalogName(t.GetNames()) == "json" && sql[t.Location]|0x20 == 'j' {
				t.Names = t.Names[1:]
			}
		}
		return ok
	})
	return ok
}

func typeNamesOf(n *pg.Node) [9]*pg.TypeName {
	return [...]*pg.TypeName{
		n.GetTypeName(), n.GetTypeCast().GetTypeName(), n.GetColumnDef().GetTypeName(), n.GetRangeTableFuncCol().GetTypeName(),
		n.GetJsonObjectConstructor().GetOutput().GetTypeName(), n.GetJsonArrayConstructor().GetOutput().GetTypeName(),
		n.GetJsonArrayQueryConstructor().GetOutput().GetTypeName(),
		n.GetJsonObjectAgg().GetConstructor().GetOutput().GetTypeName(),
		n.GetJsonArrayAgg().GetConstructor().GetOutput().GetTypeName(),
	}
}

func deparse(tree *pg.ParseResult, _ int) (string, error) {
	encoded, err := proto.Marshal(tree)
	if err != nil {
		return "", scan.ErrEncoding
	}
	sql, err := wasmparser.Deparse(encoded)
	return scan.UnquoteJSON(sql), ownError(err)
}
