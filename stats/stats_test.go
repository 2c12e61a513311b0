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

	"github.com/pgflat/pgflat/internal/ledger/callstats"
	"github.com/pgflat/pgflat/stats"
)

var _ expvar.Var = (*stats.Recorder)(nil)

const ms = time.Millisecond

func rewrittenShape(r *stats.Recorder, table string) (*callstats.Conn, *callstats.Shape) {
	ledger := (*callstats.Ledger)(r)
	s := ledger.Shape("SELECT DISTINCT id FROM " + table + " WHERE a = 'secret' /* secret */")
	s.Describe(callstats.Outcome{SQL: "SELECT id FROM " + table + " WHERE a = 'secret' /* secret */", Fired: []string{"rule", "rule"}})
	return ledger.Conn(), s
}

func TestSavingIsMeasuredOnlyWhereBothFormsWereTimed(t *testing.T) {
	for name, c := range map[string]struct {
		record           func(*callstats.Conn, *callstats.Shape)
		saved, potential time.Duration
		measured         bool
	}{
		"both timed": {func(c *callstats.Conn, s *callstats.Shape) {
			s.Estimated(100, 1)
			c.Timed(s, callstats.Original, 10*ms)
			c.Timed(s, callstats.Rewritten, 4*ms)
			c.Passed(s, callstats.Trial)
			c.Rewritten(s)
			c.Rewritten(s)
		}, 12 * ms, 0, true},
		"estimate only": {func(c *callstats.Conn, s *callstats.Shape) {
			s.Estimated(300, 100)
			c.Timed(s, callstats.Rewritten, 4*ms)
			c.Rewritten(s)
		}, 0, 0, false},
		"the original only ever ran out of time": {func(c *callstats.Conn, s *callstats.Shape) {
			s.CutOff(50 * ms)
			s.CutOff(30 * ms)
			c.Timed(s, callstats.Rewritten, 4*ms)
			c.Rewritten(s)
		}, 26 * ms, 0, true},
		"auditions count against it": {func(c *callstats.Conn, s *callstats.Shape) {
			c.Timed(s, callstats.Original, 10*ms)
			c.Timed(s, callstats.Rewritten, 4*ms)
			s.Auditioned(5 * ms)
			c.Rewritten(s)
		}, ms, 0, true},
		"no estimate": {func(c *callstats.Conn, s *callstats.Shape) {
			c.Timed(s, callstats.Rewritten, 4*ms)
			c.Rewritten(s)
		}, 0, 0, false},
		"observe": {func(c *callstats.Conn, s *callstats.Shape) {
			s.Estimated(400, 100)
			c.Timed(s, callstats.Original, 8*ms)
			c.Passed(s, callstats.Observing)
		}, 0, 0, false},
		"observe, and the planner is against it": {func(c *callstats.Conn, s *callstats.Shape) {
			s.Estimated(1, 100)
			c.Timed(s, callstats.Original, 8*ms)
			c.Passed(s, callstats.Observing)
		}, 0, 0, false},
		"verify": {func(c *callstats.Conn, s *callstats.Shape) {
			s.Verified(5*ms, 7*ms)
			c.Passed(s, callstats.Verifying)
		}, 0, -2 * ms, true},
	} {
		r := stats.New()
		c.record(rewrittenShape(r, "t"))
		if got := r.Snapshot().Shapes[0]; got.Saved != c.saved || got.Potential != c.potential || got.Measured != c.measured {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}

func TestPercentilesAndSharesOfTheTime(t *testing.T) {
	r := stats.New()
	ledger := (*callstats.Ledger)(r)
	c, s := rewrittenShape(r, "t")
	c.Sampled(s, callstats.Original, 2*ms, 95)
	c.Sampled(s, callstats.Original, 42*ms, 5)
	for table, took := range map[string]time.Duration{"quick": 100 * ms, "slow": 500 * ms} {
		c.TimedPlain(ledger.Plain(nil, "SELECT 'secret' FROM "+table), callstats.NoCandidate, took, 1)
	}
	got := r.Snapshot()
	near := func(a, b time.Duration) bool { return (a - b).Abs() < b/10 }
	if shape := got.Shapes[0]; len(got.Shapes) != 1 || shape.Share != 0.4 || !near(shape.Original.P50, 2*ms) || !near(shape.Original.P99, 42*ms) {
		t.Errorf("%+v", got.Shapes)
	}
	if len(got.Slowest) != 2 || got.Slowest[0].Original.SQL != "SELECT ? FROM slow" || got.Slowest[0].Share != 0.5 {
		t.Errorf("%+v", got.Slowest)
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
	c.Passed(s, callstats.DescribeGate)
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
