package stats

import (
	"cmp"
	"fmt"
	"maps"
	"path"
	"slices"
	"time"

	"github.com/pgflat/pgflat/internal/ledger/callstats"
	"github.com/pgflat/pgflat/internal/ledger/page"
	"github.com/pgflat/pgflat/internal/text/units"
)

const (
	shapesOnPage   = 100
	refreshSeconds = 3
)

func (s Snapshot) page(live bool) page.Page {
	p := page.Page{
		Title:    "statistics",
		Subtitle: "Mode: " + cmp.Or(s.Mode, "no pool") + ". Since " + s.Since.Format("2 Jan 2006, 15:04:05 MST"),
		Rules:    s.Rules,
		Links:    []page.Link{{Text: "Keep refreshing", Target: "?live"}, {Text: "JSON", Target: "?format=json"}},
		Tiles:    s.tiles(),
		Ranking:  "Shapes by time saved",
		Empty:    "No rule has matched a statement yet. The connection string needs pgflat=observe, verify or on.",
		Tally:    "Sent as written, by reason",
		Counts:   s.counts(),
	}
	if live {
		p.Refresh, p.Links[0] = refreshSeconds, page.Link{Text: "Stop refreshing", Target: "?"}
	}
	longest := time.Duration(1)
	for _, shape := range s.Shapes {
		longest = max(longest, (shape.Saved + shape.Potential).Abs())
	}
	for _, shape := range s.Shapes[:min(len(s.Shapes), shapesOnPage)] {
		p.Statements = append(p.Statements, shape.statement(longest))
	}
	if len(s.Shapes) > shapesOnPage {
		p.Footnote = fmt.Sprintf("The JSON holds all %s.", units.Counted(uint64(len(s.Shapes)), "shape"))
	}
	for _, shape := range s.Slowest {
		p.Slowest = append(p.Slowest, page.Statement{
			ID: shape.ID + "-plain", Before: shape.Original.SQL, Facts: shape.facts(), Why: shape.Why,
			Figure: units.Duration(shape.Time), Basis: percent(shape.Share) + " of all time", Share: float64(shape.Time) / float64(max(s.Slowest[0].Time, 1)),
		})
	}
	for _, a := range s.Advice {
		note := units.Counted(a.Calls, "call") + " of " + units.Counted(uint64(len(a.Shapes)), "shape")
		p.Advice = append(p.Advice, page.Advice{Text: a.Text, Note: note})
	}
	for _, n := range s.NPlusOne {
		p.Loops = append(p.Loops, page.Loop{
			Count: fmt.Sprintf("%s in one %s", units.Counted(n.Calls, "call"), n.Within), Note: "seen " + units.Counted(n.Occurrences, "time"),
			Caller: n.shortCaller(), Function: n.Function, SQL: n.SQL, Batched: n.Batched,
		})
	}
	return p
}

// shortCaller leaves out where the program was built. The function's name tells the package.
func (n NPlusOne) shortCaller() string {
	if n.File == "" {
		return "an unknown line"
	}
	return fmt.Sprintf("%s:%d", path.Join(path.Base(path.Dir(n.File)), path.Base(n.File)), n.Line)
}

func (s Snapshot) tiles() []page.Tile {
	saved := s.savings()
	var tiles []page.Tile
	if saved.saved != 0 {
		tiles = append(tiles, page.Tile{Label: "Time saved", Value: bound(saved.saved, saved.atLeast), Note: "where both forms were timed", Tone: toneOf(saved.saved)})
	}
	if saved.potential != 0 {
		tiles = append(tiles, page.Tile{Label: "Could have saved", Value: units.Duration(saved.potential), Note: "with pgflat=on, by the timed samples", Tone: page.Estimated})
	}
	tiles = append(tiles, page.Tile{Label: "Query time", Value: units.Duration(s.Time), Note: "as the program saw it"})
	tiles = append(tiles, s.Batching.tiles()...)
	tiles = append(tiles,
		page.Tile{Label: "Rewritten", Value: units.Number(s.Rewritten), Note: "of " + units.Counted(s.Calls, "call")},
		page.Tile{Label: "Cache hits", Value: percentage(s.CacheHits, s.CacheHits+s.CacheMisses), Note: "of " + units.Counted(s.CacheHits+s.CacheMisses, "lookup")},
	)
	if compared := s.Verified + s.Mismatches; compared > 0 {
		tile := page.Tile{Label: "Mismatches", Value: units.Number(s.Mismatches), Note: "in " + units.Counted(compared, "comparison"), Tone: page.Good}
		if s.Mismatches > 0 {
			tile.Tone = page.Bad
		}
		tiles = append(tiles, tile)
	}
	return append(tiles, page.Tile{Label: "N+1 queries", Value: units.Number(uint64(len(s.NPlusOne))), Note: "loops of lookups"})
}

