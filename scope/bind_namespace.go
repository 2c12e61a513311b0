package scope

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/catalog"
	"github.com/pgflat/pgflat/pgast"
)

// otherColumns stands for the columns of a table that the statement does not name, when there is no catalog to list them.
const otherColumns = "\x00"

// guessedColumns lists the columns of a relation that no catalog describes. The unknown ones come first, so that no position is taken for known.
func (s *statement) guessedColumns(relation catalog.Name) []string {
	return append([]string{otherColumns}, s.guessed[relation]...)
}

// visibleColumn is a column as the user may write it.
type visibleColumn struct {
	name string
	// from lists the bound columns whose first value it takes: one, or more after FULL JOIN ... USING.
	// It is empty when the column may be named but we cannot spell it.
	from []Column
	typ  catalog.ValueType
	// table is where the columns come from, when name is otherColumns.
	table catalog.Name
}

// visibleRelation is a FROM item as the user may write it.
type visibleRelation struct {
	name, schema string
	// alias is its bound name, or "" when its whole row cannot be spelled.
	alias   string
	columns []visibleColumn
	// scalar is true for a function that yields single values, so that its alias stands for its one column.
	scalar bool
	// mayBeScalar is true for the unnest of an array whose elements are of an unknown type.
	mayBeScalar bool
}

// visible is what some FROM items put in scope.
type visible struct {
	relations []visibleRelation
	columns   []visibleColumn
}

func (v visible) and(more visible) visible {
	if len(v.relations)+len(v.columns) == 0 {
		return more
	}
	return visible{slices.Concat(v.relations, more.relations), slices.Concat(v.columns, more.columns)}
}

// namespace is one level of PostgreSQL's name resolution.
type namespace struct {
	visible
	outer *namespace
	level *pg.SelectStmt
	ctes  []*boundCTE
}

func (ns *namespace) showing(v visible) *namespace {
	return &namespace{visible: v, outer: ns.outer, level: ns.level, ctes: ns.ctes}
}

func (ns *namespace) cte(name string) *boundCTE {
	for ; ns != nil; ns = ns.outer {
		if i := slices.IndexFunc(ns.ctes, func(c *boundCTE) bool { return c.name == name }); i >= 0 {
			return ns.ctes[i]
		}
	}
	return nil
}

// relation finds the FROM item that qualifier names, or nil.
func (ns *namespace) relation(qualifier []*pg.Node) *visibleRelation {
	if len(qualifier) > 2 {
		return nil
	}
	name := nameOf(qualifier)
	for ; ns != nil; ns = ns.outer {
		for i, r := range ns.relations {
			if r.name == name.Name && (name.Schema == "" || name.Schema == r.schema) {
				return &ns.relations[i]
			}
		}
	}
	return nil
}

func named(columns []visibleColumn, name string) []visibleColumn {
	var matches []visibleColumn
	for i := range columns {
		if columns[i].name != name {
			continue
		}
		if matches == nil {
			matches = columns[i : i+1 : i+1] // one match, the usual case, needs no copy
		} else {
			matches = append(matches, columns[i])
		}
	}
	return matches
}

const (
	errUnknownName  unsupported = "a name does not resolve to one column"
	errNeedsCatalog unsupported = "only the database can tell what a name or star means"
	errWholeRow     unsupported = "a whole row is used in a way that cannot be moved"
)

// columnRef binds n, which is a column or a whole row.
func (b *binder) columnRef(n *pg.Node, ns *namespace) {
	fields := n.GetColumnRef().Fields
	qualifier, last := fields[:len(fields)-1], fields[len(fields)-1]
	if len(qualifier) == 0 {
		b.bareName(n, pgast.Text(last), ns)
		return
	}
	switch relation := ns.relation(qualifier); {
	case relation == nil:
		b.fail(errUnknownName)
	case last.GetAStar() != nil:
		b.wholeRow(n, relation)
	default:
		b.use(n, b.column(relation.columns, pgast.Text(last)))
	}
}

// Every table has these columns, though no star shows them.
var systemColumns = []string{"cmax", "cmin", "ctid", "tableoid", "xmax", "xmin"}

// checkSystemColumn refuses a bare name that the server might take for a system column, before it finds the column or alias that we would.
func (b *binder) checkSystemColumn(name string, ns *namespace) {
	if slices.Contains(systemColumns, name) && (len(ns.relations) != 1 || len(named(ns.columns, name)) == 0) {
		b.fail(errUnknownName)
	}
}

func (b *binder) bareName(n *pg.Node, name string, ns *namespace) {
	b.checkSystemColumn(name, ns)
	var candidates []visibleColumn
	for level := ns; level != nil; level = level.outer {
		if matches := named(level.columns, name); len(matches) > 0 {
			if len(candidates) > 0 {
				b.fail(errNeedsCatalog)
			}
			b.use(n, b.column(matches, name))
			return
		}
		candidates = append(candidates, named(level.columns, otherColumns)...)
	}
	switch relation := ns.relation(pgast.Strings(name)); {
	case relation == nil:
		b.use(n, b.column(candidates, name))
	case len(candidates) == 1 && relation.mayBeScalar:
		// If it yields rows after all, the server refuses the rewrite, and the original is sent.
		b.use(n, b.column(relation.columns, name))
	case len(candidates) > 0:
		b.fail(errNeedsCatalog)
	case relation.scalar:
		b.use(n, relation.columns[0])
	default:
		b.wholeRow(n, relation)
	}
}

// column finds the one column of that name. With no catalog, a valid statement
// proves that a name belongs to a table when no other could have it.
func (b *binder) column(columns []visibleColumn, name string) visibleColumn {
	matches := named(columns, name)
	if len(matches) == 1 {
		return matches[0]
	}
	switch open := named(columns, otherColumns); {
	case len(matches) > 1 || len(open) == 0:
		b.fail(errUnknownName)
	case len(open) == 1 && !slices.Contains(b.guessed[open[0].table], name):
		b.guessed[open[0].table] = append(b.guessed[open[0].table], name)
		b.learned = true
	default:
		b.fail(errNeedsCatalog)
	}
	return visibleColumn{name: name}
}

func (b *binder) use(n *pg.Node, column visibleColumn) {
	switch len(column.from) {
	case 0:
		b.fail("a USING column has two types")
	case 1:
		setColumn(n, column.from[0])
	default:
		args := make([]*pg.Node, len(column.from))
		for i, from := range column.from {
			args[i] = from.Node()
		}
		pgast.Replace(n, pgast.Coalesce(args...))
	}
}

func (b *binder) wholeRow(n *pg.Node, relation *visibleRelation) {
	if relation.alias == "" {
		b.fail(errWholeRow)
	}
	pgast.Replace(n, pgast.Star(relation.alias))
}
