package reshape

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// The subquery is left as it is, so its empty groups and its errors are too.
//
//	SELECT (SELECT ... b.k ...) FROM b WHERE ...
//	=>  WITH picked AS (SELECT k FROM b WHERE ...), per_key AS (SELECT k, (SELECT ... keys.k ...) AS value FROM (SELECT DISTINCT k FROM picked) keys)
//	    SELECT value FROM picked LEFT JOIN per_key ON per_key.k = picked.k
var subqueryPerKey = rewrite.Rule{
	Name:        "subquery-per-key",
	Doc:         "Computes a correlated scalar subquery once for each distinct value that it reads, not once for each row.",
	Needs:       "column types",
	Triggers:    rewrite.Subquery,
	Stage:       rewrite.Last,
	CanBackfire: true,
	NeedsTrial:  true,
	Opposes:     []string{"aggregate-to-join", "aggregate-per-parent"},
	Apply:       rewrite.PerSublink(oncePerKey),
}

func oncePerKey(q *scope.Query, link scope.Sublink) rewrite.Outcome {
	sub, sources := link.Sub, q.Sources()
	if sub.Role != scope.Scalar || sub.IsPlain() || !isReachedByEveryRow(q, link) || groupsBySubquery(q) || q.IsFence() || !sources.ReadBy(link.Node) {
		return rewrite.NoMatch
	}
	inputs := inputsOf(link)
	if q.InputHasKey(inputs.nodes()) || isSingleton(sub) {
		return rewrite.NoMatch
	}
	switch {
	case slices.ContainsFunc(inputs, func(in input) bool { return !in.isFaithful }):
		return rewrite.Declined("the subquery may tell apart values that DISTINCT takes for equal")
	case readsView(sub):
		return rewrite.Declined(hiddenCall)
	case link.IsBeforeGrouping() && (q.IsPaged() || q.Role == scope.Exists) && q.CanFail(link.Node):
		return rewrite.Declined("the subquery can fail, and would be computed for rows past the last one wanted")
	case sources.IsReadWhole() || q.LeansOnPrimaryKey():
		return rewrite.Declined(needsTables)
	}
	spreadOverKeys(q, link, inputs)
	return rewrite.Applied
}

// isReachedByEveryRow is false for an output beside a LIMIT, which is computed for one page only.
func isReachedByEveryRow(q *scope.Query, link scope.Sublink) bool {
	if link.IsBeforeGrouping() {
		return link.Region == q.Top()
	}
	return link.Clause != scope.InOther && !isPerGroup(q, link) && (link.Clause != scope.InOutput || !q.IsPaged() || q.IsAggregated())
}

// isSingleton reports whether sub only looks one row up by its key, which costs no more than a join would.
func isSingleton(sub *scope.Query) bool { return sub.IsSelect() && sub.InputHasKey(nil) }

// input is a part of a subquery that is computed from the outer row alone.
type input struct {
	node *pg.Node
	// isFaithful is true when equal values act alike here.
	isFaithful bool
}

type inputs []input

func (list inputs) nodes() (nodes []*pg.Node) {
	for _, in := range list {
		nodes = append(nodes, in.node)
	}
	return nodes
}

// inputsOf takes the whole operand of a comparison where it can, because that has no more distinct values than its columns.
func inputsOf(link scope.Sublink) (found inputs) {
	sub, q := link.Sub, link.Sub.Parent
	var operands inputs
	for _, condition := range sub.Top().Conditions {
		c, ok := pgast.AsComparison(condition)
		for _, side := range c.BothWays() {
			if ok && isOuterValue(q, side.Left) && sub.ComparesAsKey(side.Left, side.Right) {
				operands = append(operands, input{side.Left, true})
			}
		}
	}
	pgast.Walk(sub.Node(), func(n *pg.Node) bool {
		switch {
		case slices.Contains(operands, input{n, true}):
			found = append(found, input{n, true})
		case n.GetColumnRef() == nil:
			return true
		case q.Sources().ReadBy(n):
			found = append(found, input{n, q.TypeOf(n).Exact})
		}
		return false
	})
	return found
}

func isOuterValue(q *scope.Query, expr *pg.Node) bool {
	columns := scope.FreeColumns(expr)
	return len(columns) > 0 && !slices.ContainsFunc(columns, func(c scope.Column) bool { return !q.Sources().Has(c) }) &&
		!pgast.HasSubquery(expr) && (scope.IsColumn(expr) || !q.CanFail(expr))
}

func spreadOverKeys(q *scope.Query, link scope.Sublink, inputs inputs) {
	repetitions := slices.DeleteFunc(repetitionsOf(q, link), func(other scope.Sublink) bool {
		return isPerGroup(q, other) || other.IsBeforeGrouping() && other.Region != q.Top()
	})
	var waiting, inside []*pg.Node
	for _, other := range repetitions {
		if inside = append(inside, pgast.Take(other.Node)); other.IsBeforeGrouping() && !slices.Contains(waiting, other.Root) {
			waiting = append(waiting, other.Root)
		}
	}
	neverNull := map[*pg.Node]bool{}
	for _, in := range inputs {
		neverNull[in.node] = q.NeverNull(in.node)
	}
	rowAlias, keyAlias, valueAlias := q.NewAlias("picked"), q.NewAlias("keys"), q.NewAlias("per_key")
	keys, values := pgast.Select(nil, nil, nil), pgast.Select(nil, nil, nil)
	value := q.Expose(values, link.Node)
	for _, other := range repetitions {
		pgast.Replace(other.Node, pgast.Column(valueAlias, value))
	}
	rows, keyRows := q.EncloseAllBut(rowAlias, waiting, inside...), q.NewAlias("picked")
	var on []*pg.Node
	for _, in := range inputs {
		name, known := q.Expose(rows, in.node), len(keys.TargetList)
		q.Expose(keys, pgast.Column(keyRows, name))
		pgast.Replace(in.node, pgast.Column(keyAlias, name))
		if len(keys.TargetList) > known {
			key := pgast.Column(valueAlias, q.Expose(values, pgast.Column(keyAlias, name)))
			on = append(on, sameValue(key, pgast.Column(rowAlias, name), neverNull[in.node]))
		}
	}
	rowsName := q.AddFence("picked", rows)
	keys.FromClause, keys.DistinctClause = []*pg.Node{scope.ReadCTE(rowsName, keyRows)}, []*pg.Node{{}}
	values.FromClause = []*pg.Node{pgast.Derived(keys, keyAlias, false)}
	valuesName := q.AddFence("per_key", values)
	q.Select.FromClause = []*pg.Node{pgast.LeftJoin(scope.ReadCTE(rowsName, rowAlias), scope.ReadCTE(valuesName, valueAlias), pgast.And(on...))}
}

// sameValue builds a test that holds for two NULLs too. Arrays compare so, and unlike IS NOT DISTINCT FROM they can be hashed.
func sameValue(a, b *pg.Node, neverNull bool) *pg.Node {
	if neverNull {
		return pgast.Op(a, "=", b)
	}
	array := func(element *pg.Node) *pg.Node {
		return &pg.Node{Node: &pg.Node_AArrayExpr{AArrayExpr: &pg.A_ArrayExpr{Elements: []*pg.Node{element}, Location: -1}}}
	}
	return pgast.Op(array(a), "=", array(b))
}
