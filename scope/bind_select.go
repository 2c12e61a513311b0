package scope

import (
	"slices"
	"strconv"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/catalog"
	"github.com/pgflat/pgflat/pgast"
)

type binder struct {
	*statement
	// err is the first failure. Binding goes on after it, to learn what it can for the next attempt.
	err     error
	learned bool

	outputs        map[string][]boundOutput
	levels         map[string]*pg.SelectStmt
	ctes           []*boundCTE
	tableNames     map[string]bool
	parameterTypes map[int32]uint32
	// written is the tree before binding. Its size bounds keyNodes, the nodes that are copied from outputs to keys.
	written                *pg.Node
	writtenNodes, keyNodes int
	// nondeterministic is true once a table has a column of such a collation.
	nondeterministic bool
	// unknown holds the constructs that rules do not know. writeLevels stand there for the writes to these tables.
	unknown      map[*pg.SelectStmt][]ignorance
	writeLevels  map[*pg.RangeVar]*pg.SelectStmt
	unknownKinds map[*pg.Node]bool
	// scalar is the innermost scalar subquery that is being bound.
	scalar *pg.SelectStmt
	// sharedKeys share a subquery with an output. A copy goes by the names of CTEs, so it must wait until those are unique.
	sharedKeys []*pg.Node
}

func newBinder(s *statement) *binder {
	return &binder{
		statement: s, outputs: map[string][]boundOutput{}, levels: map[string]*pg.SelectStmt{},
		tableNames: map[string]bool{}, parameterTypes: map[int32]uint32{},
		unknown: map[*pg.SelectStmt][]ignorance{}, writeLevels: map[*pg.RangeVar]*pg.SelectStmt{}, unknownKinds: map[*pg.Node]bool{},
	}
}

func (b *binder) fail(why unsupported) {
	if b.err == nil {
		b.err = why
	}
}

// body binds a SELECT or a write, and returns its outputs.
func (b *binder) body(n *pg.Node, outer *namespace) []visibleColumn {
	if w, ok := asWrite(n); ok {
		return b.write(w, outer)
	}
	if n.GetSelectStmt() == nil {
		b.fail("not a SELECT, INSERT, UPDATE or DELETE")
		return nil
	}
	return b.query(n.GetSelectStmt(), outer)
}

func (b *binder) query(s *pg.SelectStmt, outer *namespace) (outputs []visibleColumn) {
	switch {
	case len(s.LockingClause) > 0:
		b.fail("locking clause")
	case s.IntoClause != nil:
		b.fail("SELECT INTO")
	case outer.level != nil && s.LimitCount == nil && s.LimitOffset.GetAConst() != nil && b.within(s.LimitOffset, 0, 0):
		b.fail("OFFSET 0 fence")
	}
	ns := &namespace{outer: outer, level: s}
	b.with(s.WithClause, ns)
	switch {
	case pgast.IsSetOperation(s):
		outputs = b.setOperation(s, ns, b.query(s.Larg, ns))
	case len(s.ValuesLists) > 0:
		outputs = b.valuesLists(s, ns)
	default:
		ns.visible = b.fromList(s.FromClause, ns, visible{})
		s.TargetList, outputs = b.targets(s.TargetList, ns)
		b.exprs(ns, s.WhereClause, s.HavingClause)
		b.simplifyCondition(s.WhereClause)
		b.exprs(ns, s.WindowClause...)
		b.keyClauses(s, ns, outputs)
	}
	b.exprs(ns, s.LimitCount, s.LimitOffset)
	return outputs
}

func (b *binder) setOperation(s *pg.SelectStmt, ns *namespace, left []visibleColumn) []visibleColumn {
	right := b.query(s.Rarg, ns)
	if len(left) != len(right) || isOpen(left) || isOpen(right) {
		b.fail(errNeedsCatalog)
		return left
	}
	for i := range left {
		if left[i].typ != right[i].typ {
			left[i].typ = catalog.ValueType{Nondeterministic: left[i].typ.Nondeterministic || right[i].typ.Nondeterministic}
		}
	}
	for _, key := range pgast.SortKeys(s.SortClause) {
		i := b.outputIndex(key, left)
		if i < 0 {
			b.fail(errUnknownName)
		}
		pgast.Replace(key, pgast.Int(int64(i+1)))
	}
	return left
}

