package formfinder

import (
	"slices"

	"github.com/pgflat/pgflat/internal/engine/attempt"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// omission is the moves that one run of the rules leaves out. A move with no place stands for its whole rule.
type omission []attempt.Move

func (o omission) with(move attempt.Move) omission { return append(slices.Clip(o), move) }

func (o omission) has(move attempt.Move) bool { return slices.Contains(o, move) }

func (o omission) hasAll(moves []attempt.Move) bool {
	return !slices.ContainsFunc(moves, func(move attempt.Move) bool { return !o.has(move) })
}

func (o omission) equal(other omission) bool { return o.hasAll(other) && other.hasAll(o) }

func (o omission) remove(rules []rewrite.Rule) []rewrite.Rule {
	return slices.DeleteFunc(slices.Clone(rules), func(rule rewrite.Rule) bool { return o.has(attempt.Move{Rule: rule.Name}) })
}

// apply returns rules that make none of the omitted moves, and that add each risky move of theirs to made.
func (o omission) apply(rules []rewrite.Rule, made *[]attempt.Move) []rewrite.Rule {
	rules = o.remove(rules)
	for i, rule := range rules {
		if !rule.CanBackfire {
			continue
		}
		rules[i].Apply = func(q *scope.Query) rewrite.Outcome {
			log, _ := scope.Attempts(&q)
			if !log.Omit(o) {
				return rewrite.NoMatch
			}
			outcome := rule.Apply(q)
			if outcome == rewrite.Applied && !slices.Contains(*made, log.Last()) {
				*made = append(*made, log.Last())
			}
			return outcome
		}
	}
	return rules
}

// rulesOf returns the rules that made moves, each once and with no place.
func rulesOf(moves []attempt.Move) (rules omission) {
	for _, move := range moves {
		if rule := (attempt.Move{Rule: move.Rule}); !rules.has(rule) {
			rules = append(rules, rule)
		}
	}
	return rules
}
