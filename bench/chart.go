package main

import (
	"fmt"
	"html"
	"math"
	"slices"
	"strings"

	"github.com/pgflat/pgflat/internal/text/units"
)

// The chart's measures, in pixels.
const (
	chartWidth = 860
	plotLeft   = 300
	plotRight  = 780
	rowHeight  = 19
)

const chartStyle = `<style>
text { font: 12px system-ui, "Segoe UI", Helvetica, Arial, sans-serif; fill: #1f2328 }
.title { font-size: 16px; font-weight: 600 } .heading { font-size: 13px; font-weight: 600 }
.quiet { fill: #59636e } .end { text-anchor: end } .middle { text-anchor: middle }
.gain { fill: #2f81d6 } .loss { fill: #cf222e } .grid { stroke: #e1e5ea } .base { stroke: #59636e }
.reference { fill: #fff; stroke: #1f2328; stroke-width: 1.5 }
</style>
<rect width="100%" height="100%" rx="6" fill="#fff"/>
`

// canvas draws from the top down, on a logarithmic scale from low to high.
type canvas struct {
	svg       strings.Builder
	y         int
	low, high float64
}

// chart draws a bar for pgflat's speed-up on each query, and a ring for the reference's.
func chart(suites []suite, conditions string) string {
	c := &canvas{y: 30, low: 0.8, high: 2}
	for _, s := range suites {
		for _, r := range s.results {
			c.include(r.speedUp())
			if r.reference > 0 {
				c.include(r.referenceSpeedUp())
			}
		}
	}
	c.text(20, "title", "Speed-up over bare pgx")
	c.legend(slices.ContainsFunc(suites, func(s suite) bool { return len(withReference(s.results)) > 0 }))
	c.y += 20
	c.text(20, "quiet", conditions+". Median times, logarithmic scale.")
	for _, s := range suites {
		c.panel(s)
	}
	return fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" role="img">
<title>Speed-up of each query over bare pgx</title>
%s%s</svg>
`, chartWidth, c.y+16, chartStyle, c.svg.String())
}

func (c *canvas) include(ratio float64) { c.low, c.high = min(c.low, ratio/1.2), max(c.high, ratio) }

func (c *canvas) x(ratio float64) float64 {
	return plotLeft + (plotRight-plotLeft)*math.Log(ratio/c.low)/math.Log(c.high/c.low)
}

func (c *canvas) legend(references bool) {
	c.bar(590, 614, "gain")
	c.text(620, "", "pgflat")
	if references {
		c.ring(690)
		c.text(700, "", "reference rewrite")
	}
}

func (c *canvas) panel(s suite) {
	c.y += 34
	heading := s.name + ": geometric mean " + units.Factor(geometricMean(s.results, result.speedUp))
	if paired := withReference(s.results); len(paired) > 0 {
		heading += ", references " + units.Factor(geometricMean(paired, result.referenceSpeedUp))
	}
	c.text(20, "heading", heading)
	c.y += 6
	top, bottom := c.y, c.y+rowHeight*len(s.results)+8

	c.y = bottom + 14
	for _, tick := range c.ticks() {
		class := "grid"
		if tick == 1 {
			class = "base"
		}
		fmt.Fprintf(&c.svg, `<line class=%q x1="%.1f" x2="%.1[2]f" y1="%[3]d" y2="%[4]d"/>`+"\n", class, c.x(tick), top, bottom)
		c.text(c.x(tick), "quiet middle", fmt.Sprintf("%g×", tick))
	}
	c.y = top
	for _, r := range slices.Backward(slices.SortedStableFunc(slices.Values(s.results), bySpeedUp)) {
		c.y += rowHeight
		c.row(r)
	}
	c.y = bottom + 14
}

func (c *canvas) ticks() []float64 {
	steps := []float64{1, 2, 5}
	if c.high/c.low > 5000 {
		steps = steps[:1]
	}
	var ticks []float64
	for power := -4; power <= 6; power++ {
		for _, step := range steps {
			if tick := step * math.Pow10(power); c.low <= tick && tick <= c.high {
				ticks = append(ticks, tick)
			}
		}
	}
	return ticks
}

func (c *canvas) row(r result) {
	const longestName = 44
	name := []rune(r.name)
	if len(name) > longestName {
		name = append(name[:longestName-1], '…')
	}
	c.text(plotLeft-8, "end", string(name))
	class := "gain"
	if r.slower() {
		class = "loss"
	}
	c.bar(c.x(min(1, r.speedUp())), c.x(max(1, r.speedUp())), class)
	if r.reference > 0 {
		c.ring(c.x(r.referenceSpeedUp()))
	}
	c.text(chartWidth-20, "end", units.Factor(r.speedUp()))
}

func (c *canvas) text(x float64, class, text string) {
	fmt.Fprintf(&c.svg, `<text class=%q x="%.1f" y="%d">%s</text>`+"\n", class, x, c.y, html.EscapeString(text))
}

func (c *canvas) bar(from, to float64, class string) {
	fmt.Fprintf(&c.svg, `<rect class=%q x="%.1f" y="%d" width="%.1f" height="12"/>`+"\n", class, from, c.y-10, to-from)
}

func (c *canvas) ring(x float64) {
	fmt.Fprintf(&c.svg, `<circle class="reference" cx="%.1f" cy="%d" r="3.5"/>`+"\n", x, c.y-4)
}
