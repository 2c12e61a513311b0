// Package catalog describes tables as rules see them, and holds the facts that users declare.
package catalog

import (
	"slices"
	"strings"
)

// Name is a relation, function or operator as a statement writes it. Schema is "" when it is unqualified.
type Name struct{ Schema, Name string }

// String returns the name as quoted SQL.
func (n Name) String() string {
	if n.Schema == "" {
		return quote(n.Name)
	}
	return quote(n.Schema) + "." + quote(n.Name)
}

func quote(identifier string) string { return `"` + strings.ReplaceAll(identifier, `"`, `""`) + `"` }

// Table is a table, view or other relation.
type Table struct {
	OID          uint32
	Schema, Name string
	Columns      []Column
	// Unique lists sets of columns in which no two rows agree, unless they hold a NULL.
	Unique      [][]string
	PrimaryKey  []string
	ForeignKeys []ForeignKey
	// Stored is false for views and foreign tables, which may give other rows on a second read.
	Stored      bool
	Partitioned bool
	RowSecurity bool
	// Definition is the query of a view that may stand in its place, as far as the view itself is concerned:
	// it is no security barrier, uses only built-in types and routines, and its owner may read all that it reads.
	Definition string
	// AlikeForAll is true when every role that may read the relation gets the same rows.
	AlikeForAll bool
}

// Column is a column of a Table.
type Column struct {
	Name    string
	Type    ValueType
	NotNull bool
	// Computed is true when reading the column runs an expression, which may fail.
	Computed bool
	// Indexed is true when some index has the column among its keys. No answer may rest on it.
	Indexed bool
}

// ForeignKey says that Columns, when none is NULL, match a row of another table.
type ForeignKey struct {
	Columns    []string
	Table      uint32
	References []string
}

// Column returns the column of that name, or nil.
func (t *Table) Column(name string) *Column {
	if i := slices.IndexFunc(t.Columns, func(c Column) bool { return c.Name == name }); i >= 0 {
		return &t.Columns[i]
	}
	return nil
}
