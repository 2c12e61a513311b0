package reshape

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// winner is a contest in which a subquery picks the first rivals, by max, min, LIMIT or DISTINCT ON, and the row is compared with them.
type winner struct {
	contest
	// matches set an expression of the winner, on the left, equal to a value from outside. The first is not a key.
	matches []pgast.Comparison
	// correlations are the conditions of the subquery that became matches.
	correlations []*pg.Node
	// shared are the expressions of the winner that the matches show to be the row's too.
	shared []*pg.Node
}

// equalsWinner serves b.v = (SELECT max(v) ...), b.id IN (SELECT id ... LIMIT 3) and (b.k, b.v) IN (SELECT k, max(v) ... GROUP BY k).
func equalsWinner(link scope.Sublink) rewrite.Outcome {
	sub, operands := link.Sub, scope.InOperands(link.Root)
	if link.Root != link.Node {
		operands = nil
	}
	for _, e := range pgast.Equalities(link.Root) {
		if e.Right == link.Node && sub.Role == scope.Scalar && sub.AtMostOneRow() {
			operands = []*pg.Node{e.Left}
		}
	}
	if len(operands) == 0 || len(operands) != len(sub.Outputs()) || slices.ContainsFunc(operands, pgast.HasSubquery) {
		return rewrite.NoMatch
	}
	w := &winner{contest: contest{test: []*pg.Node{link.Root}}}
	for i, output := range sub.Outputs() {
		w.matches = append(w.matches, pgast.Comparison{Left: output, Operator: "=", Right: operands[i]})
	}
	if !w.read(sub, link.Region) {
		return rewrite.NoMatch
	}
	if refusal := w.refusal(); refusal != rewrite.NoMatch {
		return refusal
	}
	_, remainder := w.apply()
	pgast.Replace(link.Root, remainder)
	return rewrite.Applied
}

// joinsWinner serves b JOIN (SELECT k, max(v) v FROM b GROUP BY k) m ON m.k = b.k AND m.v = b.v.
func joinsWinner(m *scope.Source) rewrite.Outcome {
	q, sub := m.Owner, m.Sub
	if len(q.Sources()) < 2 || !sub.IsSelect() || sub.IsPlain() || sub.IsFrozen() || len(sub.CTEs()) > 0 {
		return rewrite.NoMatch
	}
	w := &winner{}
	for _, name := range sub.OutputNames() {
		for _, e := range m.KeyEqualities(m.Region.Conditions, name) {
			if s := sourceOf(q, e.Value); s != nil {
				w.test = append(w.test, e.Condition)
				w.matches = append(w.matches, pgast.Comparison{Left: sub.Output(name), Operator: "=", Right: e.Value})
			}
		}
	}
	if !w.read(sub, m.Region) {
		return rewrite.NoMatch
	}
	if refusal := w.refusal(); refusal != rewrite.NoMatch {
		return refusal
	}
	uses := slices.DeleteFunc(slices.Clone(m.References()), func(ref scope.Reference) bool { return slices.Contains(w.test, ref.Root) })
	if !m.CanYieldTo(w.row) {
		return rewrite.Declined("another join hangs on the subquery")
	}
	standIns := make([]standIn, len(uses))
	for i, ref := range uses {
		var ok bool
		if standIns[i], ok = w.standInFor(sub.Output(ref.Name)); !ok {
			return rewrite.Declined("an output of the subquery is read that the first row cannot supply")
		}
	}
	n, remainder := w.apply()
	scope.Sources{m}.Remove(w.test...)
	for i, ref := range uses {
		value := n.column(standIns[i].expr)
		if standIns[i].cast != "" {
			value = pgast.Cast(value, standIns[i].cast)
		}
		q.Substitute(ref, value)
	}
	m.Region.Filter(remainder)
	return rewrite.Applied
}

