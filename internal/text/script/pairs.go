package script

import (
	"fmt"
	"strings"
)

// Pair is a statement and, where the script gives one, its reference rewrite.
type Pair struct {
	Original  Statement
	Reference *Statement
}

// Pairs joins each reference to the statement before it. One that has parameters and no values takes that statement's.
func Pairs(statements []Statement) ([]Pair, error) {
	var pairs []Pair
	for _, s := range statements {
		switch {
		case !s.Reference:
			pairs = append(pairs, Pair{Original: s})
		case len(pairs) == 0 || pairs[len(pairs)-1].Reference != nil:
			return nil, fmt.Errorf("line %d: this reference follows no original statement", s.Line)
		default:
			if s.Args == nil && strings.Contains(s.SQL, "$1") {
				s.Args = pairs[len(pairs)-1].Original.Args
			}
			pairs[len(pairs)-1].Reference = &s
		}
	}
	return pairs, nil
}
