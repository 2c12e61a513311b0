// Package unregistered keeps oliphant's types out of protobuf's registry. They bear the
// names of pg_query_go's, and a name registered twice is a panic at start.
//
// Go initializes next, of the packages whose imports are done, the first by import path. Package aside
// and oliphant's ast become ready together, and this module's path sorts first. So aside empties
// the registry, ast fills the empty one, and this package puts the old one back, all before main.
// pg_query_go sorts before all three, so it never falls between them.
//
// Neither this package nor aside may import anything that ast does not wait for.
package unregistered

import (
	"github.com/sqlc-dev/oliphant/ast"

	"github.com/pgflat/pgflat/pgast/internal/goparser/unregistered/aside"
)

func init() {
	if err := aside.Restore(ast.File_pg_query_proto); err != nil {
		panic(err) // as the registration itself would have
	}
}
