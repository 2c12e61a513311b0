package reshape

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// A window makes the server build every row. Where few of them are read, each can look up its own value.
//
//	SELECT c, count(*) OVER () FROM f LIMIT 10  =>  SELECT c, (SELECT count(*) FROM f) FROM f LIMIT 10
//	(SELECT id, lag(c) OVER (ORDER BY id) FROM f) t WHERE t.id = 7  =>  (SELECT id, (SELECT g.c FROM f g WHERE g.id < f.id ORDER BY g.id DESC LIMIT 1) FROM f) t ...
var windowToSubquery = rewrite.Rule{
	Name:        "window-to-subquery",
	Doc:         "Turns a total beside a page, or the lag, lead, rank or running total of one row, into a subquery, so that the other rows are not built.",
	Needs:       "column types, and a key for what reads one row",
	Triggers:    rewrite.OrderBy | rewrite.Subquery | rewrite.With | rewrite.Join,
	Stage:       rewrite.Reshape,
	CanBackfire: true,
	NeedsTrial:  true,
	Opposes:     []string{"aggregate-to-join", "aggregate-to-window", "first-rows-self-join", "subquery-per-key"},
	Apply:       replaceWindows,
}

// mostWindows bounds the copies of FROM.
const mostWindows = 4

func replaceWindows(q *scope.Query) rewrite.Outcome {
	if !q.HasWindows() || len(q.Windows()) > mostWindows || q.IsDistinct() || q.ReturnsSets() || q.HasGroupingSets() || q.RowsHaveKey(nil) {
		return rewrite.NoMatch
	}
	var windows []window
	for _, call := range q.Windows() {
		w, ok := readWindow(q, call)
		if !ok {
			return rewrite.NoMatch
		}
		windows = append(windows, w)
	}
	// A sorted window beside a page can stop early as it is.
	isSorted := func(w window) bool { return len(w.order) > 0 }
	if !isReadForOneRow(q) && (!isReadForOnePage(q) || slices.ContainsFunc(windows, isSorted)) {
		return rewrite.NoMatch
	}
	if !rereadsAlike(q, q.Select.FromClause, q.Select.WhereClause, q.Select.HavingClause) {
		return rewrite.Declined(notAlike)
	}
	for _, w := range windows {
		if refusal := w.check(); refusal != rewrite.NoMatch {
			return refusal
		}
	}
	values := make([]*pg.Node, len(windows))
	for i, w := range windows {
		values[i] = w.subquery()
	}
	for i, w := range windows {
		pgast.Replace(w.node, values[i])
	}
	q.Select.WindowClause = nil
	return rewrite.Applied
}

// isReadForOnePage reports whether a LIMIT cuts the rows of q, in q or in a reader that only passes them on.
func isReadForOnePage(q *scope.Query) bool {
	if q.Select.LimitCount != nil {
		return true
	}
	return q.Role == scope.Derived && len(q.Parent.Sources()) == 1 && q.Parent.KeepsRows() && isReadForOnePage(q.Parent) &&
		!q.Readers()[0].References().Any(func(ref scope.Reference) bool {
			return ref.Clause != scope.InOutput && (q.Output(ref.Name) == nil || !q.IsPerRow(q.Output(ref.Name)))
		})
}

// isReadForOneRow reports whether the reader of q picks a row by its key.
func isReadForOneRow(q *scope.Query) bool {
	if q.Role != scope.Derived || q.IsPaged() {
		return false
	}
	s := q.Readers()[0]
	var fixed []*pg.Node
	for _, condition := range s.Region.Conditions {
		for _, e := range pgast.Equalities(condition) {
			if output := q.Output(s.ColumnOf(e.Left)); output != nil && q.IsPerRow(output) && len(q.Parent.SourcesOf(e.Right)) == 0 {
				fixed = append(fixed, output)
			}
		}
	}
	return len(fixed) > 0 && q.RowsHaveKey(fixed)
}

// window is a call of a window function that a subquery can stand for.
type window struct {
	q        *scope.Query
	node     *pg.Node
	function string
	// order holds ORDER BY items.
	partition, order []*pg.Node
}

var windowAggregates = []string{"count", "sum", "avg", "min", "max", "bool_and", "bool_or", "every"}

func readWindow(q *scope.Query, call scope.Expression) (window, bool) {
	w := window{q: q, node: call.Node, function: q.Function(call.Node)}
	w.partition, w.order = q.Window(call.Node)
	args := w.call().Args
	isOwn := func(expr *pg.Node) bool { return len(q.SourcesOf(expr)) > 0 && !pgast.HasSubquery(expr) }
	switch {
	case call.Clause != scope.InOutput || slices.ContainsFunc(w.keys(), func(key *pg.Node) bool { return !isOwn(key) }):
		return w, false
	case q.IsAggregated():
		return w, w.function == "count" && w.call().AggStar && w.call().AggFilter == nil && len(w.keys()) == 0 && !w.hasFrame()
	case w.isNeighbour():
		return w, len(w.order) > 0 && isOwn(args[0]) && w.distance() > 0
	case w.function == "rank" || w.function == "row_number":
		return w, len(w.order) > 0
	}
	// An aggregate of outer columns alone would belong to the outer query.
	return w, slices.Contains(windowAggregates, w.function) && !w.hasFrame() &&
		!slices.ContainsFunc(append(slices.Clip(args), w.call().AggFilter), func(arg *pg.Node) bool { return arg != nil && scope.HasColumns(arg) && !isOwn(arg) })
}

