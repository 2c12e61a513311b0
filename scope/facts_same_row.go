package scope

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

// RowMatch proves that two sources hold the same row of a table.
type RowMatch struct {
	Key []string
	// Conditions fix the key of the one source, and Borrowed are those of the other that the proof needs.
	Conditions, Borrowed []*pg.Node
}

// SameRow reports whether conditions leave s no row but that of other, of which known holds.
func (s *Source) SameRow(conditions []*pg.Node, other *Source, known []*pg.Node) (RowMatch, bool) {
	if s == other || !s.ReadsSameTable(other) {
		return RowMatch{}, false
	}
	for _, key := range s.Table.Unique {
		match := RowMatch{Key: key}
		if !slices.ContainsFunc(key, func(name string) bool { return !match.add(s, conditions, other, known, name) }) {
			return match, true
		}
	}
	return RowMatch{}, false
}

func (m *RowMatch) add(s *Source, conditions []*pg.Node, other *Source, known []*pg.Node, name string) bool {
	for _, own := range s.KeyEqualities(conditions, name) {
		if other.ColumnOf(own.Value) == name {
			m.Conditions = append(m.Conditions, own.Condition)
			return true
		}
		for _, borrowed := range other.KeyEqualities(known, name) {
			if borrowed.Condition != own.Condition && s.Owner.Same(own.Value, borrowed.Value) && s.Owner.IsRepeatable(own.Value) {
				m.Conditions, m.Borrowed = append(m.Conditions, own.Condition), append(m.Borrowed, borrowed.Condition)
				return true
			}
		}
	}
	return false
}

// KeyEquality is a condition that sets a column equal to a value from elsewhere.
type KeyEquality struct{ Condition, Value *pg.Node }

// KeyEqualities returns those of conditions that fix a column of s as an index on it would.
func (s *Source) KeyEqualities(conditions []*pg.Node, name string) []KeyEquality {
	var found []KeyEquality
	for _, condition := range conditions {
		for _, e := range pgast.Equalities(condition) {
			if s.ColumnOf(e.Left) == name && !(Sources{s}).ReadBy(e.Right) && s.Owner.ComparesAsKey(e.Left, e.Right) {
				found = append(found, KeyEquality{condition, e.Right})
			}
		}
	}
	return found
}

// Matches reads condition as a = b, both ways round. nullSafe is true when it also holds for two NULLs,
// as IS NOT DISTINCT FROM and a = b OR (a IS NULL AND b IS NULL) do.
func (q *Query) Matches(condition *pg.Node) (equalities []pgast.Comparison, nullSafe bool) {
	if e := condition.GetAExpr(); e.GetKind() == pg.A_Expr_Kind_AEXPR_NOT_DISTINCT {
		return pgast.Equalities(pgast.Op(e.Lexpr, "=", e.Rexpr)), true
	}
	terms := pgast.Disjuncts(condition)
	if len(terms) != 2 {
		return pgast.Equalities(condition), false
	}
	for i, term := range terms {
		equalities, tests := pgast.Equalities(term), pgast.Conjuncts(terms[1-i])
		for _, e := range equalities {
			if len(tests) == 2 && q.Same(pgast.NullTested(tests[0]), e.Left) && q.Same(pgast.NullTested(tests[1]), e.Right) {
				return equalities, true
			}
		}
	}
	return nil, false
}
