package stats

import (
	"cmp"
	"fmt"
	"maps"
	"path"
	"slices"
	"time"

	"github.com/pgflat/pgflat/internal/page"
	"github.com/pgflat/pgflat/internal/units"
)

const (
	shapesOnPage   = 100
	refreshSeconds = 3
)

func (s Snapshot) page(live bool) page.Page {
	p := page.Page{
		Title:    "statistics",
		Subtitle: "Since " + s.Since.Format("2 Jan 2006, 15:04:05 MST"),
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
	if saved.measured != 0 {
		tiles = append(tiles, page.Tile{Label: "Saved, measured", Value: units.Duration(saved.measured), Note: "both forms were timed", Tone: toneOf(saved.measured, true)})
	}
	if saved.estimated != 0 {
		tiles = append(tiles, page.Tile{Label: "Saved, estimated", Value: units.Duration(saved.estimated), Note: "from the planner's costs", Tone: page.Estimated})
	}
	if saved.potential != 0 {
		tiles = append(tiles, page.Tile{Label: "Could have saved", Value: units.Duration(saved.potential), Note: "with pgflat=on", Tone: page.Estimated})
	}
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
	return fmt.Sprintf("%.1f%%", 100*float64(part)/float64(whole))
}

func toneOf(saved time.Duration, measured bool) page.Tone {
	switch {
	case saved == 0:
		return page.Plain
	case !measured:
		return page.Estimated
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
		Figure: units.Duration(saved), Basis: "estimated",
		Share: float64(saved.Abs()) / float64(longest), Tone: toneOf(saved, s.Measured),
	}
	if s.Measured {
		row.Basis = "measured"
	}
	switch {
	case s.Mismatches > 0:
		row.Figure, row.Basis, row.Tone = "mismatch", "turned off", page.Bad
		row.Alert = "The rewrite changed the answer: " + s.Difference
	case s.Potential != 0:
		row.Basis = "possible, " + row.Basis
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
	facts.Add(s.Original.Timed > 0, "As written", s.Original.timing())
	facts.Add(s.Rewritten.Timed > 0, "Rewritten", s.Rewritten.timing())
	facts.Add(s.Measured, "Speed-up", units.Factor(float64(s.Original.Latency)/float64(max(s.Rewritten.Latency, 1))))
	facts.Add(s.EstimatedGain > 0, "Planner's estimate", units.Factor(s.EstimatedGain))
	facts.Add(s.Verified > 0, "Verified", units.Counted(s.Verified, "time"))
	facts.Add(true, "Shape", s.ID)
	return facts
}

func (f Form) timing() string {
	return fmt.Sprintf("%s (%s timed)", units.Duration(f.Latency), units.Number(f.Timed))
}
