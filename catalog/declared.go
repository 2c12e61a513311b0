package catalog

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
