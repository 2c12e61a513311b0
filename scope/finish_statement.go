package scope

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/catalog"
	"github.com/pgflat/pgflat/pgast"
)

// Finish returns the tree in a form that can be printed. The Statement is of no use afterwards.
func (s *Statement) Finish() (*pg.Node, error) {
	s.sealArrays() // first, because it changes the names that outputs take by default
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
		if item := n.GetRangeFunction(); item != nil && s.losesColumnName(item) {
			err = errFunctionRenamed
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
		q.planWindowKeys(changes)
		if err := q.planKeys(changes); err != nil {
			return err
		}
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
