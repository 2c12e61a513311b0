package scope

import (
	"slices"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/catalog"
	"github.com/pgflat/pgflat/pgast"
)

// Finish returns the tree in a form that can be printed. The Statement is of no use afterwards.
func (s *Statement) Finish() (*pg.Node, error) {
	s.Changed()
	if len(s.views) > 0 {
		read := Names(s.root).Relations
		if slices.ContainsFunc(s.views, func(view catalog.Name) bool { return !slices.Contains(read, view) }) {
			return nil, unsupported("a view would no longer be read")
		}
	}
	// All questions come first: the changes leave a tree that is no longer bound.
	var changes []func()
	if err := s.query.planFinish(&changes); err != nil {
		return nil, err
	}
	for _, change := range changes {
		change()
	}
	used := map[int32]bool{}
	var err error
	pgast.Walk(s.root, func(n *pg.Node) bool {
		respell(n)
		if parameter := n.GetParamRef(); parameter != nil {
			used[parameter.Number] = true
		}
		if column, _ := asReference(n); column.Name == otherColumns {
			err = errNeedsCatalog
		}
		return n.GetColumnRef() == nil
	})
	if err != nil {
		return nil, err
	}
	return s.root, s.declareParameters(used)
}

func (q *Query) planFinish(changes *[]func()) error {
	for _, child := range q.Children() {
		if err := child.planFinish(changes); err != nil {
			return err
		}
	}
	if !q.IsSetOperation() {
		if err := q.planKeys(changes); err != nil {
			return err
		}
	}
	if q.Role == CTE && len(q.Readers()) == 1 && q.MustStayApart() {
		*changes = append(*changes, func() { q.holder.GetCommonTableExpr().Ctematerialized = pg.CTEMaterialize_CTEMaterializeAlways })
	}
	targets, named := q.restoreStars(), q.namesCount()
	*changes = append(*changes, func() {
		for _, item := range targets {
			if target := item.GetResTarget(); !named || target.Name == pgast.OutputName(target.Val) {
				target.Name = ""
			}
		}
		q.tidy(targets)
	})
	return nil
}

// namesCount reports whether anything sees the names of the outputs of q.
func (q *Query) namesCount() bool {
	if q.Role == Branch {
		return q.Parent.Select.Larg == q.Select && q.Parent.namesCount()
	}
	return q.holder.GetSubLink() == nil
}

// planKeys respells the keys that the server would misread: a bare constant looks like an
// ordinal, and a subquery is taken for an output only when even its aliases are the same.
func (q *Query) planKeys(changes *[]func()) error {
	outputs := q.Outputs()
	keys := slices.Concat(q.SortKeys(), q.DistinctOn())
	mustBeOutput := 0
	if q.IsDistinct() && q.DistinctOn() == nil {
		mustBeOutput = len(keys)
	}
	for i, key := range append(keys, groupingMembers(q.Select.GroupClause)...) {
		if key.GetAConst() == nil && !pgast.HasSubquery(key) && (i >= mustBeOutput || slices.ContainsFunc(outputs, func(o *pg.Node) bool { return pgast.Equal(o, key) })) {
			continue
		}
		position := slices.IndexFunc(outputs, func(output *pg.Node) bool { return q.Same(output, key) })
		switch {
		case position >= 0 && !slices.ContainsFunc(outputs[:position], isOtherColumns):
			*changes = append(*changes, func() { pgast.Replace(key, pgast.Int(int64(position+1))) })
		case i < mustBeOutput:
			return unsupported("a sort key is no longer among the outputs of DISTINCT")
		case key.GetAConst() != nil:
			*changes = append(*changes, func() { castToOwnType(key) })
		}
	}
	return nil
}

func isOtherColumns(expr *pg.Node) bool {
	column, _ := asReference(expr)
	return column.Name == otherColumns
}

func groupingMembers(keys []*pg.Node) []*pg.Node {
	var members []*pg.Node
	for _, key := range keys {
		if inner := slices.Concat(key.GetGroupingSet().GetContent(), key.GetRowExpr().GetArgs()); len(inner) > 0 {
			members = append(members, groupingMembers(inner)...)
		} else {
			members = append(members, key)
		}
	}
	return members
}

