package stats

import (
	"encoding/json"
	"log/slog"
	"maps"
	"slices"
	"strconv"
	"strings"
)

var _ slog.LogValuer = (*Recorder)(nil)

// String returns the snapshot as JSON, which makes a Recorder an expvar.Var:
//
//	expvar.Publish("pgflat", recorder)
func (r *Recorder) String() string {
	text, err := json.Marshal(r.Snapshot())
	if err != nil {
		return strconv.Quote(err.Error())
	}
	return string(text)
}

// LogValue returns the overall figures, which makes a Recorder a [slog.LogValuer]:
//
//	slog.Info("database", "pgflat", recorder)
func (r *Recorder) LogValue() slog.Value {
	s := r.Snapshot()
	var passed []slog.Attr
	for _, why := range slices.Sorted(maps.Keys(s.PassedThrough)) {
		passed = append(passed, slog.Uint64(strings.ReplaceAll(why, " ", "_"), s.PassedThrough[why]))
	}
	saved := s.savings()
	return slog.GroupValue(
		slog.Uint64("calls", s.Calls),
		slog.Uint64("rewritten", s.Rewritten),
		slog.GroupAttrs("passed_through", passed...),
		slog.Uint64("cache_hits", s.CacheHits),
		slog.Uint64("cache_misses", s.CacheMisses),
		slog.Duration("saved_measured", saved.saved),
		slog.Duration("saved_estimated", 0), // no estimate enters a total, but programs may read the name
		slog.Duration("potential", saved.potential),
		slog.Uint64("verified", s.Verified),
		slog.Uint64("mismatches", s.Mismatches),
		slog.Int("advice", len(s.Advice)),
		slog.Int("n_plus_one", len(s.NPlusOne)),
		slog.Int64("round_trips_saved", s.Batching.RoundTripsSaved),
	)
}
