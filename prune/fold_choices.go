package prune

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/scope"
)

// This file is the part of fold-constants that deals with CASE and COALESCE.

// chosenArm returns the arm that a CASE or COALESCE takes for every row, and its other parts.
func (f *folder) chosenArm(n *pg.Node) (arm *pg.Node, rest []*pg.Node, ok bool) {
	if args := n.GetCoalesceExpr().GetArgs(); len(args) > 1 {
		for i, arg := range args {
			switch null := f.isNull(arg); {
			case null == scope.False || i == len(args)-1:
				return arg, pgast.Without(args, arg), true
			case null == scope.Undecided:
				return nil, nil, false
			}
		}
	}
	choice := n.GetCaseExpr()
	if choice == nil {
		return nil, nil, false
	}
	arm = choice.Defresult
	for _, item := range choice.Args {
		when := item.GetCaseWhen()
		condition := when.Expr
		if choice.Arg != nil {
			condition = pgast.Op(choice.Arg, "=", condition)
		}
		truth := f.q.TruthOf(condition)
		if truth == scope.Undecided || pgast.IsUntyped(choice.Arg) && !pgast.IsUntyped(when.Expr) {
			return nil, nil, false
		}
		if truth == scope.True {
			arm = when.Result
			break
		}
	}
	if arm == nil {
		arm = &pg.Node{Node: &pg.Node_AConst{AConst: &pg.A_Const{Isnull: true, Location: -1}}}
	}
	return arm, []*pg.Node{n}, true
}

// isNull knows constants, and the comparison of COALESCE(a.x = $1, true).
func (f *folder) isNull(expr *pg.Node) scope.Truth {
	c, compares := pgast.AsComparison(expr)
	if !compares {
		return f.q.IsNull(expr)
	}
	for _, c := range c.BothWays() {
		if !scope.IsColumn(c.Left) {
			continue
		}
		null := f.q.IsNull(c.Right)
		if null != scope.Undecided && f.q.ComparesAsKey(c.Left, c.Right) && (null == scope.True || f.q.NeverNull(c.Left)) {
			return null
		}
	}
	return scope.Undecided
}

func arms(n *pg.Node) []*pg.Node {
	results := slices.Clone(n.GetCoalesceExpr().GetArgs())
	for _, item := range n.GetCaseExpr().GetArgs() {
		results = append(results, item.GetCaseWhen().Result)
	}
	if otherwise := n.GetCaseExpr().GetDefresult(); otherwise != nil {
		results = append(results, otherwise)
	}
	return results
}

// comparison folds a.x = COALESCE($1, a.x) and its like.
func (f *folder) comparison(n *pg.Node, filters bool) {
	c, ok := pgast.AsComparison(n)
	if !ok {
		return
	}
	for _, c := range c.BothWays() {
		if !scope.IsColumn(c.Left) {
			continue
		}
		arm, rest, chosen := f.chosenArm(c.Right)
		if !chosen || !f.comparesAlike(c.Left, arms(c.Right), arm) || !f.replace(c.Right, arm, rest...) {
			continue
		}
		if filters && slices.Contains([]string{"=", "<=", ">="}, c.Operator) && f.q.Same(c.Left, c.Right) {
			f.replace(n, pgast.OrTrue(f.q.PresentUnlessNeverNull(c.Left)))
		}
		return
	}
}

// comparesAlike reports whether a column compares with the chosen arm as it does with the type that all arms have in common.
func (f *folder) comparesAlike(column *pg.Node, arms []*pg.Node, chosen *pg.Node) bool {
	own := f.q.TypeOf(column)
	typed := slices.DeleteFunc(slices.Clone(arms), pgast.IsUntyped)
	return own.Family != 0 && len(typed) > 0 && !slices.ContainsFunc(typed, func(arm *pg.Node) bool {
		t := f.q.TypeOf(arm)
		return t.Family != own.Family || t.Collation != own.Collation || pgast.IsUntyped(chosen) && t.OID != own.OID
	})
}

// sortKeys folds ORDER BY CASE WHEN $1 = 'name' THEN a.name END.
func (f *folder) sortKeys() {
	q := f.q
	if !q.KeepsRows() || q.KeepsTies() {
		return
	}
	q.Select.SortClause = slices.DeleteFunc(q.Select.SortClause, func(item *pg.Node) bool {
		key := item.GetSortBy().Node
		if key.GetCaseExpr() == nil || len(item.GetSortBy().UseOp) > 0 {
			return false
		}
		arm, rest, chosen := f.chosenArm(key)
		if chosen && arm.GetAConst() != nil && f.canDrop(key) {
			f.changed = true
			return true
		}
		if chosen && scope.IsColumn(arm) && !slices.ContainsFunc(arms(key), func(other *pg.Node) bool {
			return other != arm && !other.GetAConst().GetIsnull() && (q.TypeOf(arm).OID == 0 || q.TypeOf(other) != q.TypeOf(arm))
		}) {
			f.replace(key, arm, rest...)
		}
		return false
	})
}