func castToOwnType(constant *pg.Node) {
	name := literalType(constant.GetAConst()).Name()
	if constant.GetAConst().GetBsval() != nil {
		name = "varbit"
	} else if name == "" {
		name = "text"
	}
	pgast.Replace(constant, pgast.Cast(pgast.Take(constant), name))
}

// tidy stores the finished select list, and removes the clauses that rules have emptied.
func (q *Query) tidy(targets []*pg.Node) {
	if w, ok := asWrite(q.written); ok {
		*w.returning = targets
		if len((*w.with).GetCtes()) == 0 {
			*w.with = nil
		}
		return
	}
	s := q.Select
	s.TargetList, s.WhereClause = targets, pgast.And(s.WhereClause)
	if len(s.WithClause.GetCtes()) == 0 {
		s.WithClause = nil
	}
}

// respell gives one node the shape that the grammar would give its text.
func respell(n *pg.Node) {
	switch content := n.Node.(type) {
	case *pg.Node_JoinExpr:
		join := content.JoinExpr
		if join.Quals = pgast.And(join.Quals); join.Jointype != pg.JoinType_JOIN_INNER {
			join.Quals = pgast.OrTrue(join.Quals)
		}
	case *pg.Node_BoolExpr:
		e := content.BoolExpr
		for e.Boolop != pg.BoolExprType_NOT_EXPR && e.Args[0].GetBoolExpr().GetBoolop() == e.Boolop {
			e.Args = slices.Concat(e.Args[0].GetBoolExpr().Args, e.Args[1:])
		}
	case *pg.Node_AExpr:
		// After IN or ANY, a lone scalar subquery would be read as the set of its rows.
		e := content.AExpr
		if list := e.Rexpr.GetList().GetItems(); e.Kind == pg.A_Expr_Kind_AEXPR_IN && len(list) == 1 && list[0].GetSubLink() != nil {
			e.Kind, e.Rexpr = pg.A_Expr_Kind_AEXPR_OP, list[0]
		} else if (e.Kind == pg.A_Expr_Kind_AEXPR_OP_ANY || e.Kind == pg.A_Expr_Kind_AEXPR_OP_ALL) &&
			e.Rexpr.GetSubLink().GetSubLinkType() == pg.SubLinkType_EXPR_SUBLINK {
			e.Rexpr = pgast.Coalesce(e.Rexpr)
		}
	}
}

const parametersCTE = "pgflat_parameters"

// declaresParameters reports whether q is the CTE that an earlier rewrite added.
func (q *Query) declaresParameters() bool {
	return strings.HasPrefix(q.holder.GetCommonTableExpr().GetCtename(), parametersCTE)
}

// declareParameters keeps the count and types of the bind parameters as they were. The server
// reads WITH first, and never runs a CTE that nothing reads, so one can declare them for free.
func (s *statement) declareParameters(used map[int32]bool) error {
	var declarations []*pg.Node
	for number := int32(1); number <= s.parameters; number++ {
		if used[number] && !s.looseParameters[number] {
			continue
		}
		if typed := s.typedParameter(number); typed != nil {
			declarations = append(declarations, pgast.Target("", typed))
		} else if !used[number] {
			return unsupported("a parameter of unknown or user-defined type would be lost")
		}
	}
	if len(declarations) == 0 {
		return nil
	}
	with := &s.query.Select.WithClause
	if w, ok := asWrite(s.root); ok {
		with = w.with
	}
	cte := &pg.Node{Node: &pg.Node_CommonTableExpr{CommonTableExpr: &pg.CommonTableExpr{
		Ctename: s.cteNames.fresh(parametersCTE), Ctematerialized: pg.CTEMaterialize_CTEMaterializeDefault,
		Ctequery: pgast.SelectNode(pgast.Select(declarations, nil, nil)),
	}}}
	*with = &pg.WithClause{Ctes: slices.Concat([]*pg.Node{cte}, (*with).GetCtes()), Recursive: (*with).GetRecursive()}
	return nil
}