func isOpen(columns []visibleColumn) bool { return len(named(columns, otherColumns)) > 0 }

func (b *binder) valuesLists(s *pg.SelectStmt, ns *namespace) []visibleColumn {
	if len(s.SortClause) > 0 {
		b.fail("sorted VALUES")
	}
	for _, row := range s.ValuesLists {
		b.fields(row.GetList().GetItems(), ns)
	}
	outputs := make([]visibleColumn, len(s.ValuesLists[0].GetList().GetItems()))
	for i := range outputs {
		outputs[i].name = "column" + strconv.Itoa(i+1)
	}
	return outputs
}

// targets binds a select list or RETURNING list.
func (b *binder) targets(list []*pg.Node, ns *namespace) (bound []*pg.Node, outputs []visibleColumn) {
	for _, item := range list {
		target := item.GetResTarget()
		if fields := target.Val.GetColumnRef().GetFields(); len(fields) > 0 && fields[len(fields)-1].GetAStar() != nil {
			for _, column := range b.star(fields[:len(fields)-1], ns) {
				expr := &pg.Node{}
				b.use(expr, column)
				if column.name == otherColumns && b.facts != nil {
					b.ignore(ns.level, "the columns of a function are not known", itself)
				}
				markFromStar(expr, true)
				bound, outputs = append(bound, pgast.Target(column.name, expr)), append(outputs, column)
			}
			continue
		}
		name := pgast.OutputName(target.Val)
		b.output(target.Val, ns)
		if target.Name == "" && ns.outer.level != nil && b.isNamedByUnknownKind(target.Val) {
			b.fail(errUnknownKind)
		}
		if name == pgast.NamedByStar {
			name = pgast.OutputName(target.Val) // the star is spelled out by now
		}
		if target.Name == "" {
			target.Name = name
		}
		bound, outputs = append(bound, item), append(outputs, visibleColumn{name: target.Name, typ: b.typeOf(target.Val)})
	}
	return bound, outputs
}

func (b *binder) output(expr *pg.Node, ns *namespace) {
	if ns.level != b.scalar {
		b.fields([]*pg.Node{expr}, ns)
		return
	}
	// Hasura builds each object as (SELECT e FROM (...) e). Inside COALESCE, e.* is not spread.
	if b.exprs(ns, expr); isWholeRow(expr) {
		pgast.Replace(expr, pgast.Coalesce(pgast.Take(expr)))
	}
}

func (b *binder) star(qualifier []*pg.Node, ns *namespace) []visibleColumn {
	if len(qualifier) == 0 {
		return ns.columns
	}
	if relation := ns.relation(qualifier); relation != nil {
		return relation.columns
	}
	b.fail(errUnknownName)
	return nil
}

// expose names the outputs of a subquery or CTE as its readers will: renamed by aliases, and each unique.
// It returns the column list that must stay beside it, which only VALUES needs.
func (b *binder) expose(body *pg.Node, outputs []visibleColumn, aliases []*pg.Node) (exposed []boundOutput, kept []*pg.Node) {
	outputs = b.rename(outputs, aliases)
	targets := pgast.FirstBranch(body.GetSelectStmt()).GetTargetList()
	if w, ok := asWrite(body); ok {
		targets = *w.returning
	}
	taken := nameSet{}
	for i, output := range outputs {
		name := taken.fresh(output.name)
		exposed = append(exposed, boundOutput{output, name})
		if i < len(targets) {
			targets[i].GetResTarget().Name = name
		} else {
			kept = append(kept, pg.MakeStrNode(name))
		}
	}
	return exposed, kept
}

// boundOutput is a column with the name that it has in the bound tree.
type boundOutput struct {
	visibleColumn
	bound string
}

func (b *binder) rename(columns []visibleColumn, aliases []*pg.Node) []visibleColumn {
	if len(aliases) == 0 {
		return columns
	}
	if len(aliases) > len(columns) || isOpen(columns) {
		b.fail(errNeedsCatalog)
		return columns
	}
	columns = slices.Clone(columns)
	for i, alias := range aliases {
		columns[i].name = pgast.Text(alias)
	}
	return columns
}