// standIn is an expression of the winning row that equals an output of the subquery.
type standIn struct {
	expr *pg.Node
	// cast names the type of the output, where that is not the expression's.
	cast string
}

func (w *winner) standInFor(output *pg.Node) (standIn, bool) {
	level := w.level()
	arg, item := extremeOf(level, output)
	if arg == nil {
		known := append(slices.Clone(w.keys), w.matches[0].Left)
		return standIn{expr: output}, output != nil && level.Among(output, known) && (!w.ties || showsAlike(level.TypeOf(output)))
	}
	s, t := standIn{expr: arg}, level.TypeOf(arg)
	if t.Name() == "varchar" {
		s.cast = "text"
	} else if t.Modifier != -1 {
		s.cast = t.Name()
	}
	return s, level.SameOrder(item, w.order[0]) && t.Name() != "" && (!w.ties || showsAlike(t))
}

// read fills in the contest, for a subquery whose test is among the conditions of region.
func (w *winner) read(sub *scope.Query, region *scope.Region) bool {
	if !w.readPick(sub) {
		return false
	}
	value := w.matches[0]
	w.row, w.rival = sourceOf(sub.Parent, value.Right), sourceOf(sub, value.Left)
	if w.row == nil || w.rival == nil || !w.row.ReadsSameTable(w.rival) || w.row.Region != region || region.Full || w.rival.IsNullable() ||
		!w.isOwn(value.Left, value.Right) || !w.readGroups(sub) || w.isFewRows() {
		return false
	}
	for _, match := range w.matches {
		if w.isOwn(match.Left, match.Right) {
			w.shared = append(w.shared, match.Left)
		}
	}
	w.ties = !namesRow(w.rival, w.shared) && !sub.InputHasKey(append(slices.Clone(w.keys), value.Left))
	return true
}

// refusal says why the rows that pass the test may not be the first rivals, or is NoMatch.
func (w *winner) refusal() rewrite.Outcome {
	sub := w.level()
	if namesRow(w.rival, w.shared) {
		if w.count != nil && !sub.Identifies(w.shared, sub.Sources()) {
			return rewrite.Declined("a join in the subquery may repeat a row")
		}
		return w.check()
	}
	// The row need not be the winner, so it must be a rival that ties with it.
	switch {
	case w.count != nil || !sub.Same(w.order[0].GetSortBy().Node, w.matches[0].Left) ||
		slices.ContainsFunc(w.keys, func(key *pg.Node) bool { return !sub.Among(key, w.shared) }):
		return rewrite.Declined("the columns that are compared are no key of the table")
	case len(sub.Sources()) > 1 || slices.ContainsFunc(w.filter, func(condition *pg.Node) bool {
		return !sub.AmongRenamed(condition, w.renaming(), w.known()) && !w.readsOnlyKeys(w.rival, condition)
	}):
		return rewrite.Declined("a row that the subquery leaves out may tie with the first")
	}
	return w.check()
}

