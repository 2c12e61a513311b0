package main

import (
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/pgflat/pgflat/internal/text/units"
)

// table prints a suite's results as Markdown that also reads well as text.
func table(s suite, conditions string) string {
	if len(s.results) == 0 {
		return ""
	}
	rows := [][]string{{"query", "sent", "pgx", "pgflat", "speed-up", "reference", "speed-up"}}
	for _, r := range s.results {
		rows = append(rows, r.cells())
	}
	if len(withReference(s.results)) == 0 {
		for i := range rows {
			rows[i] = rows[i][:5]
		}
	}
	return fmt.Sprintf("\n%s (%s), median times\n\n%s\n%s", s.name, conditions, layOut(rows), summary(s.results))
}

func (r result) cells() []string {
	duration := func(d time.Duration) string {
		if d >= r.timeout {
			return ">" + units.Duration(d)
		}
		return units.Duration(d)
	}
	sent := "as written"
	if r.rewritten {
		sent = "rewritten"
	}
	if !r.checked {
		sent += ", rows unchecked"
	}
	cells := []string{strings.ReplaceAll(r.name, "|", `\|`), sent, duration(r.bare), duration(r.flat), units.Factor(r.speedUp()), "", ""}
	if r.reference > 0 {
		cells[5], cells[6] = duration(r.reference), units.Factor(r.referenceSpeedUp())
	}
	return cells
}

// layOut aligns the first two columns to the left, and the figures to the right.
func layOut(rows [][]string) string {
	lines := make([]string, len(rows))
	rule := ""
	for column := range rows[0] {
		width := 0
		for _, row := range rows {
			width = max(width, utf8.RuneCountInString(row[column]))
		}
		format, alignment := "| %*s ", ":"
		if column < 2 {
			format, alignment = "| %-*s ", "-"
		}
		for i, row := range rows {
			lines[i] += fmt.Sprintf(format, width, row[column])
		}
		rule += "|" + strings.Repeat("-", width+1) + alignment
	}
	return strings.Join(slices.Insert(lines, 1, rule), "|\n") + "|\n"
}

func summary(results []result) string {
	text := "Geometric mean: pgflat " + units.Factor(geometricMean(results, result.speedUp))
	if paired := withReference(results); len(paired) > 0 {
		references := geometricMean(paired, result.referenceSpeedUp)
		text += fmt.Sprintf(", references %s (pgflat reaches %.0f%% of them)",
			units.Factor(references), 100*geometricMean(paired, result.speedUp)/references)
	}
	var bare, flat time.Duration
	doubled := 0
	for _, r := range results {
		if bare, flat = bare+r.bare*time.Duration(r.calls), flat+r.flat*time.Duration(r.calls); r.speedUp() >= 2 {
			doubled++
		}
	}
	text += fmt.Sprintf("\nIn total, weighted by any notes on calls: %s. At least twice as fast: %d of %d",
		units.Factor(float64(bare)/float64(max(flat, 1))), doubled, len(results))
	worst := slices.MinFunc(results, bySpeedUp)
	text += fmt.Sprintf("\nWorst case: %s, %s\n", worst.name, units.Factor(worst.speedUp()))

	var slower []string
	for _, r := range results {
		if r.slower() {
			slower = append(slower, r.name)
		}
	}
	if slower == nil {
		slower = []string{"none"}
	}
	return text + fmt.Sprintf("Slower than pgx (by %.0f%% and %v, in %d measurements in a row): %s\n",
		100*(slowerRatio-1), slowerMargin, measurementsToConfirm, strings.Join(slower, ", "))
}
