package prometheus_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/pgflat/pgflat/internal/lab/api"
	pgflatprom "github.com/pgflat/pgflat/stats/prometheus"
)

func TestMetricsStay(t *testing.T) {
	registry := prometheus.NewPedanticRegistry()
	registry.MustRegister(pgflatprom.NewCollector(recorderWith(1)))
	families, err := registry.Gather()
	if err != nil {
		t.Fatal(err)
	}
	var present []string
	for _, family := range families {
		var labels []string
		for _, label := range family.GetMetric()[0].GetLabel() {
			labels = append(labels, label.GetName())
		}
		present = append(present, fmt.Sprintf("%s{%s} %s", family.GetName(), strings.Join(labels, ","), strings.ToLower(family.GetType().String())))
	}
	api.Metrics.Keep(t, present)
}
