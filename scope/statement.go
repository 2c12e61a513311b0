// Package scope binds every name in a statement to its source, and derives the facts that rules ask for.
//
// [Bind] puts a tree into a form in which an expression means the same wherever it is moved:
//
//   - every FROM item and CTE has a name of its own within the statement;
//   - every column is written source.name, and stars are spelled out;
//   - every output has an explicit name, unique among those of a FROM subquery or CTE;
//   - ORDER BY, GROUP BY and DISTINCT ON hold expressions, never ordinals or output names
//     (but the ORDER BY of a set operation holds only ordinals);
//   - joins are INNER, LEFT or FULL, with ON.
//
// Rules keep to that form, and [Statement.Finish] turns it back into SQL that the server reads the same way.
package scope

import (
	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/catalog"
	"github.com/pgflat/pgflat/internal/pgcatalog"
	"github.com/pgflat/pgflat/pgast"
)

// Statement is a bound SELECT, INSERT, UPDATE or DELETE.
type Statement struct{ *statement }

// statement is what every level of a Statement shares. Rules see none of it.
type statement struct {
	root   *pg.Node
	query  *Query
	facts  *pgcatalog.Facts
	values valueSource
	// guessed holds the columns that tables must have, when there is no catalog.
	guessed map[catalog.Name][]string

	// views must still be read afterwards: only reading one raises the errors of what lies beneath it, such as
	// a missing privilege. A view with a declared key is taken on trust.
	views []catalog.Name

	aliases, cteNames nameSet
	hasArrays         bool
	volatileCTEs      []string
	// looseParameters are those whose type depends on which of their uses the server meets first.
	looseParameters             map[int32]bool
	sharesTypes                 bool
	parameters                  int32
	volatile, writes, recursive bool
	generation                  int
}

// unsupported is the error for a statement that must go out as written. Its text holds nothing from the statement.
type unsupported string

func (u unsupported) Error() string { return string(u) }

// Bind binds a copy of tree. With nil facts, it knows only what the statement itself shows.
// Its error, like that of [Statement.Finish], holds nothing from the statement.
func Bind(tree *pg.Node, facts *pgcatalog.Facts, values valueSource) (*Statement, error) {
	if facts != nil && facts.TransformsNullEquals {
		return nil, unsupported("transform_null_equals is on")
	}
	guessed := map[catalog.Name][]string{}
	for {
		s := &statement{
			root: pgast.Clone(tree), facts: facts, values: values, guessed: guessed,
			aliases: nameSet{excluded: 0}, cteNames: nameSet{}, looseParameters: map[int32]bool{},
		}
		b := newBinder(s)
		b.written = tree
		b.body(s.root, &namespace{})
		if b.learned {
			continue // stars that were spelled out before a guess lack its column
		}
		if b.err != nil {
			return nil, b.err
		}
		b.separateCTENames()
		for _, key := range b.sharedKeys {
			pgast.Replace(key, s.copy(key))
		}
		s.findVolatileCTEs()
		s.query = s.newQuery(s.root, nil, Result, nil)
		return &Statement{s}, s.query.checkLevels()
	}
}

// Query returns the outermost level of the statement.
func (s *Statement) Query() *Query { return s.query }

// Changed discards all derived facts. It must follow every change to the tree.
func (s *Statement) Changed() { s.generation++ }

// ReadOnly reports whether the statement neither writes nor calls a volatile function.
func (s *Statement) ReadOnly() bool { return !s.volatile && !s.writes }

// SharesParameterTypes reports whether a rule has relied on a parameter having one type in all its uses.
func (s *Statement) SharesParameterTypes() bool { return s.sharesTypes }

// Size counts the nodes of the tree.
func (s *Statement) Size() int { return pgast.Size(s.root) }
