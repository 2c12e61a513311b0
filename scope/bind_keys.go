package scope

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

// keyClauses binds ORDER BY, DISTINCT ON and GROUP BY, whose items may stand for outputs.
func (b *binder) keyClauses(s *pg.SelectStmt, ns *namespace, outputs []visibleColumn) {
	if len(s.DistinctClause) > 0 && distinctOn(s) == nil {
		for _, target := range s.TargetList {
			b.settleCompared(target.GetResTarget().Val)
		}
	}
	sortKeys := pgast.SortKeys(s.SortClause)
	for _, key := range slices.Concat(sortKeys, distinctOn(s)) {
		output := b.outputIndex(key, outputs)
		if output < 0 && bareName(key) != "" && isOpen(outputs) {
			b.fail(errNeedsCatalog) // a star may hold an output of that name, which would come first
		}
		b.key(key, output, ns)
	}
	for _, item := range s.SortClause {
		b.operator(item, ns)
	}
	for _, key := range s.GroupClause {
		b.groupKey(key, ns, outputs)
	}
	// The server matches these by their text, inner aliases included, and binding has changed those.
	if slices.ContainsFunc(slices.Concat(s.GroupClause, distinctOn(s)), pgast.HasSubquery) {
		b.fail("a subquery in GROUP BY or DISTINCT ON")
	}
	b.pinMatches(s.GroupClause, slices.Concat(s.TargetList, sortKeys, s.WindowClause, []*pg.Node{s.HavingClause}))
	if len(s.DistinctClause) > 0 {
		b.pinMatches(sortKeys, slices.Concat(s.TargetList, distinctOn(s)))
	}
}

func distinctOn(s *pg.SelectStmt) []*pg.Node {
	if len(s.DistinctClause) > 0 && s.DistinctClause[0].GetNode() != nil {
		return s.DistinctClause
	}
	return nil
}

// settleType gives an untyped literal the type that it takes when it is sorted or leaves a subquery.
func settleType(expr *pg.Node) *pg.Node {
	if pgast.IsUntyped(expr) {
		pgast.Replace(expr, pgast.Cast(pgast.Take(expr), "text"))
	}
	return expr
}

// settleCompared keeps the type that an output takes from being sorted or grouped, should a rule drop that clause.
func (b *binder) settleCompared(output *pg.Node) *pg.Node {
	if parameter := output.GetParamRef(); parameter != nil {
		b.looseParameters[parameter.Number] = true
	}
	return settleType(output)
}

func bareName(n *pg.Node) string {
	if fields := n.GetColumnRef().GetFields(); len(fields) == 1 {
		return pgast.Text(fields[0])
	}
	return ""
}

// outputIndex returns the output that key stands for, by position or by name, or -1.
func (b *binder) outputIndex(key *pg.Node, outputs []visibleColumn) int {
	if key.GetAConst() == nil {
		name := bareName(key)
		return slices.IndexFunc(outputs, func(c visibleColumn) bool { return c.name == name })
	}
	position, ok := b.values.Int(key)
	if !ok || position < 1 || position > int64(len(outputs)) || isOpen(outputs[:position]) {
		b.fail("an ORDER BY or GROUP BY position is not known")
		return -1
	}
	return int(position - 1)
}

func (b *binder) key(key *pg.Node, output int, ns *namespace) {
	if output < 0 {
		b.fields([]*pg.Node{key}, ns)
		return
	}
	targets := targetExprs(ns.level)
	expr := b.settleCompared(targets[output])
	if b.isVolatile(expr) && slices.ContainsFunc(targets[:output], func(t *pg.Node) bool { return b.same(t, expr, nil) }) {
		b.fail("a volatile output is repeated")
	}
	if !b.affordsCopy(expr) {
		b.fail("spelling out the keys would make the statement too large")
		return
	}
	if pgast.HasSubquery(expr) {
		pgast.Replace(key, expr)
		b.sharedKeys = append(b.sharedKeys, key)
		return
	}
	pgast.Replace(key, b.copy(expr))
}

// An output may be a key of GROUP BY, DISTINCT ON and ORDER BY. Beyond that, nested subqueries could double the tree with each level.
const (
	freeKeyNodes = 1000
	keyCopies    = 3
)

func (b *binder) affordsCopy(output *pg.Node) bool {
	b.keyNodes += pgast.Size(output)
	if b.keyNodes > freeKeyNodes && b.writtenNodes == 0 {
		b.writtenNodes = pgast.Size(b.written)
	}
	return b.keyNodes <= freeKeyNodes+keyCopies*b.writtenNodes
}

func (b *binder) groupKey(key *pg.Node, ns *namespace, outputs []visibleColumn) {
	members := key.GetGroupingSet().GetContent()
	if row := key.GetRowExpr(); row.GetRowFormat() == pg.CoercionForm_COERCE_IMPLICIT_CAST {
		members = row.Args
	}
	if key.GetGroupingSet() != nil || len(members) > 0 {
		for _, member := range members {
			b.groupKey(member, ns, outputs)
		}
		return
	}
	// Unlike ORDER BY, GROUP BY prefers an input column to an output of the same name.
	b.checkSystemColumn(bareName(key), ns)
	output := -1
	if len(named(ns.columns, bareName(key))) == 0 {
		output = b.outputIndex(key, outputs)
	}
	if output >= 0 && key.GetAConst() == nil && isOpen(ns.columns) {
		b.fail(errNeedsCatalog)
	}
	b.key(key, output, ns)
	if key.GetRowExpr() != nil {
		b.fail("a row in GROUP BY")
	}
}

// pinMatches makes the comparisons that the server makes to accept a statement, so
// that its template is not reused with literals for which they would fail.
func (b *binder) pinMatches(keys, places []*pg.Node) {
	for _, key := range keys {
		if pgast.Contains(key, func(n *pg.Node) bool { return n.GetAConst() != nil }) {
			pgast.WalkAll(places, func(n *pg.Node) bool { return !b.same(key, n, nil) })
		}
	}
}
