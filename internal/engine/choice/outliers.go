package choice

import "slices"

const maxOutliers = 16

// outliers finds the values, such as one large tenant's id, for which the general choice is wrong, and gives each a contest of its own.
type outliers struct {
	// ordinary holds values of recent calls that took the usual time. One that every call has cannot be to blame.
	ordinary [64]uint32
	suspects []suspect
}

type suspect struct {
	value   uint64
	contest *contest // nil until a second slow call
}

func (o *outliers) find(values []uint64) *contest {
	for _, s := range o.suspects {
		if s.contest != nil && slices.Contains(values, s.value) {
			return s.contest
		}
	}
	return nil
}

func (o *outliers) exist() bool {
	return slices.ContainsFunc(o.suspects, func(s suspect) bool { return s.contest != nil })
}

// see takes the values of a call that the general champion served.
func (o *outliers) see(values []uint64, unusual bool, estimates []Estimate) {
	for _, value := range values {
		slot, mark := &o.ordinary[value%uint64(len(o.ordinary))], uint32(value>>32)
		i := slices.IndexFunc(o.suspects, func(s suspect) bool { return s.value == value })
		switch {
		case !unusual:
			if *slot = mark; i >= 0 && o.suspects[i].contest == nil {
				o.suspects = slices.Delete(o.suspects, i, i+1)
			}
		case *slot == mark:
			*slot = 0 // it may have been quick by chance
		case i < 0:
			o.admit(value)
		case o.suspects[i].contest == nil:
			o.suspects[i].contest = newContest(estimates)
			return
		}
	}
}

// admit makes room by dropping the oldest mere suspect, or else the oldest of all.
func (o *outliers) admit(value uint64) {
	if len(o.suspects) == maxOutliers {
		i := max(slices.IndexFunc(o.suspects, func(s suspect) bool { return s.contest == nil }), 0)
		o.suspects = slices.Delete(o.suspects, i, i+1)
	}
	o.suspects = append(o.suspects, suspect{value: value})
}
