package catalog

import (
	"github.com/jackc/pgx/v5/pgtype"
)

// ValueType is the type of a column or expression. The zero value is an unknown type.
type ValueType struct {
	OID       uint32
	Modifier  int32
	Collation uint32
	// Family is shared by types whose = compares values without loss, as a key or GROUP BY does.
	// It is zero when nothing is known about the type's equality.
	Family uint32
	// Exact is true when equal values cannot be told apart, as 1.0 and 1.00 can.
	Exact bool
	// Nondeterministic is true under a collation that takes different strings for equal.
	Nondeterministic bool
}

const defaultCollation = 100

type builtinType struct {
	name   string
	family uint32
	exact  bool
}

var builtinTypes = map[uint32]builtinType{
	pgtype.Int2OID:        {"int2", pgtype.NumericOID, true},
	pgtype.Int4OID:        {"int4", pgtype.NumericOID, true},
	pgtype.Int8OID:        {"int8", pgtype.NumericOID, true},
	pgtype.NumericOID:     {"numeric", pgtype.NumericOID, false},
	pgtype.TextOID:        {"text", pgtype.TextOID, true},
	pgtype.VarcharOID:     {"varchar", pgtype.TextOID, true},
	pgtype.BPCharOID:      {"bpchar", pgtype.BPCharOID, false},
	pgtype.BoolOID:        {"bool", pgtype.BoolOID, true},
	pgtype.ByteaOID:       {"bytea", pgtype.ByteaOID, true},
	pgtype.UUIDOID:        {"uuid", pgtype.UUIDOID, true},
	pgtype.DateOID:        {"date", pgtype.DateOID, true},
	pgtype.TimeOID:        {"time", pgtype.TimeOID, true},
	pgtype.TimestampOID:   {"timestamp", pgtype.TimestampOID, true},
	pgtype.TimestamptzOID: {"timestamptz", pgtype.TimestamptzOID, true},
	pgtype.IntervalOID:    {"interval", pgtype.IntervalOID, false},
	pgtype.Float4OID:      {"float4", pgtype.Float4OID, false},
	pgtype.Float8OID:      {"float8", pgtype.Float8OID, false},
	pgtype.InetOID:        {"inet", pgtype.InetOID, true},
	pgtype.OIDOID:         {"oid", pgtype.OIDOID, true},
	pgtype.JSONBOID:       {"jsonb", pgtype.JSONBOID, false},
	pgtype.JSONOID:        {"json", 0, false},
}

// TypeByOID describes a common built-in type without a modifier. Any other is unknown.
func TypeByOID(oid uint32) ValueType {
	builtin, ok := builtinTypes[oid]
	if !ok {
		return ValueType{}
	}
	t := ValueType{OID: oid, Modifier: -1, Family: builtin.family, Exact: builtin.exact}
	if t.Family == pgtype.TextOID || t.Family == pgtype.BPCharOID {
		t.Collation = defaultCollation
	}
	return t
}

// TypeByName is TypeByOID for the name that a type has in pg_type.
func TypeByName(name string) ValueType {
	for oid, builtin := range builtinTypes {
		if builtin.name == name {
			return TypeByOID(oid)
		}
	}
	return ValueType{}
}

// Name returns the name in pg_type of a common built-in type, and otherwise "".
func (t ValueType) Name() string { return builtinTypes[t.OID].name }
