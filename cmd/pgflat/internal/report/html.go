package report

import (
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/pgflat/pgflat/cmd/pgflat/internal/dryrun"
	"github.com/pgflat/pgflat/internal/ledger/page"
	"github.com/pgflat/pgflat/internal/text/units"
)

// WriteHTML writes one page that needs no other file, with the first top statements, or all for 0.
func (r *Report) WriteHTML(w io.Writer, top int) error {
	p := page.Page{
		Title: "report", Subtitle: r.title(),
		Tiles: r.tiles(), Ranking: "Statements by gain", Empty: "No rule matched any statement.", Rules: ruleDocs(),
	}
	if len(r.Notes) > 0 {
		p.Subtitle += " " + strings.Join(r.Notes, " ")
	}
	shown := r.Statements
	if top > 0 && len(shown) > top {
		shown, p.Footnote = shown[:top], fmt.Sprintf("%d more: --top 0 shows them all.", len(shown)-top)
	}
	longest := math.SmallestNonzeroFloat64
	for _, s := range shown {
		longest = max(longest, r.barLength(s))
	}
	for _, s := range shown {
		p.Statements = append(p.Statements, s.row(r.barLength(s)/longest))
	}
	for _, a := range r.Advice {
		p.Advice = append(p.Advice, page.Advice{Text: a.Text, Note: units.Counted(a.Calls, "call")})
	}
	for _, problem := range r.Problems {
		p.Problems = append(p.Problems, page.Problem(problem))
	}
	return p.Write(w)
}

// barLength is the time saved, or the planner's cost saved where no time is known.
func (r *Report) barLength(s Statement) float64 {
	if r.MeasuredSaving != 0 || r.EstimatedSaving != 0 {
		return float64(s.Saving)
	}
	return s.costSaved
}

func (r *Report) tiles() []page.Tile {
	var tiles []page.Tile
	if r.MeasuredSaving != 0 {
		tiles = append(tiles, page.Tile{Label: "Saving, measured", Value: units.Duration(r.MeasuredSaving), Note: "both forms were timed", Tone: page.Good})
	}
	if r.EstimatedSaving != 0 {
		tiles = append(tiles, page.Tile{Label: "Saving, estimated", Value: units.Duration(r.EstimatedSaving), Note: "from the planner's costs", Tone: page.Estimated})
	}
	if r.Time > 0 {
		tiles = append(tiles, page.Tile{Label: "Query time", Value: units.Duration(r.Time), Note: "as the input tells it"})
	}
	return append(tiles,
		page.Tile{Label: "With a rewrite", Value: units.Number(r.Rewritable), Note: "of " + units.Counted(r.Shapes, "shape")},
		page.Tile{Label: "Statements read", Value: units.Number(r.Calls), Note: units.Number(r.ProblemCount) + " not judged"},
	)
}

func (s Statement) row(share float64) page.Statement {
	row := page.Statement{ID: s.ID, Before: s.SQL, After: s.Rewritten, Fired: s.Fired, Facts: s.facts(), Share: share, Figure: "–", Basis: string(s.Status)}
	for _, d := range s.Declined {
		row.Declined = append(row.Declined, page.Decline{Rule: d.Rule, Reason: d.Reason})
	}
	if s.needsTrial() {
		row.Basis = "needs a trial"
	}
	if !s.gains() || s.gain() == 0 || s.needsTrial() {
		return row
	}
	row.Figure, row.Basis, row.Tone = units.Factor(s.gain()), s.basis(), page.Estimated
	if s.Saving != 0 {
		row.Figure, row.Basis = units.Duration(s.Saving), row.Figure+", "+row.Basis
	}
	if s.gain() < 1 {
		row.Tone = page.Plain
	} else if s.Measured != nil {
		row.Tone = page.Good
	}
	return row
}

func (s Statement) facts() page.Facts {
	var facts page.Facts
	facts.Add(true, "From", s.Where)
	facts.Add(true, "Calls", units.Number(s.Calls))
	facts.Add(s.Time > 0, "Time", units.Duration(s.Time))
	if s.Measured != nil {
		facts.Add(true, "As written", units.Duration(s.Measured.Original))
		facts.Add(true, "Rewritten", units.Duration(s.Measured.Rewritten))
	}
	facts.Add(s.EstimatedGain > 0 && !s.needsTrial(), "Planner's estimate", units.Factor(s.EstimatedGain))
	facts.Add(s.TypicalValues, "Values", "typical ones, from the database's statistics")
	facts.Add(len(s.Conditions) > 0, "Only if", strings.Join(s.Conditions, ", and "))
	facts.Add(s.Status == dryrun.Trial, "The driver", "would time both forms")
	facts.Add(s.NotMeasured != "", "Not measured", s.NotMeasured)
	facts.Add(s.Reason != "", "Left as written", s.Reason)
	return facts
}
