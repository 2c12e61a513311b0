package prune

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// SELECT b.title, a.id FROM b JOIN a ON a.id = b.a_id  =>  SELECT b.title, b.a_id FROM b WHERE b.a_id IS NOT NULL
var foreignKeyJoin = rewrite.Rule{
	Name:     "foreign-key-join",
	Doc:      "Drops a join along a foreign key when nothing but the key is read of the parent.",
	Needs:    "a validated foreign key that is not deferrable, into a table without row security",
	Triggers: rewrite.Join,
	Apply:    rewrite.PerSource(dropParent),
}

func dropParent(parent *scope.Source) rewrite.Outcome {
	q := parent.Owner
	if parent.Table == nil || len(q.Sources()) < 2 || !readsOnlyKey(parent) {
		return rewrite.NoMatch
	}
	link, ok := parent.ForeignKeyLink()
	if !ok {
		return declineUndeclared(parent)
	}
	others := slices.DeleteFunc(slices.Clone(parent.References()), func(ref scope.Reference) bool { return slices.Contains(link.Conditions, ref.Root) })
	optional := parent.IsAloneInLeftJoin()
	switch {
	case others.Any(func(ref scope.Reference) bool { return link.Values[ref.Name] == nil }):
		return rewrite.NoMatch
	case others.Any(func(ref scope.Reference) bool { return !q.AreInterchangeable(ref.Expr, link.Values[ref.Name]) }):
		return rewrite.Declined("the child's column differs from the key in type or in how it shows a value")
	case optional && (len(parent.Region.Conditions) > len(link.Conditions) || len(link.Conditions) > 1):
		return rewrite.Declined("the LEFT JOIN may miss a parent whose key the child holds")
	case !parent.CanYieldTo(link.Child):
		return rewrite.Declined("another join hangs on the parent")
	case len(others) > 0 && (q.HasGroupingSets() || !optional && !parent.Region.Contains(link.Child.Region)):
		return rewrite.Declined("the key turns NULL where the child's column does not")
	}

	parent.Discard(link.Conditions, link.Tests(q))
	for _, ref := range others {
		q.Substitute(ref, link.Values[ref.Name])
	}
	return rewrite.Applied
}

func readsOnlyKey(s *scope.Source) bool {
	return len(s.References()) > 0 && slices.ContainsFunc(s.Table.Unique, func(key []string) bool {
		return !s.References().Any(func(ref scope.Reference) bool { return !slices.Contains(key, ref.Name) })
	})
}

func declineUndeclared(parent *scope.Source) rewrite.Outcome {
	references := slices.DeleteFunc(slices.Clone(parent.References()), func(ref scope.Reference) bool { return ref.Region != parent.Region })
	if len(references) != 1 || parent.IsNullable() {
		return rewrite.NoMatch
	}
	for _, e := range parent.KeyEqualities(parent.Region.Conditions, references[0].Name) {
		if child := parent.Owner.Describe(e.Value); child != "" && (scope.Sources{parent}).ArePinnedBy(parent.Region, []*pg.Node{e.Condition}) {
			return rewrite.Declined("no usable foreign key promises a parent for every row").WithAdvice(
				child + " has no validated, immediate foreign key to " + parent.Table.Name + " (or that table has row security), so this join stays")
		}
	}
	return rewrite.NoMatch
}
