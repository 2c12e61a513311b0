package main

import (
	"io"
	"strings"
	"testing"

	"github.com/pgflat/pgflat/internal/lab/pgtest"
)

func TestPoolScenario(t *testing.T) {
	t.Setenv("PGFLAT_TEST_DSN", pgtest.Server(t).DSN("postgres"))
	c, err := parseFlags(strings.Fields("--pool=all --connections=2 --shapes=5 --every=20ms --for=40ms --set=pgflat_cost=off"), io.Discard)
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	if err := run(t.Context(), c, &out, io.Discard); err != nil {
		t.Fatal(err)
	}
	if rewritten := strings.Count(out.String(), " 100% |"); rewritten != len(poolStyles) {
		t.Errorf("%d styles had all their gains:\n%s", rewritten, &out)
	}
	if _, err := parseFlags([]string{"--pool=busy"}, io.Discard); err == nil || !strings.Contains(err.Error(), "set-local") {
		t.Errorf("an unknown style: %v", err)
	}
}
