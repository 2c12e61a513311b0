package pgcatalog

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"

	"github.com/pgflat/pgflat/catalog"
)

// With returns these facts together with the declared ones.
func (f *Facts) With(declared catalog.Declared) *Facts {
	if f == nil || len(declared.Keys)+len(declared.ForeignKeys)+len(declared.NotNull) == 0 {
		return f
	}
	extended := *f
	extended.digest = sha256.Sum256(fmt.Appendf(nil, "%x %q", f.digest, declared))
	extended.tables = maps.Clone(f.tables)
	for name, table := range f.tables {
		extended.tables[name] = extend(declared, *table, f.tables)
	}
	return &extended
}

func extend(d catalog.Declared, t catalog.Table, others map[catalog.Name]*catalog.Table) *catalog.Table {
	t.Columns, t.Unique, t.ForeignKeys = slices.Clone(t.Columns), slices.Clone(t.Unique), slices.Clone(t.ForeignKeys)
	for _, fact := range d.NotNull {
		if isNamed(&t, fact.Table, fact.Columns) {
			setNotNull(&t, fact.Columns)
		}
	}
	for _, fact := range d.Keys {
		if isNamed(&t, fact.Table, fact.Columns) {
			setNotNull(&t, fact.Columns)
			t.Unique = append(t.Unique, eachOnce(fact.Columns))
		}
	}
	for _, fact := range d.ForeignKeys {
		if !isNamed(&t, fact.Table, fact.Columns) || len(fact.Columns) != len(fact.ParentColumns) {
			continue
		}
		if fact.Parent.Schema == "" {
			fact.Parent.Schema = t.Schema
		}
		for _, parent := range others {
			if isNamed(parent, fact.Parent, fact.ParentColumns) {
				t.ForeignKeys = append(t.ForeignKeys, catalog.ForeignKey{Columns: fact.Columns, Table: parent.OID, References: fact.ParentColumns})
			}
		}
	}
	return &t
}

// isNamed reports whether t has that name and those columns.
func isNamed(t *catalog.Table, name catalog.Name, columns []string) bool {
	return name.Name == t.Name && (name.Schema == "" || name.Schema == t.Schema) && len(columns) > 0 &&
		!slices.ContainsFunc(columns, func(c string) bool { return t.Column(c) == nil })
}

func setNotNull(t *catalog.Table, columns []string) {
	for _, name := range columns {
		t.Column(name).NotNull = true
	}
}
