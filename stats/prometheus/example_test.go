package prometheus_test

import (
	"fmt"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/pgflat/pgflat/stats"
	pgflatprom "github.com/pgflat/pgflat/stats/prometheus"
)

func ExampleNewCollector() {
	recorder := stats.New() // or stats.Of(db)
	registry := prometheus.NewRegistry()
	registry.MustRegister(pgflatprom.NewCollector(recorder))

	families, err := registry.Gather()
	fmt.Println(families[0].GetName(), err)
	// Output: pgflat_cache_hits_total <nil>
}
