package scope

import (
	"math"
	"slices"

	"github.com/jackc/pgx/v5/pgtype"
	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/internal/engine/trait"
	"github.com/pgflat/pgflat/pgast"
)

// wantedBranches returns the branches of the UNION ALL behind s that its conditions do not rule out by a constant output.
// It is nil when the union must stay whole.
func (s *Source) wantedBranches() []*Query {
	union := s.query()
	branches, ok := union.Leaves(func(operation *Query) bool {
		return operation.IsUnionAll() && !operation.IsPaged() && !operation.IsSorted() && len(operation.CTEs()) == 0
	})
	if !ok || len(branches) < 2 || slices.ContainsFunc(branches, func(branch *Query) bool { return !branch.IsSelect() }) {
		return nil
	}
	wanted := slices.Clone(branches)
	for column, name := range union.OutputNames() {
		// The type of a column is worked out from all the branches.
		isLabel := !slices.ContainsFunc(branches, func(branch *Query) bool { return stringOf(branch.Outputs()[column]) == nil })
		if !isLabel && union.OutputType(column).OID == 0 {
			return nil
		}
		for _, value := range s.valuesOf(name) {
			wanted = slices.DeleteFunc(wanted, func(branch *Query) bool {
				if isLabel {
					return s.Owner.isOtherText(value, branch.Outputs()[column])
				}
				return branch.IsInteger(branch.Outputs()[column]) && s.Owner.isOtherInteger(value, branch.Outputs()[column])
			})
		}
	}
	return wanted
}

// valuesOf returns what the conditions on s set a column equal to.
func (s *Source) valuesOf(name string) (values []*pg.Node) {
	for _, condition := range s.Region.Conditions {
		for _, e := range pgast.Equalities(condition) {
			if s.ColumnOf(e.Left) == name && !HasColumns(e.Right) {
				values = append(values, e.Right)
			}
		}
	}
	return values
}

// stringOf returns the literal in 'x' or 'x'::text, or nil.
func stringOf(expr *pg.Node) *pg.Node {
	if cast := expr.GetTypeCast(); cast != nil && castType(cast.TypeName).OID == pgtype.TextOID {
		expr = cast.Arg
	}
	if expr.GetAConst().GetSval() == nil {
		return nil
	}
	return expr
}

func (q *Query) isOtherText(value, label *pg.Node) bool {
	if literal := stringOf(value); literal != nil {
		value = literal
	} else if value.GetParamRef() == nil || q.TypeOf(value).Family != pgtype.TextOID {
		return false
	}
	text, _ := q.values.Text(stringOf(label))
	return q.values.Has(value, trait.Trait{Kind: trait.Differs, Text: text})
}

func (q *Query) isOtherInteger(value, label *pg.Node) bool {
	if label.GetAConst().GetIval() == nil || !q.IsInteger(value) {
		return false
	}
	number, _ := q.Int(label)
	return q.Within(value, math.MinInt64, number-1) || q.Within(value, number+1, math.MaxInt64)
}
