package scope

import (
	"slices"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

const parametersCTE = "pgflat_parameters"

// declaresParameters reports whether q is the CTE that an earlier rewrite added.
func (q *Query) declaresParameters() bool {
	return strings.HasPrefix(q.holder.GetCommonTableExpr().GetCtename(), parametersCTE)
}

// declaration returns a parameter under a cast to its type, or nil. Only the statement itself can name a user-defined one.
func (s *statement) declaration(number int32) *pg.Node {
	if typ, known := s.values.ParameterType(number); known && typ.Name == "" && s.customCasts[number] != nil {
		return pgast.Clone(s.customCasts[number])
	}
	return s.typedParameter(number)
}

// declareParameters keeps the count and types of the bind parameters as they were. The server
// reads WITH first, and never runs a CTE that nothing reads, so one can declare them for free.
func (s *statement) declareParameters(used map[int32]bool) error {
	var declarations []*pg.Node
	for number := int32(1); number <= s.parameters; number++ {
		if used[number] && !s.looseParameters[number] {
			continue
		}
		if typed := s.declaration(number); typed != nil {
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
