package scope

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/catalog"
)

// A parallel plan may sort one table's rows before it joins them, and so compute a key for rows that the join would drop.
// One call of a user's routine rules out such plans for the whole statement, unless the routine is marked as parallel safe.

const errOpensParallel unsupported = "without a routine that you defined, a parallel plan could compute a key that can fail before its join"

func opensParallelSort(before, after *Query) bool {
	if !after.joinsUnderFailingKey() {
		return false
	}
	remaining := after.userRoutines()
	for routine := range before.userRoutines() {
		if !remaining[routine] {
			return true
		}
	}
	return false
}

// joinsUnderFailingKey reports whether q, or a query beneath it, may sort the rows of a join by something that can fail.
func (q *Query) joinsUnderFailingKey() bool {
	mayJoin := len(q.Sources()) > 1 || len(q.Sublinks()) > 0 ||
		slices.ContainsFunc(q.Sources(), func(s *Source) bool { return s.query() != nil || s.isView() })
	if mayJoin && q.IsSelect() {
		keys := slices.Concat(q.groupingKeys(), q.SortKeys())
		for _, call := range q.Windows() {
			_, order := q.Window(call.Node)
			keys = append(keys, order...)
		}
		if slices.ContainsFunc(keys, func(key *pg.Node) bool { return q.IsPerRow(key) && q.CanFail(key) }) {
			return true
		}
	}
	return slices.ContainsFunc(q.Children(), (*Query).joinsUnderFailingKey)
}

// userRoutines names the functions and operators of users that q may call. The empty name stands for any cast.
func (q *Query) userRoutines() map[catalog.Name]bool {
	routines := map[catalog.Name]bool{}
	q.eachLevel(func(level *Query) {
		level.places(func(place Place) {
			walkLevel(place.Root, func(n *pg.Node) {
				if call := n.GetFuncCall(); call != nil && !level.callsBuiltin(call) {
					routines[nameOf(call.Funcname)] = true
				} else if e := n.GetAExpr(); e != nil && level.mayRunUserCode(n) {
					routines[nameOf(e.Name)] = true
				} else if level.mayRunUserCast(n) {
					routines[catalog.Name{}] = true
				}
			})
		})
	})
	return routines
}
