package pgcatalog

import "slices"

// FirstUserOID is above the OIDs of all that is PostgreSQL's own.
const FirstUserOID = 16384

// DefaultCollation is the OID of the database's collation. Every other has a greater one.
const DefaultCollation = 100

type functionRow struct {
	Kind                                          string
	ReturnsSet, Builtin, Volatile, Scalar, Strict bool
	Rival
	Names, Modes []string
	// OID serves only the digest: it stands for the argument types, which give bind parameters theirs.
	OID uint32
}

// describeFunction assumes the worst of all overloads, which saves resolving the call.
func describeFunction(overloads []functionRow) Function {
	if len(overloads) == 0 {
		return Function{Volatile: true}
	}
	f := Function{Builtin: true, Strict: true, Columns: overloads[0].columns()}
	plain := false
	for _, overload := range overloads {
		f.Aggregate = f.Aggregate || overload.Kind == "a"
		f.ReturnsSet = f.ReturnsSet || overload.ReturnsSet
		f.Volatile = f.Volatile || overload.Volatile
		f.Builtin = f.Builtin && overload.Builtin
		f.Strict = f.Strict && overload.Strict
		if !overload.Builtin {
			f.Rivals = append(f.Rivals, overload.Rival)
		}
		plain = plain || overload.Kind == "f"
		if !slices.Equal(f.Columns, overload.columns()) {
			f.Columns = nil
		}
	}
	if len(f.Rivals) == len(overloads) {
		f.Rivals = nil
	}
	f.Volatile = f.Volatile || f.Aggregate && plain
	return f
}

func (f functionRow) columns() []string {
	var outputs []string
	for i, mode := range f.Modes {
		if mode == "i" || mode == "v" {
			continue
		}
		if i >= len(f.Names) || f.Names[i] == "" {
			return nil
		}
		outputs = append(outputs, f.Names[i])
	}
	switch {
	case len(outputs) < 2 && !f.Scalar:
		return nil
	case len(outputs) == 0:
		return []string{""}
	}
	return outputs
}

type operatorRow struct {
	Left, Right                        uint32
	Merges, Volatile, Strict, Compiled bool
}

func describeOperator(overloads []operatorRow) Operator {
	var o Operator
	for _, overload := range overloads {
		o.Unsafe = o.Unsafe || overload.Volatile || max(overload.Left, overload.Right) < FirstUserOID
		o.Lax = o.Lax || !overload.Strict
		o.Opaque = o.Opaque || !overload.Compiled
	}
	return o
}

// customOperators are the visible operators that are not PostgreSQL's own.
type customOperators struct{ all, equalities []operatorRow }

func (c customOperators) takes(oid uint32) bool {
	return slices.ContainsFunc(c.all, func(o operatorRow) bool { return o.Left == oid || o.Right == oid })
}

// equates reports whether an extension's type, such as citext, has a b-tree equality in sight.
func (c customOperators) equates(oid uint32) bool {
	return slices.ContainsFunc(c.equalities, func(o operatorRow) bool { return o.Left == oid && o.Right == oid && o.Merges })
}