// readPick reads how the subquery picks its rows, and puts the match of the picked value first.
func (w *winner) readPick(sub *scope.Query) bool {
	s := sub.Select
	if len(w.matches) == 0 || !sub.IsAggregated() && !sub.IsSorted() || sub.HasWindows() || sub.ReturnsSets() || sub.HasGroupingSets() || s.HavingClause != nil ||
		slices.ContainsFunc(s.SortClause, pgast.HasSubquery) || slices.ContainsFunc(s.SortClause, sortsUsing) || sub.InheritsOrder() {
		return false
	}
	if sub.IsDistinct() {
		w.keys = slices.Clone(sub.DistinctOn())
		w.order = slices.DeleteFunc(slices.Clone(s.SortClause), func(item *pg.Node) bool { return sub.Among(item.GetSortBy().Node, w.keys) })
		i := slices.IndexFunc(w.matches, func(match pgast.Comparison) bool { return !sub.Among(match.Left, w.keys) })
		if i < 0 || len(w.keys) == 0 || len(w.order) == 0 || sub.IsAggregated() || sub.IsPaged() {
			return false
		}
		w.matches[0], w.matches[i] = w.matches[i], w.matches[0]
		return !slices.ContainsFunc(w.matches[1:], func(match pgast.Comparison) bool { return !sub.Among(match.Left, w.keys) })
	}
	if !sub.IsAggregated() {
		if len(w.matches) > 1 || s.LimitOffset != nil && !sub.Is(s.LimitOffset, 0) || sub.KeepsTies() || !sub.IsPositive(s.LimitCount) {
			return false
		}
		if w.order = s.SortClause; !sub.Is(s.LimitCount, 1) {
			w.count = s.LimitCount
		}
		return true
	}
	w.keys = slices.Clone(s.GroupClause)
	for i, match := range w.matches {
		if arg, item := extremeOf(sub, match.Left); item != nil && w.order == nil {
			w.order, w.matches[i], w.matches[0] = []*pg.Node{item}, w.matches[0], pgast.Comparison{Left: arg, Operator: "=", Right: match.Right}
		} else if !sub.Among(match.Left, w.keys) {
			return false
		}
	}
	return w.order != nil && !sub.IsPaged()
}

// readGroups takes the correlations of the subquery for keys, and its other conditions for the filter.
func (w *winner) readGroups(sub *scope.Query) bool {
	outside := w.row.Owner.Sources()
	countOutside := func(nodes ...*pg.Node) int {
		return len(slices.DeleteFunc(scope.FreeColumns(nodes...), func(c scope.Column) bool { return !outside.Has(c) }))
	}
	for _, condition := range sub.Top().Conditions {
		if !outside.ReadBy(condition) {
			w.filter = append(w.filter, condition)
			continue
		}
		equalities := pgast.Equalities(condition)
		i := slices.IndexFunc(equalities, func(e pgast.Comparison) bool {
			return !outside.ReadBy(e.Left) && len(sub.SourcesOf(e.Right)) == 0 && !pgast.HasSubquery(e.Right) && sub.ComparesAsKey(e.Left, e.Right)
		})
		if i < 0 {
			return false
		}
		w.correlations, w.matches = append(w.correlations, condition), append(w.matches, equalities[i])
		if !sub.Among(equalities[i].Left, w.keys) {
			w.keys = append(w.keys, equalities[i].Left)
		}
	}
	w.from = sub.Select.FromClause
	return len(w.keys) > 0 && countOutside(sub.Node()) == countOutside(w.correlations...) &&
		!slices.ContainsFunc(w.keys, func(key *pg.Node) bool { return sourceOf(sub, key) != w.rival || sub.TypeOf(key).Family == 0 })
}

// apply numbers the rivals, and returns the conditions that are left of the test.
func (w *winner) apply() (numbered, *pg.Node) {
	sub := w.level()
	var others []pgast.Comparison
	var picked *pg.Node
	w.filter = []*pg.Node{sub.Select.WhereClause}
	for i, match := range w.matches {
		switch {
		case !sub.SameRenamed(match.Left, w.renaming(), match.Right):
			if others = append(others, match); i == 0 && sub.IsAggregated() {
				w.requireValue(match.Left)
			}
		case i > 0 || sub.IsAggregated():
			w.requireValue(match.Left)
		case !w.rival.DeclaresNotNull(w.rival.ColumnOf(match.Left)):
			picked = match.Left // LIMIT counts a NULL, but nothing equals it
		}
	}
	if w.ties {
		w.order = w.order[:1]
	}
	scope.DropAll(w.correlations)
	n := w.number()
	remainder := []*pg.Node{n.isFirst}
	if picked != nil {
		remainder = append(remainder, pgast.IsNotNull(n.column(picked)))
	}
	for _, match := range others {
		remainder = append(remainder, pgast.Op(n.column(match.Left), "=", match.Right))
	}
	return n, pgast.And(remainder...)
}
