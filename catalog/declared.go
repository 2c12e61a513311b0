package catalog

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"
)

// Declared holds facts that the database does not state. Each is the user's promise: a false one gives wrong answers.
// A table's Name with no Schema means that table in any schema. A fact that names a missing column has no effect.
type Declared struct {
	Keys        []DeclaredKey
	ForeignKeys []DeclaredForeignKey
	NotNull     []DeclaredNotNull
}

// DeclaredKey promises that Columns are never NULL and identify a row of Table.
type DeclaredKey struct {
	Table   Name
	Columns []string
}

// DeclaredForeignKey promises that Columns of Table, when none is NULL, match ParentColumns in a row of Parent.
// When Parent has no Schema, it is in the schema of Table.
type DeclaredForeignKey struct {
	Table         Name
	Columns       []string
	Parent        Name
	ParentColumns []string
}

// DeclaredNotNull promises that Columns of Table are never NULL.
type DeclaredNotNull struct {
	Table   Name
	Columns []string
}

// With returns these facts together with the declared ones.
func (f *Facts) With(declared Declared) *Facts {
	if f == nil || len(declared.Keys)+len(declared.ForeignKeys)+len(declared.NotNull) == 0 {
		return f
	}
	extended := *f
	extended.digest = sha256.Sum256(fmt.Appendf(nil, "%x %q", f.digest, declared))
	extended.tables = maps.Clone(f.tables)
	for name, table := range f.tables {
		extended.tables[name] = declared.extend(*table, f.tables)
	}
	return &extended
}

func (d Declared) extend(t Table, others map[Name]*Table) *Table {
	t.Columns, t.Unique, t.ForeignKeys = slices.Clone(t.Columns), slices.Clone(t.Unique), slices.Clone(t.ForeignKeys)
	for _, fact := range d.NotNull {
		if t.is(fact.Table, fact.Columns) {
			t.setNotNull(fact.Columns)
		}
	}
	for _, fact := range d.Keys {
		if t.is(fact.Table, fact.Columns) {
			t.setNotNull(fact.Columns)
			t.Unique = append(t.Unique, fact.Columns)
		}
	}
	for _, fact := range d.ForeignKeys {
		if !t.is(fact.Table, fact.Columns) || len(fact.Columns) != len(fact.ParentColumns) {
			continue
		}
		if fact.Parent.Schema == "" {
			fact.Parent.Schema = t.Schema
		}
		for _, parent := range others {
			if parent.is(fact.Parent, fact.ParentColumns) {
				t.ForeignKeys = append(t.ForeignKeys, ForeignKey{fact.Columns, parent.OID, fact.ParentColumns})
			}
		}
	}
	return &t
}

// is reports whether t has that name and those columns.
func (t *Table) is(name Name, columns []string) bool {
	return name.Name == t.Name && (name.Schema == "" || name.Schema == t.Schema) && len(columns) > 0 &&
		!slices.ContainsFunc(columns, func(c string) bool { return t.Column(c) == nil })
}

func (t *Table) setNotNull(columns []string) {
	for _, name := range columns {
		t.Column(name).NotNull = true
	}
}
