package formfinder_test

import (
	"database/sql/driver"
	"flag"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/pgflat/pgflat/internal/engine/formfinder"
	"github.com/pgflat/pgflat/internal/engine/rewriter"
	"github.com/pgflat/pgflat/internal/engine/rules"
	"github.com/pgflat/pgflat/internal/lab/pgtest"
	"github.com/pgflat/pgflat/internal/text/script"
)

var queriesFile = flag.String("queries", "../../../testdata/workload/pairs.sql", "the file that BenchmarkSearch reads, with a setup beside it")

// BenchmarkSearch times the parse and the search for all forms, for each query of a workload.
func BenchmarkSearch(b *testing.B) {
	setup, err := script.ReadSetup(script.FindSetup(filepath.Dir(*queriesFile)))
	if err != nil {
		b.Fatal(err)
	}
	statements, err := script.ReadFile(*queriesFile)
	if err != nil {
		b.Fatal(err)
	}
	db := pgtest.Open(b, "pgx", pgtest.Database(b, setup))
	var texts []string
	var requests []formfinder.Request
	for _, s := range statements {
		statement, err := rewriter.Parse(s.SQL)
		if err != nil || s.Reference {
			continue
		}
		request := formfinder.Request{Rules: rules.All(), Facts: pgtest.Facts(b, db, statement.Names()), Alternatives: true, Types: make([]uint32, len(s.Args))}
		for i, arg := range s.Args {
			request.Args = append(request.Args, driver.NamedValue{Ordinal: i + 1, Value: arg})
		}
		texts, requests = append(texts, s.SQL), append(requests, request)
	}
	best := slices.Repeat([]time.Duration{time.Hour}, len(texts))
	for b.Loop() {
		for i, request := range requests {
			start := time.Now()
			request.Statement, _ = rewriter.Parse(texts[i])
			_, _ = formfinder.Search(request) // a skip costs time too
			best[i] = min(best[i], time.Since(start))
		}
	}
	perKB := make([]float64, len(texts))
	for i, text := range texts {
		perKB[i] = best[i].Seconds() * 1000 / float64(len(text)) * 1024
	}
	slices.Sort(perKB)
	b.ReportMetric(perKB[len(perKB)/2], "median-ms/KB")
	b.ReportMetric(perKB[len(perKB)-1], "worst-ms/KB")
	b.ReportMetric(slices.Max(best).Seconds()*1000, "worst-ms")
}
