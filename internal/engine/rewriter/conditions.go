package rewriter

import (
	"fmt"
	"math"
	"slices"
)

// Conditions says in words what the result assumes of the bind values. It quotes none of them.
func (p Pins) Conditions() (conditions []string) {
	for _, pin := range p.pins {
		if condition := pin.String(); pin.a.argument && pin.answer && !slices.Contains(conditions, condition) {
			conditions = append(conditions, condition)
		}
	}
	return conditions
}

func (q question) String() string {
	parameter := fmt.Sprint("$", q.a.index+1)
	switch {
	case q.kind == isSame:
		return fmt.Sprintf("%s equals $%d", parameter, q.b.index+1)
	case q.kind != isWithin:
		return parameter + " has a suitable value"
	case q.low == q.high:
		return fmt.Sprintf("%s is %d", parameter, q.low)
	case q.high >= math.MaxInt32/2:
		return fmt.Sprintf("%s is at least %d", parameter, q.low)
	case q.low <= math.MinInt32/2:
		return fmt.Sprintf("%s is at most %d", parameter, q.high)
	}
	return fmt.Sprintf("%s is from %d to %d", parameter, q.low, q.high)
}
