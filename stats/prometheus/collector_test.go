package prometheus_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus/testutil"

	"github.com/pgflat/pgflat/internal/ledger/callstats"
	"github.com/pgflat/pgflat/stats"
	pgflatprom "github.com/pgflat/pgflat/stats/prometheus"
)

func recorderWith(shapes int) *stats.Recorder {
	recorder := stats.New()
	ledger := (*callstats.Ledger)(recorder)
	conn := ledger.Conn()
	for i := range shapes {
		shape := ledger.Shape(fmt.Sprintf("SELECT DISTINCT id FROM t%d", i))
		shape.Describe(callstats.Outcome{SQL: fmt.Sprintf("SELECT id FROM t%d", i)})
		shape.Verified(3*time.Second, time.Second)
		conn.Rewritten(shape)
		conn.Passed(nil, callstats.NoCandidate)
	}
	return recorder
}

func TestMetricsHoldTheFigures(t *testing.T) {
	recorder := recorderWith(1)
	want := fmt.Sprintf(`
# HELP pgflat_passed_through_total Statements sent as written.
# TYPE pgflat_passed_through_total counter
pgflat_passed_through_total{reason="nothing to match"} 1
# HELP pgflat_saved_seconds Time that rewrites have saved.
# TYPE pgflat_saved_seconds gauge
pgflat_saved_seconds{basis="estimated"} 0
pgflat_saved_seconds{basis="measured"} 2
# HELP pgflat_shape_latency_seconds Mean latency of a shape's timed calls.
# TYPE pgflat_shape_latency_seconds gauge
pgflat_shape_latency_seconds{form="original",shape=%[1]q} 3
pgflat_shape_latency_seconds{form="rewritten",shape=%[1]q} 1
`, recorder.Snapshot().Shapes[0].ID)
	collector := pgflatprom.NewCollector(recorder)
	if err := testutil.CollectAndCompare(collector, strings.NewReader(want),
		"pgflat_passed_through_total", "pgflat_saved_seconds", "pgflat_shape_latency_seconds"); err != nil {
		t.Error(err)
	}
	if problems, err := testutil.CollectAndLint(collector); err != nil || len(problems) > 0 {
		t.Error(problems, err)
	}
}

func TestSeriesAreBounded(t *testing.T) {
	if got := testutil.CollectAndCount(pgflatprom.NewCollector(recorderWith(300)), "pgflat_shape_saved_seconds"); got != 100 {
		t.Errorf("%d series", got)
	}
}
