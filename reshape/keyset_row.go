package reshape

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// Both forms are decided by the first pair that is unequal or NULL, so they agree for NULLs too.
//
//	a > 1 OR (a = 1 AND b > 2)  =>  (a, b) > (1, 2)
var keysetRow = rewrite.Rule{
	Name:        "keyset-row",
	Doc:         "Turns keyset paging spelled with OR into a row comparison, or else adds the bound on its first column that all arms imply, so that an index can seek.",
	Needs:       "column types",
	Triggers:    rewrite.Disjunction,
	Stage:       rewrite.Reshape,
	CanBackfire: true,
	Apply: func(q *scope.Query) rewrite.Outcome {
		return rewrite.First(q.Regions(), func(r *scope.Region) rewrite.Outcome {
			return rewrite.First(r.Conditions, func(condition *pg.Node) rewrite.Outcome { return toRowComparison(q, r, condition) })
		})
	},
}

// An index has at most 32 columns, and one more term may say that all are equal.
const mostKeysetTerms = 33

func toRowComparison(q *scope.Query, r *scope.Region, condition *pg.Node) rewrite.Outcome {
	if len(pgast.Disjuncts(condition)) < 2 {
		return rewrite.NoMatch
	}
	steps := readKeyset(q, withImpliedEquality(q, r, withStrictTies(q, multiplyOut(condition))))
	if len(steps) < 2 {
		return addBound(q, r, condition)
	}
	var keys, values []*pg.Node
	for _, step := range steps {
		keys, values = append(keys, q.Copy(step.Left)), append(values, q.Copy(step.Right))
	}
	switch {
	case slices.ContainsFunc(steps, func(c pgast.Comparison) bool { return c.Operator[:1] != steps[0].Operator }):
		return addBound(q, r, condition)
	case slices.ContainsFunc(steps, func(c pgast.Comparison) bool { return !q.AreOrdered(c.Left, c.Right) }):
		return rewrite.Declined(unorderedKeyset)
	case slices.ContainsFunc(steps, func(c pgast.Comparison) bool { return !q.IsRepeatable(c.Right) }):
		return rewrite.Declined(changingKeyset)
	}
	pgast.Replace(condition, pgast.Op(pgast.Row(keys...), steps[len(steps)-1].Operator, pgast.Row(values...)))
	return rewrite.Applied
}

const (
	unorderedKeyset = "a column and its value are not known to compare as an index does"
	changingKeyset  = "a value can change"
)

// withStrictTies reads a > 1 OR (a >= 1 AND b > 2) as if its tie said a = 1: another term has the greater values already.
func withStrictTies(q *scope.Query, terms [][]pgast.Comparison) [][]pgast.Comparison {
	slices.SortStableFunc(terms, func(a, b []pgast.Comparison) int { return len(a) - len(b) })
	node := func(c pgast.Comparison) *pg.Node { return pgast.Op(c.Left, c.Operator, c.Right) }
	for i, term := range terms {
		for _, shorter := range terms[:i] {
			for j, c := range term {
				if c.Operator != ">=" && c.Operator != "<=" {
					continue
				}
				var beyond []*pg.Node
				for _, other := range term {
					beyond = append(beyond, node(other))
				}
				beyond[j] = pgast.Op(c.Left, c.Operator[:1], c.Right)
				if !slices.ContainsFunc(shorter, func(other pgast.Comparison) bool { return !q.Among(node(other), beyond) }) {
					term[j].Operator = "="
				}
			}
		}
	}
	return terms
}

// isRowNumber reports whether no index can serve a bound on column, and row-number-page would take it away again.
func isRowNumber(q *scope.Query, column *pg.Node) bool {
	s := q.SourcesOf(column)[0]
	return s.Sub != nil && s.Sub.IsSelect() && pgast.Contains(s.Sub.Output(s.ColumnOf(column)), func(n *pg.Node) bool { return s.Sub.Function(n) == "row_number" })
}

