package pgcatalog

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/pgflat/pgflat/catalog"
)

// Type is the type of a bind parameter. Name is SQL that names it with no modifier. It is empty
// unless the type is PostgreSQL's own: another's name depends on more than the facts that a rewrite rests on.
type Type struct {
	OID  uint32
	Name string
}

const typeNamesQuery = `SELECT pg_catalog.json_agg(
  CASE WHEN t.id::pg_catalog.oid < 16384 THEN pg_catalog.format_type(t.id::pg_catalog.oid, -1) ELSE '' END ORDER BY t.n)::pg_catalog.text
FROM pg_catalog.json_array_elements_text($1::pg_catalog.text::pg_catalog.json) WITH ORDINALITY AS t (id, n)`

// Types names the types that have these OIDs. It asks the server only when one is not a common built-in type.
func Types(ctx context.Context, query Querier, oids []uint32) ([]Type, error) {
	names := make([]string, len(oids))
	for i, oid := range oids {
		names[i] = catalog.TypeByOID(oid).Name()
	}
	if slices.Contains(names, "") {
		request, _ := json.Marshal(oids) // numbers always encode
		answer, err := query(ctx, typeNamesQuery, string(request))
		if err == nil {
			err = json.Unmarshal([]byte(answer), &names)
		}
		if err != nil {
			return nil, fmt.Errorf("reading type names: %w", err)
		}
	}
	types := make([]Type, len(oids))
	for i, oid := range oids {
		types[i] = Type{oid, names[i]}
	}
	return types, nil
}
