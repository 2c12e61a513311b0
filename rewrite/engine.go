package rewrite

import (
	"cmp"
	"slices"

	"github.com/pgflat/pgflat/scope"
)

const (
	// Only rules that undo each other take more steps than these allow. They may grow the tree as they go, so they must be stopped early.
	freeSteps    = 100
	bytesPerStep = 4
	// maxWork bounds steps times bytes. A huge statement keeps the changes made within it.
	maxWork = 32 << 20
	// A rule that doubles the tree would use up the memory long before the steps. Most statements are done before the first measure.
	stepsPerMeasure = 4
	maxGrowth       = 64
)

// Decline is a rule that matched but did not apply. Its texts hold no value from the query.
type Decline struct{ Rule, Reason, Advice string }

// Trace is what the rules did.
type Trace struct {
	// Fired names the rules that changed the statement. It is empty when they gained nothing.
	Fired    []string
	Declined []Decline
}

// Run applies rules to a statement whose text is size bytes long, until none applies.
// It reports false when they undo each other or blow it up, and the statement must then be thrown away.
func Run(statement *scope.Statement, rules []Rule, size int) (trace Trace, settled bool) {
	size = max(size, 1)
	steps, affordable := freeSteps+size/bytesPerStep, maxWork/size
	e := &engine{statement: statement, stages: byStage(rules), stepsLeft: min(steps, affordable)}
	e.run()
	if !e.gained {
		e.fired = nil
	}
	return Trace{e.fired, e.declined}, !e.overgrown && (e.stepsLeft > 0 || affordable < steps)
}

type engine struct {
	statement *scope.Statement
	stages    [][]Rule
	stepsLeft int

	steps, firstSize int
	overgrown        bool

	fired    []string
	gained   bool
	declined []Decline
}

func byStage(rules []Rule) (stages [][]Rule) {
	rules = slices.Clone(rules)
	slices.SortStableFunc(rules, func(a, b Rule) int { return cmp.Or(cmp.Compare(a.Stage, b.Stage), cmp.Compare(a.Name, b.Name)) })
	for i, rule := range rules {
		if i == 0 || rule.Stage != rules[i-1].Stage {
			stages = append(stages, nil)
		}
		stages[len(stages)-1] = append(stages[len(stages)-1], rule)
	}
	return stages
}

func (e *engine) run() {
	for stage := 0; stage < len(e.stages) && e.stepsLeft > 0; stage++ {
		if e.pass(e.statement.Query(), e.stages[stage]) {
			stage, e.declined = -1, nil // only refusals of the final statement are worth reporting
		}
	}
}

// pass goes down the tree once, and reports whether it changed anything.
func (e *engine) pass(q *scope.Query, rules []Rule) (changed bool) {
	for e.step(q, rules) {
		changed = true
		if rules[0].Stage != Simplify {
			return true // earlier stages get to tidy up first
		}
	}
	for _, child := range q.Children() {
		changed = e.pass(child, rules) || changed
	}
	return changed
}

func (e *engine) step(q *scope.Query, rules []Rule) bool {
	if e.stepsLeft == 0 || q.IsFrozen() || q.KeepsOrderBeside() {
		return false
	}
	inheritsOrder := slices.ContainsFunc(rules, func(r Rule) bool { return r.CanBackfire }) && q.InheritsOrder()
	for i := range rules {
		rule := &rules[i]
		if q.IsWrite() && !rule.SeesWrites || rule.CanBackfire && inheritsOrder {
			continue
		}
		outcome := rule.Apply(q)
		if outcome.applied {
			e.statement.Changed()
			e.countStep()
			e.gained = e.gained || !rule.OnlyPrepares
			e.fired = appendNew(e.fired, rule.Name)
			return true
		}
		if outcome != NoMatch {
			e.declined = appendNew(e.declined, Decline{rule.Name, outcome.reason, outcome.advice})
		}
	}
	return false
}

func (e *engine) countStep() {
	e.stepsLeft--
	if e.steps++; e.steps%stepsPerMeasure != 0 {
		return
	}
	size := e.statement.Size()
	if e.firstSize = cmp.Or(e.firstSize, size); size > maxGrowth*e.firstSize {
		e.stepsLeft, e.overgrown = 0, true
	}
}

func appendNew[T comparable](list []T, item T) []T {
	if slices.Contains(list, item) {
		return list
	}
	return append(list, item)
}
