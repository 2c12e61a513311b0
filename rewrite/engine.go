package rewrite

import (
	"cmp"
	"slices"
	"strings"

	"github.com/pgflat/pgflat/internal/engine/attempt"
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
	// A check costs as much as the statement is long. So after n steps that passed, the next check is due
	// in n times size / bytesPerCheck steps, and if that one fails, the step at fault is found by halving.
	bytesPerCheck = 1024
	maxUndos      = 256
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
	e := &engine{statement: statement, stages: byStage(rules), size: size, stepsLeft: min(steps, affordable), undosLeft: maxUndos}
	e.run()
	if !e.gained {
		e.fired = nil
	}
	return Trace{e.fired, e.declined}, !e.overgrown && (e.stepsLeft > 0 || affordable < steps)
}

type engine struct {
	statement       *scope.Statement
	stages          [][]*Rule
	size, stepsLeft int

	steps, firstSize int
	overgrown        bool

	progress
	declined []Decline

	// kept is the progress at the last check, which unchecked steps have followed.
	kept      progress
	unchecked int
	// passed counts the steps kept since the last was undone. One of the next suspects is expected to fail.
	passed, suspects int
	// isSafe is true when the last check found nothing at risk, so that one more at the end will do.
	isSafe    bool
	undosLeft int
	// undone is true when the tree has just been put back, so that the levels in hand are stale.
	undone bool
	// hasRefused is true while changes are barred, and mayRelent once the tree has changed since.
	hasRefused, mayRelent bool
}

type progress struct {
	// opposed names the rules that could undo those that fired.
	fired, opposed []string
	gained         bool
}

func byStage(rules []Rule) (stages [][]*Rule) {
	sorted := make([]*Rule, len(rules))
	for i := range rules {
		sorted[i] = &rules[i]
	}
	slices.SortStableFunc(sorted, func(a, b *Rule) int { return cmp.Or(cmp.Compare(a.Stage, b.Stage), strings.Compare(a.Name, b.Name)) })
	first := 0
	for i, rule := range sorted {
		if i+1 == len(sorted) || sorted[i+1].Stage != rule.Stage {
			stages, first = append(stages, sorted[first:i+1]), i+1
		}
	}
	return stages
}

func (e *engine) run() {
	for again := true; again; {
		for stage := 0; stage < len(e.stages) && e.goesOn(); stage++ {
			if e.undone = false; e.pass(e.statement.Query(), e.stages[stage]) {
				stage, e.declined = -1, nil // only refusals of the final statement are worth reporting
			}
		}
		again = !e.overgrown && e.unchecked > 0 && !e.check(false) || e.relent()
	}
}

func (e *engine) goesOn() bool { return e.stepsLeft > 0 && e.undosLeft > 0 }

func (e *engine) isCheckDue() bool {
	if e.suspects > 0 {
		return e.unchecked >= e.suspects/2
	}
	return !e.isSafe && e.unchecked >= e.passed*e.size/bytesPerCheck
}

// check has the steps since the last one kept or undone, and reports which. blames is true while the log still names the last step.
func (e *engine) check(blames bool) bool {
	steps := e.unchecked
	atRisk, refusal := e.statement.Keep()
	e.unchecked, e.isSafe = 0, !atRisk
	if refusal == nil {
		e.kept, e.mayRelent = e.progress, e.hasRefused
		e.passed, e.suspects = e.passed+steps, max(e.suspects-steps, 0)
		return true
	}
	e.progress, e.undone, e.declined = e.kept, true, nil
	e.stepsLeft, e.undosLeft, e.passed, e.suspects = e.stepsLeft+steps, e.undosLeft-1, 0, steps
	if steps == 1 && blames {
		e.log().Refuse(refusal.Error())
		e.hasRefused = true
	}
	return false
}

// relent lets the undone changes be tried again, if others may have made them sound.
func (e *engine) relent() bool {
	if !e.mayRelent || !e.goesOn() {
		return false
	}
	e.log().Forget()
	e.hasRefused, e.mayRelent, e.declined = false, false, nil
	return true
}

func (e *engine) log() *attempt.Log {
	top := e.statement.Query()
	log, _ := scope.Attempts(&top)
	return log
}

// pass goes down the tree once, and reports whether it changed anything.
func (e *engine) pass(q *scope.Query, rules []*Rule) (changed bool) {
	for e.step(q, rules) {
		changed = true
		if e.undone || rules[0].Stage != Simplify {
			return true // earlier stages get to tidy up first
		}
	}
	for _, child := range q.Children() {
		if changed = e.pass(child, rules) || changed; e.undone {
			break
		}
	}
	return changed
}

func (e *engine) step(q *scope.Query, rules []*Rule) bool {
	if !e.goesOn() || q.IsFrozen() || q.KeepsOrderBeside() || q.FeedsTiedPages() {
		return false
	}
	inheritsOrder := slices.ContainsFunc(rules, func(r *Rule) bool { return r.CanBackfire }) && q.InheritsOrder()
	log, level := scope.Attempts(&q)
	for _, rule := range rules {
		if q.IsWrite() && !rule.SeesWrites || rule.CanBackfire && inheritsOrder || e.isOpposed(rule) {
			continue
		}
		outcome := Declined(log.Begin(rule.Name, level))
		if outcome == NoMatch {
			outcome = rule.Apply(q)
		}
		if outcome.applied {
			e.statement.Changed()
			e.countStep()
			e.gained = e.gained || !rule.OnlyPrepares
			e.fired, e.opposed = appendNew(e.fired, rule.Name), append(e.opposed, rule.Opposes...)
			if e.unchecked++; e.isCheckDue() {
				e.check(true)
			}
			return true
		}
		if outcome != NoMatch {
			e.declined = appendNew(e.declined, Decline{rule.Name, outcome.reason, outcome.advice})
		}
	}
	return false
}

func (e *engine) isOpposed(rule *Rule) bool {
	return slices.Contains(e.opposed, rule.Name) || slices.ContainsFunc(rule.Opposes, func(name string) bool { return slices.Contains(e.fired, name) })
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
