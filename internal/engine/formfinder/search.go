package formfinder

import (
	"database/sql/driver"
	"errors"
	"slices"

	"github.com/pgflat/pgflat/internal/engine/attempt"
	"github.com/pgflat/pgflat/internal/engine/pgcatalog"
	"github.com/pgflat/pgflat/internal/engine/rewriter"
	"github.com/pgflat/pgflat/rewrite"
)

// Each form costs the server an estimate and perhaps a trial, and each run of the rules costs time here.
const (
	maxForms = 5
	maxRuns  = 7
)

// ErrNeedsTypes says that the rules asked for the type of a parameter, and the request had none.
var ErrNeedsTypes = errors.New("the types of the parameters are needed")

// Request says what to rewrite, and with what.
type Request struct {
	Statement *rewriter.Statement
	Args      []driver.NamedValue
	// Types are those of the parameters, or nil if the server has not been asked.
	Types []uint32
	Rules []rewrite.Rule
	Facts *pgcatalog.Facts
	// Alternatives asks also for the forms that leave out risky moves, and lets the rules run that need a trial.
	Alternatives bool
}

type search struct {
	Request
	Draft
	// byRule and byPlace hold the runs still to be made.
	byRule, byPlace, tried []omission
}

// Search runs the rules, and asks the server nothing. With an error, the draft has no rewrites but its
// Results stand. The error is a *rewriter.Skip, which may wrap ErrNeedsTypes.
func Search(request Request) (*Draft, error) {
	s := &search{Request: request}
	fallback := s.setLastResortsAside()
	err := s.findForms()
	if err == nil && s.Alternatives {
		err = s.addLastResort(fallback)
	}
	draft := s.Draft
	if err != nil {
		draft.Rewrites = nil
	}
	return &draft, err
}

// findForms starts from the form that all the rules make, and finds the others by leaving out risky moves.
// Of two rules that want the same place the first by name gets it, so the second proposes once the first is left out.
func (s *search) findForms() error {
	if !s.Alternatives {
		_, err := s.try(s.rulesThat(needsTrial))
		return err
	}
	onTrial := s.rulesThat(needsTrial)
	moves, err := s.try(nil)
	if len(onTrial) > 0 && isUnsettled(err) {
		s.Rules = onTrial.remove(s.Rules)
		return s.findForms()
	}
	if err != nil || len(moves) == 0 {
		return err
	}
	s.enqueue(s.rulesThat(func(r rewrite.Rule) bool { return r.CanBackfire }))
	if slices.ContainsFunc(rulesOf(moves), onTrial.has) && !onTrial.hasAll(rulesOf(moves)) {
		s.enqueue(onTrial)
	}
	s.branch(nil, moves, nil)
	for len(s.Rewrites) < maxForms && len(s.Results) < maxRuns {
		omitted, ok := s.next()
		if !ok {
			break
		}
		// A form that cannot be made costs the others nothing.
		if made, err := s.try(omitted); errors.Is(err, ErrNeedsTypes) {
			return err
		} else if err == nil {
			s.branch(omitted, made, moves)
		}
	}
	return nil
}

func isUnsettled(err error) bool {
	var skip *rewriter.Skip
	return errors.As(err, &skip) && skip.Reason == rewriter.SkipUnsettled
}

func needsTrial(r rewrite.Rule) bool { return r.NeedsTrial }

func picksOne(r rewrite.Rule) bool { return r.PicksOne }

func (s *search) rulesThat(match func(rewrite.Rule) bool) (omitted omission) {
	for _, rule := range s.Rules {
		if match(rule) {
			omitted = append(omitted, attempt.Move{Rule: rule.Name})
		}
	}
	return omitted
}

// branch plans the runs that each leave out, besides omitted, one of the moves that were made.
// What the first form made too is passed over: leaving out every combination would be too many forms.
func (s *search) branch(omitted omission, made, first []attempt.Move) {
	rules := rulesOf(made)
	for _, rule := range rules {
		if slices.Contains(rulesOf(first), rule) {
			continue
		}
		s.enqueue(omitted.with(rule))
		places := slices.DeleteFunc(slices.Clone(made), func(m attempt.Move) bool { return m.Rule != rule.Rule })
		for i := 0; (len(places) > 1 || s.rulesThat(picksOne).has(rule)) && i < len(places); i++ {
			s.byPlace = append(s.byPlace, omitted.with(places[i]))
		}
	}
}

func (s *search) enqueue(omitted omission) { s.byRule = append(s.byRule, omitted) }

// next returns a run that may give a new form. Leaving out a rule comes before leaving out one of its places.
func (s *search) next() (omission, bool) {
	for _, queue := range []*[]omission{&s.byRule, &s.byPlace} {
		for len(*queue) > 0 {
			omitted := (*queue)[0]
			if *queue = (*queue)[1:]; !slices.ContainsFunc(s.tried, omitted.equal) {
				s.tried = append(s.tried, omitted)
				return omitted, true
			}
		}
	}
	return nil, false
}

// try adds the form that the rules make without the omitted moves, if it is a new one. It returns the risky moves that made it.
func (s *search) try(omitted omission) ([]attempt.Move, error) {
	var moves []attempt.Move
	rules := omitted.apply(s.Rules, &moves)
	result, err := s.Statement.Rewrite(rewriter.Input{Rules: rules, Facts: s.Facts, Args: s.Args, ParamTypes: s.parameterTypes, Guarded: true})
	s.Results = append(s.Results, result)
	if err != nil || !result.Changed {
		return nil, err
	}
	moves = slices.DeleteFunc(moves, func(m attempt.Move) bool { return !slices.Contains(result.Fired, m.Rule) })
	risky := len(moves) > 0
	if i := slices.IndexFunc(s.Rewrites, func(r *rewriter.Result) bool { return r.SQL == result.SQL }); i >= 0 {
		s.risky[i] = s.risky[i] && risky
	} else {
		s.Rewrites, s.risky = append(s.Rewrites, result), append(s.risky, risky)
	}
	return moves, nil
}

func (s *search) parameterTypes() ([]pgcatalog.Type, error) {
	if s.Request.Types == nil {
		return nil, ErrNeedsTypes
	}
	return pgcatalog.TypesOf(s.Request.Types), nil
}
