//go:build !cgo

package pgast

import (
	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast/internal/goparser"
)

// Go's stacks grow, so neither function needs the depth.

func parse(sql string, _ int) (*pg.ParseResult, error) { return goparser.Parse(sql) }

func deparse(tree *pg.ParseResult, _ int) (string, error) { return goparser.Deparse(tree) }
