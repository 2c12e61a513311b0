package reshape

import (
	"slices"

	"github.com/jackc/pgx/v5/pgtype"
	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/catalog"
	"github.com/pgflat/pgflat/internal/engine/pgcatalog"
	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/scope"
)

// typedAs copies a value, which has the named type if it is a literal without one.
func typedAs(q *scope.Query, value *pg.Node, typeName string) *pg.Node {
	switch {
	case !pgast.IsUntyped(value):
		return q.Typed(value)
	case typeName == "interval" || typeName == "timestamp" || typeName == "time": // keywords, which print only with their schema
		return pgast.CastTo(q.Copy(value), &pg.TypeName{Names: pgast.Strings("pg_catalog", typeName), Typemod: -1})
	}
	return pgast.Cast(q.Copy(value), typeName)
}

var widerTypes = map[uint32][]uint32{
	pgtype.Int2OID: {pgtype.Int4OID, pgtype.Int8OID, pgtype.NumericOID},
	pgtype.Int4OID: {pgtype.Int8OID, pgtype.NumericOID},
	pgtype.TextOID: {pgtype.VarcharOID}, pgtype.VarcharOID: {pgtype.TextOID},
}

// fitsType reports whether value turns into a t with no loss and no error.
func fitsType(q *scope.Query, value *pg.Node, t catalog.ValueType) bool {
	own := q.TypeOf(value).OID
	return pgast.IsUntyped(value) || own != 0 && own == t.OID || slices.Contains(widerTypes[own], t.OID)
}

// converted copies a value that fits the built-in type t, as one of that type.
func converted(q *scope.Query, value *pg.Node, t catalog.ValueType) *pg.Node {
	if pgast.IsUntyped(value) || q.TypeOf(value).OID == t.OID {
		return typedAs(q, value, t.Name())
	}
	return safeCast(q.Typed(value), t.Name())
}

func hasDefaultCollation(t catalog.ValueType) bool {
	return t.Collation == 0 || t.Collation == pgcatalog.DefaultCollation
}
