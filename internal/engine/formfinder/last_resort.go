package formfinder

import (
	"errors"
	"slices"

	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// lastResorts are the rules that stay out of all forms but their own.
type lastResorts struct {
	rules []rewrite.Rule
	// mayMatch spares a run of the rules where none of these has a chance.
	mayMatch bool
}

// setLastResortsAside leaves in the place of each such rule one that only looks.
func (s *search) setLastResortsAside() *lastResorts {
	aside := &lastResorts{}
	s.Rules = slices.Clone(s.Rules)
	for i, rule := range s.Rules {
		if rule.LastResort == nil {
			continue
		}
		aside.rules = append(aside.rules, rule)
		s.Rules[i].NeedsTrial, s.Rules[i].Apply = false, func(q *scope.Query) rewrite.Outcome {
			aside.mayMatch = aside.mayMatch || rule.LastResort(q)
			return rewrite.NoMatch
		}
	}
	return aside
}

// addLastResort adds the form that those rules make with the ones that cannot backfire.
func (s *search) addLastResort(aside *lastResorts) error {
	if !aside.mayMatch || !s.Results[0].ReadOnly {
		return nil
	}
	s.Rules = append(slices.DeleteFunc(s.Rules, func(r rewrite.Rule) bool { return r.CanBackfire }), aside.rules...)
	forms := len(s.Rewrites)
	moves, err := s.try(nil)
	if len(moves) > 0 && len(s.Rewrites) > forms {
		s.lastResort = len(s.Rewrites)
	}
	if errors.Is(err, ErrNeedsTypes) {
		return err
	}
	return nil
}
