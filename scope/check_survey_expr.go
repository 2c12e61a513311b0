package scope

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

func (v *surveyor) exprs(q *Query, at site, exprs ...*pg.Node) {
	for _, expr := range exprs {
		v.expr(q, expr, at)
	}
}

func (v *surveyor) expr(q *Query, expr *pg.Node, at site) {
	pgast.Walk(expr, func(n *pg.Node) bool {
		if n.GetFuncCall().GetOver() != nil || q.isAggregate(n) {
			return false // computed in an earlier step
		}
		v.record(q, n, at)
		switch content := n.Node.(type) {
		case *pg.Node_ColumnRef:
			v.column(q, n, at)
		case *pg.Node_SubLink:
			v.comparison(q, n, at)
			v.level(q.Subquery(n), site{guards: v.guardsAt(at), depth: at.depth + 1}, nil)
		case *pg.Node_CaseExpr:
			v.choose(q, content.CaseExpr, at)
		case *pg.Node_CoalesceExpr:
			v.inTurn(q, content.CoalesceExpr.Args, at, v.unless)
		case *pg.Node_BoolExpr:
			if content.BoolExpr.Boolop == pg.BoolExprType_AND_EXPR {
				v.inTurn(q, content.BoolExpr.Args, at, v.unlessFalse)
			} else {
				v.inTurn(q, content.BoolExpr.Args, at, v.unless)
			}
		default:
			return true
		}
		return false
	})
}

// aggregate surveys an aggregate or window call.
func (v *surveyor) aggregate(q *Query, n *pg.Node, at site) {
	call := n.GetFuncCall()
	v.expr(q, call.AggFilter, at)
	v.exprs(q, at, slices.Concat(call.Over.GetPartitionClause(), call.Over.GetOrderClause())...)
	at = v.given(q, call.AggFilter, at)
	v.record(q, n, at)
	v.exprs(q, at, slices.Concat(call.Args, call.AggOrder)...)
}

// comparison surveys the left side of IN, ANY or ALL, which is not computed if the subquery yields no row.
func (v *surveyor) comparison(q *Query, link *pg.Node, at site) {
	if operand := link.GetSubLink().Testexpr; operand != nil {
		v.expr(q, operand, at.behind(graded(nil, indexed, v.passedByResult(q.Subquery(link))...)...))
	}
}

func (v *surveyor) inTurn(q *Query, args []*pg.Node, at site, after func(*Query, *pg.Node, site) site) {
	at.guards = slices.Clip(at.guards)
	for i, arg := range args {
		if v.expr(q, arg, at); i < len(args)-1 {
			at = after(q, arg, at)
		}
	}
}

func (v *surveyor) choose(q *Query, choice *pg.CaseExpr, at site) {
	v.expr(q, choice.Arg, at)
	at.guards = slices.Clip(at.guards)
	for _, n := range choice.Args {
		when := n.GetCaseWhen()
		condition := when.Expr
		if v.expr(q, condition, at); choice.Arg != nil {
			condition = pgast.Op(choice.Arg, "=", condition)
		}
		v.expr(q, when.Result, v.given(q, condition, at))
		at = v.unless(q, condition, at)
	}
	v.expr(q, choice.Defresult, at)
}

// given returns the site that is reached when condition holds. Like unless, it appends: a site is done with before its sibling is made.
func (v *surveyor) given(q *Query, condition *pg.Node, at site) site {
	for _, term := range pgast.Conjuncts(condition) {
		at.guards = append(at.guards, guard{mark: v.note(markOf(term)), grade: certain, chooses: true, constant: v.isConstant(q, term)})
		at.proven = append(at.proven, term)
	}
	return at
}

// unlessFalse returns the site that is reached after a term of an AND. One that is NULL proves nothing, and stops nothing.
func (v *surveyor) unlessFalse(q *Query, term *pg.Node, at site) site {
	first, proven := len(at.guards), slices.Clip(at.proven)
	at = v.given(q, term, at)
	for i, part := range pgast.Conjuncts(term) {
		if at.guards[first+i].passesNull = !q.isTrueOrFalse(part); !at.guards[first+i].passesNull {
			proven = append(proven, part)
		}
	}
	at.proven = proven
	return at
}

