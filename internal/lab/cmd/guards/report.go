package main

import (
	"fmt"
	"strings"

	"github.com/pgflat/pgflat/internal/lab/rulecase"
)

type tally struct{ removed, byAnswer, byCrash, byText, survived int }

// report lists the survivors above a table of counts. A match condition may only save
// a rule time, so one that survives is counted in the table but is no failure.
func report(removals []removal, verbose bool) (text string, survivors int) {
	var lines []string
	var tallies [len(kindNames)]tally
	for _, r := range removals {
		t, note := &tallies[r.Kind], ""
		t.removed++
		switch r.verdict {
		case rulecase.Wrong:
			t.byAnswer++
		case rulecase.Broken:
			t.byCrash++
		case rulecase.Outdated, rulecase.Unexpected:
			if t.byText++; verbose && r.Kind != match {
				note = "changed no answer"
			}
		case rulecase.Passed:
			if t.survived++; r.Kind != match {
				note = "SURVIVED"
				survivors++
			} else if verbose {
				note = "no case needs"
			}
		}
		if note != "" {
			lines = append(lines, fmt.Sprintf("%s: %s: %s", r.Place, note, r.Text))
			if r.witness != "" {
				lines = append(lines, "\t"+r.witness)
			}
		}
	}
	const row = "%-16s %8v %7v %10v %9v %8v %9v"
	lines = append(lines, fmt.Sprintf(row, "", "removed", "caught", "by answer", "by crash", "by text", "survived"))
	for k, t := range tallies {
		lines = append(lines, fmt.Sprintf(row, kindNames[k], t.removed, t.removed-t.survived, t.byAnswer, t.byCrash, t.byText, t.survived))
	}
	return strings.Join(lines, "\n") + legend, survivors
}

const legend = `

by answer: other rows, columns or types, an added error, or SQL that the server refuses
by crash:  a panic, rules that never come to rest, or a tree that cannot be printed
by text:   the same answer, but not the expected rewrite or refusal
`
