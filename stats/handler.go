package stats

import (
	"bytes"
	"encoding/json"
	"net/http"
	"strings"

	"github.com/pgflat/pgflat/internal/ledger/page"
)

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
