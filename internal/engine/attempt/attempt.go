// Package attempt remembers which of a rule's changes the engine has undone, so that the rule goes on to its other candidates.
package attempt

import (
	"cmp"
	"slices"
)

// Name tells a level or a candidate from the others of its statement, in any copy of the tree.
type Name struct {
	Alias string
	At    int32
}

// Move is what one rule does in one place.
type Move struct {
	Rule             string
	level, candidate Name
}

// all stands for every candidate of a level, or every level.
var all Name

// Each undone change costs a check, so a rule that keeps failing is barred from the level, and then from the statement.
const patienceForLevel, patienceForStatement = 3, 8

// Log belongs to one statement. A nil Log has refused nothing.
type Log struct {
	current  Move
	refused  map[Move]string
	failures map[Move]int
	// omitted are the moves that this run of the rules is to do without.
	omitted []Move
	// several is true when the running rule has changed more than one candidate, and singly forbids that.
	several, singly bool
}

// Begin notes that a rule is about to run on a level. It returns why the rule may not, or "".
func (l *Log) Begin(rule string, level Name) string {
	l.current, l.several = Move{Rule: rule, level: level}, false
	return cmp.Or(l.refused[Move{Rule: rule}], l.Refusal(all))
}

// Refusal returns why the running rule may not change a candidate, or "".
func (l *Log) Refusal(candidate Name) string {
	if l == nil {
		return ""
	}
	move := Move{l.current.Rule, l.current.level, candidate}
	if slices.Contains(l.omitted, move) {
		return "another form of the statement makes this change"
	}
	return l.refused[move]
}

// Omit bars moves for good, and reports whether the running rule may still change its level.
func (l *Log) Omit(moves []Move) bool {
	l.omitted = moves
	return l.Refusal(all) == ""
}

// Last returns the move that the running rule has just made.
func (l *Log) Last() Move { return l.current }

// Applied notes that the running rule has changed a candidate, and reports whether it may change more.
func (l *Log) Applied(candidate Name, isFirst bool) bool {
	if l == nil {
		return true
	}
	l.current.candidate, l.several = candidate, l.several || !isFirst
	return !l.singly
}

// Refuse bars the change that was made last. If that was several, they are made one by one from now on, to find the culprit.
func (l *Log) Refuse(reason string) {
	if l.several && !l.singly {
		l.singly = true
		return
	}
	if l.refused == nil {
		l.refused, l.failures = map[Move]string{}, map[Move]int{}
	}
	l.refused[l.current] = reason
	l.count(Move{l.current.Rule, l.current.level, all}, patienceForLevel, reason)
	l.count(Move{l.current.Rule, all, all}, patienceForStatement, reason)
}

func (l *Log) count(wider Move, patience int, reason string) {
	if l.failures[wider]++; l.failures[wider] >= patience {
		l.refused[wider] = reason
	}
}

// Forget lets every change be tried again.
func (l *Log) Forget() { clear(l.refused) }
