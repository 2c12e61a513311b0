package pgcatalog

import (
	"strings"
	"sync"

	"github.com/jackc/pgx/v5/pgtype"
)

// Type is the type of a bind parameter. Name is SQL that names it with no modifier. It is empty
// unless the type is PostgreSQL's own: another's name depends on more than the facts that a rewrite rests on.
type Type struct {
	OID  uint32
	Name string
}

// builtinTypeNames spares a new shape the round trip to ask for them.
var builtinTypeNames = sync.OnceValue(func() map[uint32]string {
	names, known := map[uint32]string{}, pgtype.NewMap()
	for oid := range uint32(FirstUserOID) {
		if t, found := known.TypeForOID(oid); found {
			name, isArray := strings.CutPrefix(t.Name, "_")
			if name == "char" || name == "bit" {
				name = `"` + name + `"` // the keywords mean a length of one
			}
			if isArray {
				name += "[]"
			}
			names[oid] = name
		}
	}
	return names
})

// TypesOf names the types that have these OIDs.
func TypesOf(oids []uint32) []Type {
	types := make([]Type, len(oids))
	for i, oid := range oids {
		types[i] = Type{oid, builtinTypeNames()[oid]}
	}
	return types
}
