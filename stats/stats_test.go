package stats_test

import (
	"bytes"
	"encoding/json"
	"expvar"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pgflat/pgflat/internal/record"
	"github.com/pgflat/pgflat/stats"
)

var _ expvar.Var = (*stats.Recorder)(nil)

const ms = time.Millisecond

func rewrittenShape(r *stats.Recorder, table string) (*record.Conn, *record.Shape) {
	ledger := (*record.Ledger)(r)
	s := ledger.Shape("SELECT DISTINCT id FROM " + table + " WHERE a = 'secret' /* secret */")
	s.Describe(record.Outcome{SQL: "SELECT id FROM " + table + " WHERE a = 'secret' /* secret */", Fired: []string{"rule", "rule"}})
	return ledger.Conn(), s
}

func TestSavingIsMeasuredOnlyWhereBothFormsWereTimed(t *testing.T) {
	for name, c := range map[string]struct {
		record           func(*record.Conn, *record.Shape)
		saved, potential time.Duration
		measured         bool
	}{
		"both timed": {func(c *record.Conn, s *record.Shape) {
			s.Estimated(100, 1)
			c.Timed(s, record.Original, 10*ms)
			c.Timed(s, record.Rewritten, 4*ms)
			c.Passed(s, record.Trial)
			c.Rewritten(s)
			c.Rewritten(s)
		}, 12 * ms, 0, true},
		"estimate only": {func(c *record.Conn, s *record.Shape) {
			s.Estimated(300, 100)
			c.Timed(s, record.Rewritten, 4*ms)
			c.Rewritten(s)
		}, 8 * ms, 0, false},
		"no estimate": {func(c *record.Conn, s *record.Shape) {
			c.Timed(s, record.Rewritten, 4*ms)
			c.Rewritten(s)
		}, 0, 0, false},
		"observe": {func(c *record.Conn, s *record.Shape) {
			s.Estimated(400, 100)
			c.Timed(s, record.Original, 8*ms)
			c.Passed(s, record.Observing)
		}, 0, 6 * ms, false},
		"observe, and the planner is against it": {func(c *record.Conn, s *record.Shape) {
			s.Estimated(1, 100)
			c.Timed(s, record.Original, 8*ms)
			c.Passed(s, record.Observing)
		}, 0, 0, false},
		"verify": {func(c *record.Conn, s *record.Shape) {
			s.Verified(5*ms, 7*ms)
			c.Passed(s, record.Verifying)
		}, 0, -2 * ms, true},
	} {
		r := stats.New()
		c.record(rewrittenShape(r, "t"))
		if got := r.Snapshot().Shapes[0]; got.Saved != c.saved || got.Potential != c.potential || got.Measured != c.measured {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}

func TestMismatchesComeFirstAndThenTheGreatestSaving(t *testing.T) {
	r := stats.New(stats.WithLogger(slog.New(slog.DiscardHandler)))
	for table, took := range map[string]time.Duration{"small": 2 * ms, "great": 9 * ms, "wrong": 3 * ms} {
		c, s := rewrittenShape(r, table)
		s.Verified(took, ms)
		c.Rewritten(s)
		if table == "wrong" {
			s.Mismatched("3 rows became 5")
		}
	}
	var order []string
	for _, s := range r.Snapshot().Shapes {
		order = append(order, strings.Fields(s.Rewritten.SQL)[3])
	}
	if !slices.Equal(order, []string{"wrong", "great", "small"}) {
		t.Error(order)
	}
}

func get(r *stats.Recorder, method, target, accept string) *httptest.ResponseRecorder {
	request, response := httptest.NewRequest(method, target, nil), httptest.NewRecorder()
	request.Header.Set("Accept", accept)
	r.Handler().ServeHTTP(response, request)
	return response
}

func TestNoViewShowsAValue(t *testing.T) {
	var log bytes.Buffer
	logger := slog.New(slog.NewTextHandler(&log, &slog.HandlerOptions{Level: slog.LevelDebug}))
	r := stats.New(stats.WithLogger(logger))
	c, s := rewrittenShape(r, "orders")
	c.Passed(s, record.DescribeGate)
	s.Mismatched("3 rows became 5")
	logger.Info("totals", "pgflat", r)
	for name, text := range map[string]string{
		"page": get(r, "GET", "/", "").Body.String(), "JSON": get(r, "GET", "/?format=json", "").Body.String(),
		"expvar": r.String(), "log": log.String(),
	} {
		if strings.Contains(text, "secret") || !strings.Contains(text, "orders") || !strings.Contains(text, "3 rows became 5") {
			t.Errorf("%s: %s", name, text)
		}
	}
	if !strings.Contains(log.String(), "pgflat.passed_through.describe_gate=1") {
		t.Error(log.String())
	}
	var decoded stats.Snapshot
	if err := json.Unmarshal([]byte(r.String()), &decoded); err != nil || decoded.Caught.DescribeGate != 1 || decoded.Calls != 1 {
		t.Errorf("%+v, %v", decoded, err)
	}
}

func TestHandlerAnswersInTheFormatAsked(t *testing.T) {
	for _, c := range []struct {
		method, target, accept, contentType string
		status                              int
	}{
		{"GET", "/debug/pgflat", "text/html,application/json", "text/html", http.StatusOK},
		{"GET", "/", "application/json", "application/json", http.StatusOK},
		{"GET", "/x/?format=json", "text/html", "application/json", http.StatusOK},
		{"GET", "/?format=xml", "", "text/plain", http.StatusBadRequest},
		{"POST", "/", "", "text/plain", http.StatusMethodNotAllowed},
	} {
		got := get(new(stats.Recorder), c.method, c.target, c.accept)
		if got.Code != c.status || !strings.HasPrefix(got.Header().Get("Content-Type"), c.contentType) {
			t.Errorf("%+v: got %d, %s", c, got.Code, got.Header().Get("Content-Type"))
		}
	}
}

func TestDriverImportsNothingThatRegistersARoute(t *testing.T) {
	out, err := exec.CommandContext(t.Context(), "go", "list", "-deps", "../driver").Output()
	if err != nil {
		t.Fatal(err)
	}
	for _, imported := range strings.Fields(string(out)) {
		if imported == "expvar" || imported == "net/http/pprof" || strings.Contains(imported, "prometheus") {
			t.Errorf("the driver imports %s", imported)
		}
	}
}
