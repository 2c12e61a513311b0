// Package rewrite says what a rule is, and runs rules over a statement until none applies.
package rewrite

import (
	"github.com/pgflat/pgflat/internal/text/scan"
	"github.com/pgflat/pgflat/scope"
)

// Rule is one change to a statement that keeps its answer.
type Rule struct {
	// Name is what pgflat_disable and the statistics call the rule.
	Name string
	// Doc says in a sentence what the rule does, and Needs which facts it rests on.
	Doc, Needs string
	// Triggers are the constructs of which a statement must have one for the rule to match. Zero means any statement.
	Triggers Trigger
	Stage    Stage
	// CanBackfire marks a rule that trades one plan for another. Its result is kept only where it wins,
	// and it does not run on a level whose answer rests on the order of a subquery.
	CanBackfire bool
	// NeedsTrial marks a rule that can backfire and often does, as the opposite of another may.
	// The driver runs it only where it may time the result, and then offers the form without it too.
	NeedsTrial bool
	// LastResort is set for a rule that needs a trial, and gains only where the planner errs. It tells whether the rule may match a level.
	// The rule makes a form of its own, which is tried only when calls take far longer than their estimate.
	LastResort func(q *scope.Query) bool
	// PicksOne marks a rule that changes one of the places where it matches in a level and leaves the rest, so that another is worth a form too.
	PicksOne bool
	// Opposes names the rules that could undo this one. Of two such, only the first to apply changes a statement,
	// and the other makes a form of its own. It is enough that one of them names the other.
	Opposes []string
	// OnlyPrepares marks a rule that gains nothing unless it lets another go on.
	OnlyPrepares bool
	// SeesWrites lets the rule run on an INSERT, UPDATE or DELETE itself, and not only on the SELECTs inside.
	SeesWrites bool
	// Apply makes all its checks first, and then either leaves the tree alone or makes one change, in q or beneath it.
	// It is not called on a frozen level. The engine undoes a change that could add an error or alter how a write acts,
	// and reports it as a decline.
	Apply func(q *scope.Query) Outcome
}

// Trigger is a set of constructs. A statement with none of any rule's is never parsed.
type Trigger uint16

// The constructs that can be seen without parsing.
const (
	Subquery     = Trigger(scan.Subquery)     // a SELECT, VALUES or TABLE within anything, INSERT ... SELECT too
	Join         = Trigger(scan.Join)         // JOIN, a comma in FROM, UPDATE ... FROM or DELETE ... USING
	Distinct     = Trigger(scan.Distinct)     // DISTINCT, in a SELECT or an aggregate
	GroupBy      = Trigger(scan.GroupBy)      // GROUP BY
	With         = Trigger(scan.With)         // a common table expression
	SetOperation = Trigger(scan.SetOperation) // UNION, INTERSECT or EXCEPT
	Computation  = Trigger(scan.Computation)  // min or max; after a WHERE, a decimal or whatever may hide a column from its index
	Disjunction  = Trigger(scan.Disjunction)  // OR
	OrderBy      = Trigger(scan.OrderBy)      // ORDER BY
	CountOfValue = Trigger(scan.CountOfValue) // count of anything but * or a number
)

// Stage orders rules: one runs only when no rule of an earlier stage applies anywhere. Within a stage, they run by name.
type Stage uint8

// The stages, from first to last.
const (
	Simplify Stage = iota
	Reshape
	Last
)

// Outcome is what came of applying a rule.
type Outcome struct {
	applied        bool
	reason, advice string
}

var (
	// NoMatch says that the query is not of the rule's kind.
	NoMatch = Outcome{}
	// Applied says that the rule changed the tree.
	Applied = Outcome{applied: true}
)

// Declined says that the query is of the rule's kind, but the change would be unsound. Users read the reason.
func Declined(reason string) Outcome { return Outcome{reason: reason} }

// WithAdvice adds what the user could change so that the rule applies. It must hold no value from the query.
func (o Outcome) WithAdvice(advice string) Outcome {
	o.advice = advice
	return o
}
