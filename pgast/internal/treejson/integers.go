package treejson

import (
	"regexp"
	"strconv"

	pg "github.com/pganalyze/pg_query_go/v5"
)

var (
	// zeroBound finds what may be the 0 of int[0], or a comment before it.
	zeroBound = regexp.MustCompile(`\[\s*(0|--|/\*)`)
	decimal   = regexp.MustCompile(`^(-?[0-9]+)(\W|$)`)
)

// settleIntegers makes up for pg_query v5.1.0, which writes no value for an
// integer below 1. The common cases can be told from the statement's text.
func (r *reader) settleIntegers(message any) {
	switch m := message.(type) {
	case *pg.Integer:
		if m.Ival == 0 {
			r.unsigned++
		}
	case *pg.A_Const:
		if integer := m.GetIval(); integer != nil && integer.Ival == 0 && m.Location >= 0 {
			r.settleFromText(integer, r.sql[m.Location:])
		}
	case *pg.TypeName:
		for _, bound := range m.ArrayBounds {
			if integer := bound.GetInteger(); integer != nil && integer.Ival == 0 && !r.hasZeroBound() {
				integer.Ival = -1 // as in int[]
				r.unsigned--
			}
		}
	}
}

func (r *reader) settleFromText(integer *pg.Integer, text string) {
	if match := decimal.FindStringSubmatch(text[:min(len(text), 16)]); match != nil && len(match[1]) < 16 {
		if value, err := strconv.ParseInt(match[1], 10, 32); err == nil && value <= 0 {
			integer.Ival = int32(value)
			r.unsigned--
		}
	}
}
