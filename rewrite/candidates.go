package rewrite

import "github.com/pgflat/pgflat/scope"

// First tries each candidate until one is applied. Failing that, it returns the first refusal.
// It passes over a source, sublink, expression, region or query whose change the engine has undone.
func First[Candidate any](candidates []Candidate, try func(Candidate) Outcome) Outcome {
	return Each(candidates, func(Candidate) bool { return false }, try)
}

// Each is [First] for changes that leave the facts about the other candidates standing: it applies
// them all, which keeps a wide query from being analyzed once for each. It stops after one that is not alone.
func Each[Candidate any](candidates []Candidate, isAlone func(Candidate) bool, try func(Candidate) Outcome) Outcome {
	result := NoMatch
	for i, candidate := range candidates {
		log, name := scope.Attempts(&candidates[i])
		alone := isAlone(candidate)
		outcome := Declined(log.Refusal(name))
		if outcome == NoMatch {
			outcome = try(candidate)
		}
		if outcome.applied && (!log.Applied(name, !result.applied) || !alone) {
			return outcome
		}
		if outcome.applied || result == NoMatch {
			result = outcome
		}
	}
	return result
}

// PerSublink makes a rule's Apply of a function that tries one subquery in an expression.
func PerSublink(try func(*scope.Query, scope.Sublink) Outcome) func(*scope.Query) Outcome {
	return func(q *scope.Query) Outcome {
		return First(q.Sublinks(), func(link scope.Sublink) Outcome { return try(q, link) })
	}
}

// PerSource makes a rule's Apply of a function that tries one FROM item.
func PerSource(try func(*scope.Source) Outcome) func(*scope.Query) Outcome {
	return func(q *scope.Query) Outcome { return First(q.Sources(), try) }
}
