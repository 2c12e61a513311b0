package scope

import (
	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/catalog"
	"github.com/pgflat/pgflat/internal/engine/attempt"
	"github.com/pgflat/pgflat/internal/engine/pgcatalog"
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
	looseParameters map[int32]bool
	// customCasts holds the cast of a parameter to a user-defined type, or nil if it has several.
	customCasts         map[int32]*pg.Node
	sharesTypes         bool
	parameters          int32
	volatile, recursive bool
	generation          int

	// writes counts INSERT, UPDATE and DELETE. writesInOrder is true when the plan decides which comes first.
	writes        int
	writesInOrder bool

	// builtinCalls holds the places of the calls whose arguments rule out all that users have added to their name.
	builtinCalls []int32

	// numbers is true when the statement calls row_number.
	numbers bool

	// seals are the levels that must stay as written, and ignored says why.
	seals   []sealedLevel
	ignored []string
	// openFunctions are the functions in FROM whose columns are not known, by their place in the text.
	openFunctions map[int32]openFunction

	kept     checkpoint
	attempts attempt.Log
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
			openFunctions: map[int32]openFunction{}, customCasts: map[int32]*pg.Node{},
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
		s.writesInOrder = s.query.ordersWrites()
		if err := b.sealLevels(); err != nil {
			return nil, err
		}
		s.query.spellTieBreaks()
		s.save(nil)
		return &Statement{s}, nil
	}
}

// Query returns the outermost level of the statement.
func (s *Statement) Query() *Query { return s.query }

// Changed discards all derived facts. It must follow every change to the tree.
func (s *Statement) Changed() { s.generation++ }

// ReadOnly reports whether the statement neither writes nor calls a volatile function.
func (s *Statement) ReadOnly() bool { return !s.volatile && s.writes == 0 }

// SharesParameterTypes reports whether a rule has relied on a parameter having one type in all its uses.
func (s *Statement) SharesParameterTypes() bool { return s.sharesTypes }

// Size counts the nodes of the tree.
func (s *Statement) Size() int { return pgast.Size(s.root) }
