package stats

import (
	"bytes"
	"encoding/json"
	"log/slog"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/pgflat/pgflat/internal/page"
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
		slog.Duration("saved_measured", saved.measured),
		slog.Duration("saved_estimated", saved.estimated),
		slog.Duration("potential", saved.potential),
		slog.Uint64("verified", s.Verified),
		slog.Uint64("mismatches", s.Mismatches),
		slog.Int("advice", len(s.Advice)),
		slog.Int("n_plus_one", len(s.NPlusOne)),
	)
}

// savings sums the shapes' savings, and keeps the measured apart.
type savings struct{ measured, estimated, potential time.Duration }

func (s Snapshot) savings() (sum savings) {
	for _, shape := range s.Shapes {
		sum.potential += shape.Potential
		if shape.Measured {
			sum.measured += shape.Saved
		} else {
			sum.estimated += shape.Saved
		}
	}
	return sum
}

// Handler returns the recorder's page, to mount at any path:
//
//	mux.Handle("/debug/pgflat", recorder.Handler())
//
// It serves the snapshot as JSON for ?format=json, and to a client that accepts
// JSON and not HTML. The page names tables, columns and source files, so guard
// it as you would pprof.
func (r *Recorder) Handler() http.Handler { return http.HandlerFunc(r.serve) }

func (r *Recorder) serve(w http.ResponseWriter, request *http.Request) {
	if request.Method != http.MethodGet && request.Method != http.MethodHead {
		w.Header().Set("Allow", "GET, HEAD")
		http.Error(w, "only GET and HEAD are allowed", http.StatusMethodNotAllowed)
		return
	}
	var body bytes.Buffer
	var err error
	switch formatOf(request) {
	case "json":
		w.Header().Set("Content-Type", "application/json")
		encoder := json.NewEncoder(&body)
		encoder.SetIndent("", "  ")
		err = encoder.Encode(r.Snapshot())
	case "html":
		w.Header().Set("Content-Type", "text/html; charset=utf-8")
		w.Header().Set("Content-Security-Policy", page.Policy)
		err = r.Snapshot().page(request.URL.Query().Has("live")).Write(&body)
	default:
		http.Error(w, "format must be html or json", http.StatusBadRequest)
		return
	}
	if err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	w.Header().Set("Cache-Control", "no-store")
	w.Header().Set("X-Content-Type-Options", "nosniff")
	_, _ = body.WriteTo(w) // the client has gone, and there is nobody to tell
}

func formatOf(request *http.Request) string {
	if format := request.URL.Query().Get("format"); format != "" {
		return format
	}
	if accept := request.Header.Get("Accept"); strings.Contains(accept, "application/json") && !strings.Contains(accept, "text/html") {
		return "json"
	}
	return "html"
}