func (w window) call() *pg.FuncCall { return w.node.GetFuncCall() }

func (w window) keys() []*pg.Node { return slices.Concat(w.partition, pgast.SortKeys(w.order)) }

func (w window) isNeighbour() bool { return w.function == "lag" || w.function == "lead" }

// distance returns how many rows away lag or lead looks, or 0 if that is not a literal.
func (w window) distance() int64 {
	if args := w.call().Args; len(args) > 1 {
		rows, _ := w.q.Int(args[1])
		return rows
	}
	return 1
}

func (w window) hasFrame() bool {
	const nonDefault = 1
	over := w.call().Over
	return over.FrameOptions&nonDefault != 0 || slices.ContainsFunc(w.q.Select.WindowClause, func(n *pg.Node) bool {
		return n.GetWindowDef().Name == over.Name && n.GetWindowDef().FrameOptions&nonDefault != 0
	})
}

// check returns why no subquery gives the same value, or NoMatch.
func (w window) check() rewrite.Outcome {
	q, args := w.q, w.call().Args
	switch {
	case !canCompareAsSorted(q, w.partition, w.order):
		return rewrite.Declined("the window's keys might not compare as they sort")
	case (w.isNeighbour() || w.function == "row_number") && !q.InputHasKey(w.keys()):
		return rewrite.Declined("rows that tie in the window's order have no certain neighbours").WithAdvice("end the window's ORDER BY with a unique column")
	case w.isNeighbour() && len(args) > 2 && !q.NotNull(args[0]):
		return rewrite.Declined("a NULL could not be told from a missing row, which gives the default")
	case slices.Contains(windowAggregates, w.function) && !q.IgnoresOrder(w.node):
		return rewrite.Declined("the aggregate depends on the order of its rows")
	}
	return rewrite.NoMatch
}

func (w window) subquery() *pg.Node {
	q := w.q
	switch {
	case q.IsAggregated():
		groups, _ := w.peers(pgast.True())
		return pgast.Scalar(pgast.Select(named(countAll()), []*pg.Node{pgast.Derived(groups, q.NewAlias("groups"), false)}, nil))
	case w.isNeighbour():
		return w.neighbour()
	case w.function == "rank" || w.function == "row_number":
		s, order := w.peers(countAll())
		s.WhereClause = pgast.And(s.WhereClause, precedes(q, order, w.order, false))
		return pgast.Op(pgast.Scalar(s), "+", pgast.Int(1))
	}
	aggregate := pgast.Clone(w.node)
	aggregate.GetFuncCall().Over = nil
	s, order := w.peers(aggregate)
	s.WhereClause = pgast.And(s.WhereClause, precedes(q, order, w.order, true))
	return pgast.Scalar(s)
}

func (w window) neighbour() *pg.Node {
	q, args := w.q, w.call().Args
	s, order := w.peers(args[0])
	own := w.order
	if w.function == "lead" {
		order, own = reversed(order), reversed(own)
	}
	s.WhereClause, s.SortClause = pgast.And(s.WhereClause, precedes(q, order, own, false)), reversed(order)
	var skipped *pg.Node
	if w.distance() > 1 {
		skipped = pgast.Int(w.distance() - 1)
	}
	pgast.SetPage(s, pgast.Int(1), skipped)
	values := []*pg.Node{pgast.Scalar(s)}
	if len(args) > 2 {
		values = append(values, q.Copy(args[2]))
	}
	if t := q.TypeOf(args[0]); t.OID == 0 || t.Modifier != -1 { // lag forgets a length or precision, and so does this COALESCE
		values = append(values, &pg.Node{Node: &pg.Node_AConst{AConst: &pg.A_Const{Isnull: true, Location: -1}}})
	}
	if len(values) == 1 {
		return values[0]
	}
	return pgast.Coalesce(values...)
}

// peers selects value from a copy of the rows of the current row's partition. It returns the window's order for that copy too.
func (w window) peers(value *pg.Node) (s *pg.SelectStmt, order []*pg.Node) {
	q := w.q
	s = pgast.Select(named(value), q.Select.FromClause, q.Select.WhereClause)
	s.GroupClause, s.HavingClause, s.SortClause, s.DistinctClause = q.Select.GroupClause, q.Select.HavingClause, w.order, w.partition
	s = q.Copy(pgast.SelectNode(s)).GetSelectStmt()
	for i, key := range s.DistinctClause {
		s.WhereClause = pgast.And(s.WhereClause, ties(q, key, w.partition[i]))
	}
	order, s.SortClause, s.DistinctClause = s.SortClause, nil, nil
	return s, order
}

func named(value *pg.Node) []*pg.Node {
	return []*pg.Node{pgast.Target(pgast.OutputName(value), value)}
}

func countAll() *pg.Node {
	return &pg.Node{Node: &pg.Node_FuncCall{FuncCall: &pg.FuncCall{
		Funcname: pgast.Strings("pg_catalog", "count"), AggStar: true, Funcformat: pg.CoercionForm_COERCE_EXPLICIT_CALL, Location: -1,
	}}}
}
