package scan

import (
	"regexp"
	"slices"
	"strings"
)

const afterSortList = `select|values|having|window|order|limit|offset|fetch|for|union|intersect|except|returning|on|with`

var (
	endsSortItem = regexp.MustCompile(`^(?i)\s*(?:$|[,);]|(?:asc|desc|nulls|using|` + afterSortList + `)\b)`)
	endsSortList = strings.Split(afterSortList+"|;", "|")
)

// ordinals finds the numbers in ORDER BY, GROUP BY and DISTINCT ON that stand for an output, and so are no values.
type ordinals struct {
	// inList is about the innermost brackets, and outer about those around them.
	inList, itemStarts bool
	outer              []bool
	last, beforeLast   string
}

// take reads the next token, which rest follows, and reports whether it is such a number.
func (o *ordinals) take(token, rest string) bool {
	const mostDigits = 3
	found := o.itemStarts && len(token) <= mostDigits && strings.Trim(token, "0123456789") == "" && endsSortItem.MatchString(rest)
	is := strings.EqualFold
	switch o.itemStarts = false; {
	case token == "(" || token == "[":
		o.outer = append(o.outer, o.inList)
		o.inList = is(o.beforeLast, "distinct") && is(o.last, "on")
		o.itemStarts = o.inList
	case token == ")" || token == "]":
		if o.inList = false; len(o.outer) > 0 {
			o.inList, o.outer = o.outer[len(o.outer)-1], o.outer[:len(o.outer)-1]
		}
	case token == ",":
		o.itemStarts = o.inList
	case is(token, "by"):
		o.inList = is(o.last, "order") || is(o.last, "group")
		o.itemStarts = o.inList
	case o.inList:
		o.inList = !slices.ContainsFunc(endsSortList, func(word string) bool { return is(token, word) })
	}
	o.beforeLast, o.last = o.last, token
	return found
}