// isTrueOrFalse reports whether a condition is never NULL.
func (q *Query) isTrueOrFalse(condition *pg.Node) bool {
	if c, ok := pgast.AsComparison(condition); ok {
		return IsColumn(c.Left) && q.NeverNull(c.Left) && q.NeverNull(c.Right)
	}
	return condition.GetNullTest() != nil || condition.GetBooleanTest() != nil || q.NeverNull(condition)
}

func (v *surveyor) unless(q *Query, condition *pg.Node, at site) site {
	at.guards = append(at.guards, guard{mark: v.note(markOf(condition).withText("unless")), grade: certain, chooses: true, constant: v.isConstant(q, condition)})
	if tested := pgast.NullTested(condition); tested != nil {
		at.proven = append(at.proven, pgast.IsNotNull(tested))
	}
	return at
}

// column surveys the output of a merged subquery, which the server computes where it is read.
func (v *surveyor) column(q *Query, n *pg.Node, at site) {
	column, _ := asReference(n)
	s, output := v.mergedOutput(q, column)
	if s != nil && s.query() != nil && at.filter != nil && v.isPushedInto(s, at.filter) {
		v.pushedColumn(s, column.Name, at)
	}
	if !v.merged[s] || !v.spend() {
		return
	}
	body, home := s.query(), v.zones[s]
	isWhole := output == nil
	if isWhole {
		output = pgast.Row(body.Outputs()...)
	}
	isAbove := !home.contains(at.zone) && home.parent != nil
	// The server decides this before it makes an inner join of the outer one.
	wasAbove := s.IsNullable() && home == at.zone && (at.filter == nil || !slices.Contains(s.Region.Conditions, at.filter.condition))
	if (isAbove || wasAbove) && (isWhole || !body.isStrictThroughout(output)) {
		// It must turn NULL with its row, so it is computed beneath the outer join.
		reads := v.leavesOf(home.block, body, output)
		if isAbove {
			reads = slices.Concat(home.leaves, reads.Without(home.leaves...))
		}
		at = home.site(&filter{reads: reads, cost: lastOfAll})
	}
	v.expr(body, output, at)
}

// pushedColumn surveys an output that the server computes early, for a condition that it has pushed into the subquery.
func (v *surveyor) pushedColumn(leaf *Source, name string, at site) {
	index := leaf.query().OutputIndex(name)
	for _, branch := range leaf.query().allLeaves() {
		if outputs := branch.Outputs(); index >= 0 && index < len(outputs) && v.spend() {
			inside := v.block(branch).top.site(v.push(at.filter, leaf, branch))
			v.expr(branch, outputs[index], inside.behind(at.guards...))
		}
	}
}

func (v *surveyor) record(q *Query, n *pg.Node, at site) {
	if !q.raises(n) || !v.spend() {
		return
	}
	h := hazard{origin: markOf(n), shape: shapeOf(n), depth: at.depth, delivered: at.delivered}
	decisive := n
	if isPatternMatch(n) && !q.typeOfOperand(n.GetAExpr().Lexpr).Nondeterministic {
		decisive = n.GetAExpr().Rexpr
	}
	if v.isConstant(q, decisive) {
		// Only the planner's own choices keep it from folding a constant. It leaves the stable casts for later.
		folded := h
		folded.constant = true
		folded.guards = slices.DeleteFunc(slices.Clone(at.guards), func(g guard) bool { return !g.constant && (!g.chooses || n.GetTypeCast() == nil) })
		if call := n.GetFuncCall(); (call == nil || q.callsBuiltin(call)) && !q.mayRunUserCode(n) {
			v.add(folded)
			return
		}
		// A user's code may be folded or not, so it counts both ways.
		folded.origin, folded.shape = h.origin.withText("folded"), h.shape.withText("folded")
		v.add(folded)
	}
	h.guards = v.lineage(v.guardsAt(at), q, n, at, certain)
	h.padded = v.seesPadding(q, n, at)
	v.add(h)
}

func (v *surveyor) add(h hazard) {
	v.work += len(h.guards) / guardsPerUnitOfWork
	v.hazards = append(v.hazards, h)
}

const guardsPerUnitOfWork = 8
