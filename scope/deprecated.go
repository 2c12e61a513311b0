package scope

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"
)

// ShieldsFailure reports whether something that can fail is kept from the rows that q filters out, only because
// the server plans q apart from its consumer. Dropping the sort, DISTINCT or LIMIT of q would end that.
//
// Deprecated: The engine undoes any change that could add an error, so a rule need not ask.
func (q *Query) ShieldsFailure() bool {
	return (len(q.Top().Conditions) > 0 || len(q.Sources()) > 1 || q.IsPaged()) && q.FeedsFailure() || q.HidesConstant()
}

// FeedsFailure reports whether the server may move something that can fail from the consumer of q down into q.
//
// Deprecated: The engine undoes any change that could add an error, so a rule need not ask.
func (q *Query) FeedsFailure() bool {
	switch q.Role {
	case Compared:
		return q.CanFail(q.Outputs()...)
	case Exists:
		return q.MayFail() || slices.ContainsFunc(q.Parent.Sublinks(), func(link Sublink) bool {
			return link.Node == q.holder && q.Parent.FiltersForFailure(link.Place)
		})
	case Branch:
		return q.Parent.FeedsFailure()
	default:
	}
	return q.remember(columnQuestion{ask: askFeedsFailure}, q.isFilteredByFailure)
}

func (q *Query) isFilteredByFailure() bool {
	return slices.ContainsFunc(q.Readers(), func(reader *Source) bool {
		return reader.References().Any(func(r Reference) bool {
			return r.IsBeforeGrouping() && reader.Owner.CanFail(r.Root) || r.Clause == InFromItem && r.item.Sub != nil && r.item.Sub.MayFail()
		}) || !reader.Owner.IsPaged() && !reader.Owner.IsFrozen() && reader.Owner.FeedsFailure()
	})
}

// FiltersForFailure reports whether the condition at place may be what keeps rows from another that can fail.
// It would no longer, if it became a join.
//
// Deprecated: The engine undoes any change that could add an error, so a rule need not ask.
func (q *Query) FiltersForFailure(place Place) bool {
	return place.Region != nil && (q.FeedsFailure() || slices.ContainsFunc(q.Regions(), func(r *Region) bool {
		return slices.ContainsFunc(r.ConditionsOn(q.SourcesOf(place.Root)...), func(c *pg.Node) bool { return c != place.Root && q.CanFail(c) })
	}))
}

// FiltersByFailure reports whether a filter that can fail, here or above, uses one of references.
// If they read another table, it could move from a join to a scan, ahead of the filters there.
//
// Deprecated: The engine undoes any change that could add an error, so a rule need not ask.
func (q *Query) FiltersByFailure(references References) bool {
	return references.Any(func(r Reference) bool {
		return r.IsBeforeGrouping() && q.CanFail(r.Root) || r.Clause == InOutput && q.FeedsFailure()
	})
}

// HidesConstant reports whether something that can fail reads a constant output of q.
// If the server saw the constant there, it would fail while planning, even with no row to fail for.
//
// Deprecated: The engine undoes any change that could add an error, so a rule need not ask.
func (q *Query) HidesConstant() bool {
	return slices.ContainsFunc(q.OutputNames(), func(name string) bool { return q.outputMayBeConstant(name) && q.isReadByFailure(name) })
}

// FailsAsConstant reports whether something that can fail reads e, here or in a query above.
//
// Deprecated: The engine undoes any change that could add an error, so a rule need not ask.
func (q *Query) FailsAsConstant(e Expression) bool {
	i := slices.Index(q.Outputs(), e.Root)
	return q.CanFail(e.Root) || i >= 0 && q.isReadByFailure(q.OutputNames()[i])
}

func (q *Query) isReadByFailure(output string) bool {
	return q.remember(columnQuestion{output, askReadByFailure}, func() bool {
		return slices.ContainsFunc(q.Readers(), func(reader *Source) bool {
			above := reader.Owner
			return reader.References().Any(func(r Reference) bool {
				return r.Name == output && r.Clause != InFromItem && above.FailsAsConstant(Expression{r.Place, r.Expr})
			})
		})
	})
}

func (q *Query) outputMayBeConstant(name string) bool {
	output := q.Output(name)
	if output == nil {
		return false
	}
	if column, ok := AsColumn(output); ok {
		s := q.Source(column.Source)
		return s != nil && s.Sub != nil && s.Sub.IsPlain() && s.Sub.outputMayBeConstant(column.Name)
	}
	return !varies(output) || levelContains(output, hasConstantChoice)
}

// hasConstantChoice reports whether the planner may fold a COALESCE or CASE into one of its branches.
func hasConstantChoice(n *pg.Node) bool {
	if args := n.GetCoalesceExpr().GetArgs(); len(args) > 0 {
		return !varies(args[0])
	}
	choice := n.GetCaseExpr()
	return choice != nil && !varies(choice.Arg) &&
		slices.ContainsFunc(choice.Args, func(when *pg.Node) bool { return !varies(when.GetCaseWhen().Expr) })
}

// A CTE that was written with several readers is marked by this location. The server computes such a one apart.
const wasShared = -2

// MustStayApart reports whether q is a CTE that would add an error if losing a reader got it inlined.
//
// Deprecated: The engine undoes any change that could add an error, so a rule need not ask.
func (q *Query) MustStayApart() bool {
	return q.holder.GetCommonTableExpr().GetLocation() == wasShared && q.ShieldsFailure()
}