// multiplyOut returns a condition as alternatives that are each a list of comparisons, or nil when it is anything else.
func multiplyOut(condition *pg.Node) [][]pgast.Comparison {
	if c, ok := pgast.AsComparison(condition); ok {
		return [][]pgast.Comparison{{c}}
	}
	var terms [][]pgast.Comparison
	for i, arg := range condition.GetBoolExpr().GetArgs() {
		more := multiplyOut(arg)
		switch {
		case more == nil || pgast.Negated(condition) != nil || len(terms)*len(more) > mostKeysetTerms:
			return nil
		case i == 0 || condition.GetBoolExpr().Boolop == pg.BoolExprType_OR_EXPR:
			terms = append(terms, more...)
		default:
			terms = product(terms, more)
		}
	}
	return terms
}

// withImpliedEquality reads a >= 1 AND (a > 1 OR b > 2), where the other terms count only when a = 1, as if they said so.
func withImpliedEquality(q *scope.Query, r *scope.Region, terms [][]pgast.Comparison) [][]pgast.Comparison {
	first := slices.IndexFunc(terms, func(term []pgast.Comparison) bool {
		c := term[0]
		return len(term) == 1 && (c.Operator == "<" || c.Operator == ">") && q.Among(pgast.Op(c.Left, c.Operator+"=", c.Right), r.Conditions)
	})
	for i, term := range terms {
		if first >= 0 && i != first && !holdsEqual(q, term, terms[first]) {
			terms[i] = append(term, pgast.Comparison{Left: terms[first][0].Left, Operator: "=", Right: terms[first][0].Right})
		}
	}
	return terms
}

func product(left, right [][]pgast.Comparison) (terms [][]pgast.Comparison) {
	for _, l := range left {
		for _, r := range right {
			terms = append(terms, slices.Concat(l, r))
		}
	}
	return terms
}

// readKeyset returns one inequality for each column, with the column on its left, when each term
// holds the earlier columns equal and advances the next. Only the last may admit equality.
func readKeyset(q *scope.Query, terms [][]pgast.Comparison) []pgast.Comparison {
	slices.SortStableFunc(terms, func(a, b []pgast.Comparison) int {
		return 2*(len(a)-len(b)) + len(inequalities(b)) - len(inequalities(a))
	})
	var steps []pgast.Comparison
	for i, term := range terms {
		advance := inequalities(term)
		if len(term) != len(steps)+len(advance) || len(advance) > 1 || !holdsEqual(q, term, steps) || len(steps) > 0 && len(steps[len(steps)-1].Operator) > 1 {
			return nil
		}
		if len(advance) == 0 && i > 0 {
			steps[len(steps)-1].Operator += "="
			continue
		}
		if len(advance) == 0 || advance[0].Operator == "<>" {
			return nil
		}
		step := advance[0]
		if !isKeysetColumn(q, step, steps) {
			step = step.Mirror()
		}
		if !isKeysetColumn(q, step, steps) {
			return nil
		}
		steps = append(steps, step)
	}
	return steps
}

func inequalities(term []pgast.Comparison) []pgast.Comparison {
	return slices.DeleteFunc(slices.Clone(term), func(c pgast.Comparison) bool { return c.Operator == "=" })
}

func holdsEqual(q *scope.Query, term, steps []pgast.Comparison) bool {
	return !slices.ContainsFunc(steps, func(step pgast.Comparison) bool {
		return !slices.ContainsFunc(term, func(c pgast.Comparison) bool {
			return c.Operator == "=" && q.Same(pgast.Op(c.Left, "=", c.Right), pgast.Op(step.Left, "=", step.Right))
		})
	})
}

// isKeysetColumn reports whether the left side is a new column of q, and the right side reads none of the tables paged so far.
func isKeysetColumn(q *scope.Query, c pgast.Comparison, earlier []pgast.Comparison) bool {
	keys := []*pg.Node{c.Left}
	for _, step := range earlier {
		keys = append(keys, step.Left)
	}
	return !pgast.HasSubquery(c.Left) && c.Left.GetRowExpr() == nil && len(q.SourcesOf(c.Left)) > 0 && !q.Among(c.Left, keys[1:]) && !q.SourcesOf(keys...).ReadBy(c.Right)
}
