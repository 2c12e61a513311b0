// Package workload embeds the shop and its query pairs, for the demo and the benchmark.
package workload

import (
	_ "embed"
	"fmt"
	"strconv"
	"strings"
)

// The files of this directory.
var (
	//go:embed setup.sql
	Setup string
	//go:embed pairs.sql
	Pairs string
	//go:embed reported-pairs.sql
	ReportedPairs string
)

// The shop's rows are known to satisfy its foreign keys, and checking them takes most of the load time.
const skipKeyChecks = "DO $$ BEGIN SET session_replication_role = replica; " +
	"EXCEPTION WHEN insufficient_privilege THEN NULL; END $$; "

// sizes lists the places in the setup that hold a table's size, or the range of a column that follows one.
var sizes = []struct {
	format string
	size   int
}{
	{"generate_series(1, #)", 20000}, {"generate_series(1, #)", 2000}, {"generate_series(1, #)", 100000},
	{"% # ", 19997}, {"% #,", 19000}, {"% #,", 1999}, {"% #)", 20011}, {"% #)", 100003}, {"% #)", 1000003},
}

// Shop returns the setup of a shop with scale times as many customers, products and orders.
func Shop(scale int) string {
	replacements := []string{"(i * 7919", "(i::bigint * 7919"}
	for _, s := range sizes {
		old := strings.Replace(s.format, "#", strconv.Itoa(s.size), 1)
		if !strings.Contains(Setup, old) {
			panic(fmt.Sprintf("workload: setup.sql no longer holds %q", old))
		}
		replacements = append(replacements, old, strings.Replace(s.format, "#", strconv.Itoa(s.size*scale), 1))
	}
	return skipKeyChecks + strings.NewReplacer(replacements...).Replace(Setup)
}

// Vacuumed extends a setup to leave its tables as autovacuum would in time, fit for index-only scans.
func Vacuumed(setup string) string {
	// VACUUM marks a page all-visible only once the commits on it have been flushed.
	return "SET synchronous_commit = local; " + setup + "\n;\nVACUUM ANALYZE;"
}
