package input

import (
	"cmp"
	"regexp"
)

// Period is from one moment to another, each as "2006-01-02 15:04:05" in the input's own time zone. It is empty if unknown.
type Period struct{ From, To string }

var moment = regexp.MustCompile(`(\d{4}-\d\d-\d\d)[ T](\d\d:\d\d:\d\d)`)

// MomentIn returns the first date and time in a text.
func MomentIn(text string) Period {
	match := moment.FindStringSubmatch(text)
	if match == nil {
		return Period{}
	}
	at := match[1] + " " + match[2]
	return Period{at, at}
}

// Union returns the period that holds both.
func (p Period) Union(other Period) Period {
	return Period{min(cmp.Or(p.From, other.From), cmp.Or(other.From, p.From)), max(p.To, other.To)}
}
