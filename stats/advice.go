package stats

import (
	"cmp"
	"slices"
)

// Advice is a change, mostly to the schema, that would let a rule fire.
type Advice struct {
	Text string `json:"text"`
	// Shapes holds the IDs of the shapes that it concerns, and Calls their calls.
	Shapes []string `json:"shapes"`
	Calls  uint64   `json:"calls"`
}

func adviceOf(shapes []Shape) []Advice {
	all := []Advice{}
	position := map[string]int{}
	for _, shape := range shapes {
		for _, decline := range shape.Declined {
			if decline.Advice == "" {
				continue
			}
			if _, ok := position[decline.Advice]; !ok {
				position[decline.Advice] = len(all)
				all = append(all, Advice{Text: decline.Advice})
			}
			if a := &all[position[decline.Advice]]; !slices.Contains(a.Shapes, shape.ID) {
				a.Shapes, a.Calls = append(a.Shapes, shape.ID), a.Calls+shape.Calls
			}
		}
	}
	slices.SortStableFunc(all, func(a, b Advice) int { return cmp.Compare(b.Calls, a.Calls) })
	return all
}
