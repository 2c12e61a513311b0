// Package prometheus exposes pgflat's statistics as Prometheus metrics. It is a
// module of its own, so that the driver does not depend on the client library.
package prometheus

import (
	"github.com/prometheus/client_golang/prometheus"

	"github.com/pgflat/pgflat/stats"
)

// labelledShapes bounds the number of series.
const labelledShapes = 100

func describe(name, help string, labels ...string) *prometheus.Desc {
	return prometheus.NewDesc("pgflat_"+name, help, labels, nil)
}

var (
	rewritten     = describe("rewritten_total", "Statements sent rewritten.")
	passedThrough = describe("passed_through_total", "Statements sent as written.", "reason")
	cacheHits     = describe("cache_hits_total", "Statements that the cache of rewrites knew.")
	cacheMisses   = describe("cache_misses_total", "Statements that the cache of rewrites did not know.")
	verified      = describe("verified_total", "Comparisons in which both forms gave the same answer.")
	mismatches    = describe("mismatches_total", "Comparisons in which the answers differed.")
	nPlusOne      = describe("n_plus_one_findings", "Lines of the program that run one query once per key.")
	batchServed   = describe("served_from_batch_total", "Calls that were answered from a batch.")
	tripsSaved    = describe("round_trips_saved", "Round trips that batching has saved, less those that it made.")
	// Savings rest on mean latencies, which move both ways, so they are gauges.
	saved        = describe("saved_seconds", "Time that rewrites have saved.", "basis")
	potential    = describe("potential_seconds", "Time that rewrites would have saved in observe or verify mode.", "basis")
	shapeCalls   = describe("shape_calls_total", "Calls of a shape.", "shape", "form")
	shapeLatency = describe("shape_latency_seconds", "Mean latency of a shape's timed calls.", "shape", "form")
	shapeSaved   = describe("shape_saved_seconds", "Time that a shape's rewrite has saved.", "shape", "basis")
)

type collector struct{ recorder *stats.Recorder }

// NewCollector returns a collector of the recorder's figures. Of the shapes that
// have a rewrite, the 100 that rank highest get series of their own, labelled
// with the shape's ID. No label holds SQL. To register several recorders, tell
// them apart with [prometheus.WrapRegistererWith].
func NewCollector(recorder *stats.Recorder) prometheus.Collector { return collector{recorder} }

func (collector) Describe(out chan<- *prometheus.Desc) {
	for _, d := range []*prometheus.Desc{
		rewritten, passedThrough, cacheHits, cacheMisses, verified, mismatches, nPlusOne, batchServed, tripsSaved,
		saved, potential, shapeCalls, shapeLatency, shapeSaved,
	} {
		out <- d
	}
}

func (c collector) Collect(metrics chan<- prometheus.Metric) {
	s, out := c.recorder.Snapshot(), sink(metrics)
	out.counter(rewritten, s.Rewritten)
	out.counter(cacheHits, s.CacheHits)
	out.counter(cacheMisses, s.CacheMisses)
	out.counter(verified, s.Verified)
	out.counter(mismatches, s.Mismatches)
	out.gauge(nPlusOne, float64(len(s.NPlusOne)))
	out.counter(batchServed, s.Batching.Served)
	out.gauge(tripsSaved, float64(s.Batching.RoundTripsSaved))
	for reason, calls := range s.PassedThrough {
		out.counter(passedThrough, calls, reason)
	}
	var allSaved, allPotential float64
	labelled := 0
	for _, shape := range s.Shapes {
		allSaved += shape.Saved.Seconds()
		allPotential += shape.Potential.Seconds()
		if shape.Rewritten.SQL != "" && labelled < labelledShapes {
			labelled++
			out.shape(shape)
		}
	}
	out.gauge(saved, allSaved, measured)
	out.gauge(potential, allPotential, measured)
	out.gauge(saved, 0, estimated)
	out.gauge(potential, 0, estimated)
}

// No estimate enters a figure. Its series stay, at 0, for the dashboards that add them in.
const measured, estimated = "measured", "estimated"

func basisOf(shape stats.Shape) string {
	if shape.Measured {
		return measured
	}
	return estimated
}

type sink chan<- prometheus.Metric

func (out sink) counter(d *prometheus.Desc, value uint64, labels ...string) {
	out <- prometheus.MustNewConstMetric(d, prometheus.CounterValue, float64(value), labels...)
}

func (out sink) gauge(d *prometheus.Desc, value float64, labels ...string) {
	out <- prometheus.MustNewConstMetric(d, prometheus.GaugeValue, value, labels...)
}

func (out sink) shape(s stats.Shape) {
	out.gauge(shapeSaved, s.Saved.Seconds(), s.ID, basisOf(s))
	for name, form := range map[string]stats.Form{"original": s.Original, "rewritten": s.Rewritten} {
		out.counter(shapeCalls, form.Calls, s.ID, name)
		if form.Timed > 0 {
			out.gauge(shapeLatency, form.Latency.Seconds(), s.ID, name)
		}
	}
}