func percentage(part, whole uint64) string {
	if whole == 0 {
		return "–"
	}
	return percent(float64(part) / float64(whole))
}

func percent(share float64) string { return fmt.Sprintf("%.1f%%", 100*share) }

func bound(saved time.Duration, atLeast bool) string {
	if atLeast {
		return "≥ " + units.Duration(saved)
	}
	return units.Duration(saved)
}

func toneOf(saved time.Duration) page.Tone {
	switch {
	case saved == 0:
		return page.Plain
	case saved < 0:
		return page.Bad
	default:
		return page.Good
	}
}

func (s Snapshot) counts() []page.Count {
	reasons := slices.SortedFunc(maps.Keys(s.PassedThrough), func(a, b string) int {
		return cmp.Or(cmp.Compare(s.PassedThrough[b], s.PassedThrough[a]), cmp.Compare(a, b))
	})
	var counts []page.Count
	for _, why := range reasons {
		calls := s.PassedThrough[why]
		counts = append(counts, page.Count{Label: why, Value: units.Number(calls), Share: float64(calls) / float64(s.PassedThrough[reasons[0]])})
	}
	return counts
}

func (s Shape) statement(longest time.Duration) page.Statement {
	saved := s.Saved + s.Potential
	row := page.Statement{
		ID: s.ID, Before: s.Original.SQL, After: s.Rewritten.SQL, Fired: s.Fired, Facts: s.facts(),
		Figure: bound(saved, s.AtLeast), Basis: "measured", Why: s.Why,
		Share: float64(saved.Abs()) / float64(longest), Tone: toneOf(saved),
	}
	switch {
	case s.Mismatches > 0:
		row.Figure, row.Basis, row.Tone = "mismatch", "turned off", page.Bad
		row.Alert = "The rewrite changed the answer: " + s.Difference
	case s.Potential != 0:
		row.Basis = "possible, " + row.Basis
	case !s.Measured && s.EstimatedGain > 0 && (s.Rewritten.Calls > 0 || s.PassReason == callstats.Observing.String()):
		row.Figure, row.Basis, row.Tone = units.Factor(s.EstimatedGain), "estimate, not timed", page.Estimated
	case saved == 0 && s.Rewritten.Calls > 0:
		row.Figure, row.Basis = "–", "gain not known"
	case saved == 0:
		row.Figure, row.Basis = "–", s.PassReason
	}
	for _, d := range s.Declined {
		row.Declined = append(row.Declined, page.Decline{Rule: d.Rule, Reason: d.Reason})
	}
	return row
}

func (s Shape) facts() page.Facts {
	var facts page.Facts
	facts.Add(true, "Calls", fmt.Sprintf("%s (%s rewritten)", units.Number(s.Calls), units.Number(s.Rewritten.Calls)))
	facts.Add(s.Time > 0, "Time", units.Duration(s.Time)+", "+percent(s.Share)+" of all")
	facts.Add(s.Original.Timed > 0, "As written", s.Original.timing())
	facts.Add(s.Rewritten.Timed > 0, "Rewritten", s.Rewritten.timing())
	facts.Add(s.Measured && !s.AtLeast, "Speed-up", units.Factor(float64(s.Original.Latency)/float64(max(s.Rewritten.Latency, 1))))
	facts.Add(s.EstimatedGain > 0, "Planner's estimate", units.Factor(s.EstimatedGain))
	facts.Add(s.Verified > 0, "Verified", units.Counted(s.Verified, "time"))
	facts.Add(true, "Shape", s.ID)
	return facts
}

func (f Form) timing() string {
	return fmt.Sprintf("mean %s, p50 %s, p99 %s (%s timed)", units.Duration(f.Latency), units.Duration(f.P50), units.Duration(f.P99), units.Number(f.Timed))
}
