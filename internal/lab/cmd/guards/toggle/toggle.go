// Package toggle switches off one condition at a time in the copy of the rules that the guards command compiles.
package toggle

// None is the number of no condition.
const None = -1

// mostBypasses stops rules that chase each other for want of a condition, before their statement fills the memory.
const mostBypasses = 300

var (
	removed  = None
	bypasses int
	held     = map[int]bool{}
)

// Remove makes one condition false from now on, and forgets which have held.
func Remove(condition int) { removed, bypasses, held = condition, 0, map[int]bool{} }

// Held returns the conditions that have been true since the last call of [Remove].
func Held() map[int]bool { return held }

// Holds stands around each condition.
func Holds(condition int, value bool) bool {
	if !value {
		return false
	}
	held[condition] = true
	if condition != removed {
		return true
	}
	if bypasses++; bypasses > mostBypasses {
		panic("the rules do not come to rest")
	}
	return false
}
