package scope

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

// A level that holds a construct which rules do not know is sealed: no rule runs on it, its readers learn
// nothing about its rows, and a change that reaches it from elsewhere is undone. The other levels stay open.

const errBreaksSeal unsupported = "the change would reach into a subquery that must stay as written"

// reach says which other levels a construct seals, besides its own.
type reach uint8

const (
	itself reach = 0
	// readers are the levels through which its rows pass.
	readers reach = 1 << iota
	// inputs are the levels that the server may plan together with it.
	inputs
)

// ignorance is a construct that rules do not know.
type ignorance struct {
	why   unsupported
	reach reach
}

// sealedLevel is a level as it was written. It knows the level again in any copy of the tree.
type sealedLevel struct {
	role    Role
	clauses *pg.Node
}

func (q *Query) asSeal() sealedLevel {
	own := &pg.SelectStmt{}
	pgast.Overwrite(own, q.Select)
	own.Larg, own.Rarg = nil, nil
	return sealedLevel{q.Role, pgast.SelectNode(own)}
}

func (s sealedLevel) equals(other sealedLevel) bool {
	return s.role == other.role && pgast.EqualFunc(s.clauses, other.clauses, func(a, b *pg.Node) (equal, decided bool) {
		if a == s.clauses {
			return false, false
		}
		return sameWithinLevel(a, b)
	})
}

// sameWithinLevel looks past inner levels, and past the aliases that a copy changes.
func sameWithinLevel(a, b *pg.Node) (equal, decided bool) {
	switch content := a.Node.(type) {
	case *pg.Node_SelectStmt, *pg.Node_RangeSubselect, *pg.Node_CommonTableExpr:
		return kindOf(a) == kindOf(b), true
	case *pg.Node_RangeVar:
		return b.GetRangeVar() != nil && content.RangeVar.Location == b.GetRangeVar().Location, true
	case *pg.Node_RangeFunction:
		return b.GetRangeFunction() != nil && locationOf(firstCall(content.RangeFunction)) == locationOf(firstCall(b.GetRangeFunction())) &&
			pgast.EqualFunc(pg.MakeListNode(content.RangeFunction.Functions), pg.MakeListNode(b.GetRangeFunction().Functions), sameWithinLevel), true
	case *pg.Node_ColumnRef:
		left, _ := asReference(a)
		right, ok := asReference(b)
		return ok && left.Name == right.Name, true
	}
	return false, locationOf(a) != locationOf(b)
}

// sealIndex returns which of the statement's seals is that of q, or -1.
func (q *Query) sealIndex() int {
	if len(q.seals) == 0 {
		return -1
	}
	return slices.IndexFunc(q.seals, q.asSeal().equals)
}

func (q *Query) isSealed() bool {
	known := q.derived()
	if known.sealed == nil {
		sealed := q.sealIndex() >= 0
		known.sealed = &sealed
	}
	return *known.sealed
}

// keepsSeals reports whether every sealed level of before is still in after, as often.
func keepsSeals(before, after *Query) bool {
	if len(after.seals) == 0 {
		return true
	}
	gained := make([]int, len(after.seals))
	count := func(root *Query, by int) {
		root.eachLevel(func(q *Query) {
			if i := q.sealIndex(); i >= 0 {
				gained[i] += by
			}
		})
	}
	count(before, -1)
	count(after, 1)
	return slices.Min(gained) >= 0
}

func (q *Query) eachLevel(visit func(*Query)) {
	visit(q)
	for _, child := range q.Children() {
		child.eachLevel(visit)
	}
}
