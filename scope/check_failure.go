package scope

import (
	"slices"
)

// The invariant: whatever can fail stays behind every guard that stood before it.
//
// A hazard is an expression that raises an error for some values. A guard keeps values from it: a condition, a
// correlation, a branch of CASE or OR, a LIMIT. A survey lists the hazards of a statement, each with the guards that
// the server would put before it. A change is sound when each hazard is at least as well guarded as one that it came from.
//
// A rule is trusted to keep the answer. So a guard that has left the statement is taken to have been idle, or, if the
// rule has written new guards, to live on in those. Some must then stand before the hazard, and none beside it.

const (
	errNewHazard  unsupported = "the change would add an expression that can fail"
	errLosesGuard unsupported = "an expression that can fail would be computed for more rows"
	errPadded     unsupported = "an expression that can fail would be computed for the NULLs of an outer join"
	errFolded     unsupported = "an expression that can fail would be computed from a constant, even for no row"
	errTooTangled unsupported = "the expressions that can fail are too many to follow"
)

// grade says how sure it is that the server checks a guard before it computes a hazard.
type grade uint8

const (
	unguarded grade = iota
	// hashed is the correlation of an EXISTS, which the server may leave out to read the subquery once, into a hash table.
	hashed
	// indexed is a condition beside the hazard, which comes first only in some plans, as when an index serves it.
	indexed
	// earlier is written first, and may cost the server the same though it counts as dearer.
	earlier
	// apart lies in a subquery that is planned by itself, but into which the hazard may be pushed.
	apart
	// cheaper counts as that, but is written later and may cost the server the same.
	cheaper
	// ordered comes first by the server's habits, as the cheaper of two conditions does.
	ordered
	certain
)

type guard struct {
	mark  mark
	grade grade
	// chooses is true of a branch within an expression, and constant of a guard that is the same for all rows.
	chooses, constant bool
	// passesNull is true of a term of an AND within an expression, which unlike a WHERE goes on after a NULL.
	passesNull bool
}

// hazard is one place at which the server computes an expression that can fail.
type hazard struct {
	// origin is shared by copies, and shape by an expression that is built again from the same operands.
	origin, shape mark
	guards        []guard
	// depth counts the outer joins and subqueries that it is computed within, and padded is true if it sees the NULLs of one.
	depth  int
	padded bool
	// constant is true when the server computes it while it plans.
	constant bool
	// delivered is true when it is computed only for the rows of the answer.
	delivered bool
	// standsIn is true of the read of a view or CTE, which stands for what can fail in it.
	standsIn bool
}

type survey struct {
	hazards []hazard
	// guards holds all those of the statement, whether or not they stand before a hazard.
	guards map[mark]bool
	// copies counts the conditions that share a mark.
	copies map[mark]int
	// incomplete is true when the survey was given up.
	incomplete bool
}

// within returns why after may raise an error that before does not, or nil.
func (after *survey) within(before *survey) error {
	if after.incomplete || before.incomplete {
		return errTooTangled
	}
	ancestors := map[mark][]*hazard{}
	for i := range before.hazards {
		h := &before.hazards[i]
		ancestors[h.origin] = append(ancestors[h.origin], h)
		if h.shape != h.origin {
			ancestors[h.shape] = append(ancestors[h.shape], h)
		}
	}
	c := comparison{before: before, after: after, grades: map[mark]grade{}, places: map[mark]int{}}
	for m := range after.guards {
		c.hasNewGuards = c.hasNewGuards || !before.guards[m]
	}
	for i := range after.hazards {
		c.places[after.hazards[i].origin]++
	}
	for i := range after.hazards {
		if err := c.check(&after.hazards[i], ancestors[after.hazards[i].origin]); err != nil {
			return err
		}
	}
	return nil
}

type comparison struct {
	before, after *survey
	hasNewGuards  bool
	// places counts the hazards of each origin, after the change.
	places map[mark]int
	// grades are those of the hazard at hand.
	grades map[mark]grade
}

func (c *comparison) check(h *hazard, ancestors []*hazard) error {
	if len(ancestors) == 0 && (h.standsIn || h.delivered && !h.constant) {
		return nil // a new output is part of the answer, for which the rule vouches
	}
	refusal := errNewHazard
	if h.constant {
		refusal = errFolded
	}
	// A copy whose outer join has become an inner one says nothing for the copy whose join has not.
	wasSheltered := slices.ContainsFunc(ancestors, func(old *hazard) bool { return old.depth > 0 && !old.padded })
	for _, old := range ancestors {
		switch {
		case h.constant && !old.constant:
			refusal = errFolded
		case h.padded && (h.depth < old.depth || wasSheltered && !old.padded):
			refusal = errPadded
		case !slices.Equal(h.guards, old.guards) && !c.keepsGuards(h, old, len(ancestors)):
			refusal = errLosesGuard
		default:
			return nil
		}
	}
	return refusal
}

func (c *comparison) keepsGuards(h, old *hazard, oldPlaces int) bool {
	clear(c.grades)
	for _, g := range h.guards {
		c.grades[g.mark] = max(c.grades[g.mark], g.grade)
	}
	heirs, hasHeir := certain, false
	for m, g := range c.grades {
		if !c.before.guards[m] {
			heirs, hasHeir = min(heirs, g), true
		}
	}
	return !slices.ContainsFunc(old.guards, func(g guard) bool {
		if !g.passesNull && c.grades[g.mark] > unguarded && h.getsNullsPast(g) {
			return true
		}
		if c.grades[g.mark] >= g.grade || h.delivered && !g.chooses {
			return false
		}
		// A copy of the guard that has left together with a copy of the hazard was not idle.
		copies, oldCopies := c.after.copies[g.mark], c.before.copies[g.mark]
		remains := c.after.guards[g.mark] && (copies == 0 || copies >= oldCopies || copies*oldPlaces >= oldCopies*c.places[h.origin])
		return remains || c.hasNewGuards && !g.constant && (!hasHeir || heirs < g.grade)
	})
}

// getsNullsPast reports whether a guard that stopped NULLs now lets them reach h.
func (h *hazard) getsNullsPast(old guard) bool {
	return slices.ContainsFunc(h.guards, func(g guard) bool { return g.mark == old.mark && g.passesNull }) &&
		!slices.ContainsFunc(h.guards, func(g guard) bool { return g.mark == old.mark && !g.passesNull && g.grade >= old.grade })
}
