// Package pgcatalog reads what PostgreSQL guarantees about the tables, functions
// and operators of a statement. Whatever might not hold is left out.
package pgcatalog

import "github.com/pgflat/pgflat/catalog"

// Facts is what one connection saw of one statement's names. It never changes once read.
type Facts struct {
	// Stamp is what [Stamp] returns for as long as these facts stand.
	Stamp string
	// TransformsNullEquals is true in a session that reads x = NULL as x IS NULL.
	TransformsNullEquals bool

	digest    Digest
	sizes     []float64
	tables    map[catalog.Name]*catalog.Table
	functions map[catalog.Name]Function
	operators map[string]Operator
	casts     Casts

	viewsHaveEffects bool
}

// Digest identifies the content of Facts: the same digest allows the same rewrites.
type Digest [32]byte

// Function describes all the overloads of one name together.
type Function struct {
	Aggregate  bool
	ReturnsSet bool
	// Volatile is also true of a function about which too little is known.
	Volatile bool
	// Builtin is true when every overload is PostgreSQL's own.
	Builtin bool
	// Rivals are the overloads that were added to a built-in name.
	Rivals []Rival
	// Strict is true when every overload yields NULL for any NULL argument.
	Strict bool
	// Columns are the columns that the function yields in FROM, when they are known.
	// A lone "" is a single column that takes the name of the alias.
	Columns []string
}

// Rival is an overload that a user or an extension has added to a built-in name.
type Rival struct {
	// Custom lists the positions, from zero, at which it takes no argument of a built-in type.
	Custom []int
	// Fewest and Most bound the number of its arguments.
	Fewest, Most int
}

// Operator describes the overloads that users and extensions have given one operator name.
type Operator struct {
	// Unsafe is true when one is volatile, returns a set, or takes only built-in types.
	Unsafe bool
	// Lax is true when one may return a value for a NULL operand.
	Lax bool
	// Opaque is true when one is not written in C. An extension's comparisons are taken not to fail, but no others.
	Opaque bool
}

// Digest returns the identity of these facts.
func (f *Facts) Digest() Digest { return f.digest }

// Sizes returns the planner's row count of each relation, in the order of the names read.
func (f *Facts) Sizes() []float64 { return f.sizes }

// Table returns the relation of that name, or nil when there is none that the role may read.
func (f *Facts) Table(name catalog.Name) *catalog.Table { return f.tables[name] }

// Function describes the functions of that name. Nil Facts know the common built-in ones.
func (f *Facts) Function(name catalog.Name) Function {
	if f == nil {
		return assumedFunction(name)
	}
	if function, ok := f.functions[name]; ok {
		return function
	}
	if name.Schema == "pg_catalog" {
		return assumedFunction(name) // a rule has written the call
	}
	return Function{Volatile: true}
}

// Operator describes the operators of that name.
func (f *Facts) Operator(name catalog.Name) Operator {
	switch {
	case name.Schema != "":
		return Operator{Unsafe: name.Schema != "pg_catalog"}
	case f == nil:
		return Operator{}
	}
	return f.operators[name.Name]
}
