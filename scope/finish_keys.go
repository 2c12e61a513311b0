package scope

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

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
		case position >= 0 && (i < mustBeOutput || !pgast.IsUntyped(key)) && !slices.ContainsFunc(outputs[:position], isOtherColumns):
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

// planWindowKeys spells the subqueries that a window and ORDER BY both sort by alike, aliases included.
// The server would otherwise sort twice, and might put ties in another order than their row numbers.
func (q *Query) planWindowKeys(changes *[]func()) {
	var keys []*pg.Node
	for _, call := range q.Windows() {
		partition, order := q.Window(call.Node)
		keys = slices.Concat(keys, partition, pgast.SortKeys(order))
	}
	if keys = slices.DeleteFunc(keys, func(key *pg.Node) bool { return !pgast.HasSubquery(key) }); len(keys) == 0 {
		return
	}
	models := slices.Concat(q.Outputs(), keys)
	for _, key := range slices.Concat(keys, q.SortKeys()) {
		i := slices.IndexFunc(models, func(model *pg.Node) bool { return pgast.HasSubquery(key) && q.Same(model, key) })
		if i >= 0 && models[i] != key {
			*changes = append(*changes, func() { pgast.Replace(key, pgast.Clone(models[i])) })
		}
	}
}
