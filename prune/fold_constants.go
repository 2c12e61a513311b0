package prune

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// The server does this too, but only after it is too late for the other rules.
//
//	WHERE ($1 = '' OR a.name = $1) AND ($2 IS NULL OR b.id = $2)  =>  WHERE b.id = $2, for an empty $1 and a $2 that is not NULL
var foldConstants = rewrite.Rule{
	Name:         "fold-constants",
	Doc:          "Works out the conditions and sort keys that literals and bind values decide, such as optional filters.",
	Needs:        "the types of the parameters",
	Triggers:     rewrite.Join | rewrite.Subquery | rewrite.Disjunction,
	OnlyPrepares: true,
	Apply:        fold,
}

func fold(q *scope.Query) rewrite.Outcome {
	if isLoneScan(q) {
		return rewrite.NoMatch
	}
	f := &folder{q: q}
	for _, r := range q.Regions() {
		for _, condition := range r.Conditions {
			f.condition(condition, true)
		}
	}
	f.sortKeys()
	switch {
	case f.changed:
		return rewrite.Applied
	case f.keepsError:
		return rewrite.Declined("an idle condition computes a value that can fail, which must stay an error")
	case f.keepsPart:
		return rewrite.Declined("an idle condition reads a view, or a parameter of a user-defined type that it does not cast")
	}
	return rewrite.NoMatch
}

// isLoneScan reports whether no rule could follow. Folding would then only tie the statement's plan to its values.
func isLoneScan(q *scope.Query) bool {
	if q.Parent != nil || len(q.Sources()) > 1 || len(q.Children()) > 0 || q.IsDistinct() || q.IsGrouped() || q.HasWindows() {
		return false
	}
	return len(q.Find(func(n *pg.Node) bool {
		return n.GetBoolExpr() != nil && len(slices.DeleteFunc(pgast.Disjuncts(n), func(arm *pg.Node) bool { return !scope.HasColumns(arm) })) > 1
	})) == 0
}

// folder makes changes that are each sound by themselves.
type folder struct {
	q                              *scope.Query
	changed, keepsError, keepsPart bool
}

func (f *folder) canDrop(dropped ...*pg.Node) bool {
	ok := f.q.CanDrop(dropped...)
	f.keepsPart = f.keepsPart || !ok
	return ok
}

// replace puts with in the place of n, unless the statement needs what would be dropped.
func (f *folder) replace(n, with *pg.Node, dropped ...*pg.Node) bool {
	if !f.canDrop(dropped...) {
		return false
	}
	pgast.Replace(n, with)
	f.changed = true
	return true
}

// condition folds n. filters is true where NULL and false act alike.
func (f *folder) condition(n *pg.Node, filters bool) {
	if n.GetAConst().GetBoolval() != nil {
		return
	}
	switch truth := f.q.TruthOf(n); {
	case truth == scope.True || truth == scope.False || truth == scope.Null && filters:
		f.replace(n, boolean(truth == scope.True), n)
	case pgast.Negated(n) != nil:
		f.condition(pgast.Negated(n), false)
	case n.GetBoolExpr() != nil:
		f.connective(n, filters)
	case n.GetCaseExpr() != nil || n.GetCoalesceExpr() != nil:
		if arm, rest, ok := f.chosenArm(n); ok && f.replace(n, arm, rest...) {
			f.condition(n, filters)
		}
	default:
		f.comparison(n, filters)
	}
}

func (f *folder) connective(n *pg.Node, filters bool) {
	e := n.GetBoolExpr()
	decisive := e.Boolop == pg.BoolExprType_OR_EXPR
	var kept []*pg.Node
	for i, arg := range e.Args {
		f.condition(arg, filters)
		switch value := arg.GetAConst().GetBoolval(); {
		case value != nil && value.Boolval != decisive:
			continue
		case value == nil:
		case f.q.MayFailWhilePlanned(kept...):
			f.keepsError = true
		case f.replace(n, arg, slices.Concat(kept, e.Args[i+1:])...):
			return
		}
		kept = append(kept, arg)
	}
	switch {
	case len(kept) == 0:
		f.replace(n, boolean(!decisive))
	case len(kept) == 1:
		f.replace(n, kept[0])
	case len(kept) < len(e.Args):
		e.Args, f.changed = kept, true
	}
}

func boolean(value bool) *pg.Node {
	n := pgast.True()
	n.GetAConst().GetBoolval().Boolval = value
	return n
}
