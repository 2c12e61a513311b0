//go:build !cgo

package pgast

import (
	"fmt"
	"os"
	"strings"
	"testing"
)

func TestPeakMemoryWithoutCgo(t *testing.T) {
	if passedOnSmallStack(t) { // for a process that has done nothing else
		return
	}
	for _, step := range []struct {
		name       string
		statements []string
		megabytes  int
	}{
		{"before the first parse", nil, 30},
		{"after the first parse", []string{"SELECT a FROM t WHERE b IN (SELECT c FROM u)"}, 40},
		{"after every sample", samples(t), 50},
		{"after a deep statement", []string{growth{"SELECT ", "f(", "a", ")"}.times(900)}, 60},
		{"after 100 KB of numbers", []string{growth{"SELECT 1 WHERE a IN (", "123, ", "1)", ""}.times(20_000)}, 100},
	} {
		for _, sql := range step.statements {
			tree, err := Parse(sql) // with no WaitReady: the first call must succeed
			if err == nil {
				_, _, err = Print(tree)
			}
			if err != nil {
				t.Fatalf("%.60s: %v", sql, err)
			}
		}
		peak := peakMegabytes(t)
		if t.Logf("%s: %d MB", step.name, peak); peak > step.megabytes {
			t.Errorf("want at most %d MB", step.megabytes)
		}
	}
}

// peakMegabytes does not ask getrusage, whose figure includes the parent's.
func peakMegabytes(t *testing.T) int {
	t.Helper()
	status, err := os.ReadFile("/proc/self/status")
	if err != nil {
		t.Fatal(err)
	}
	_, rest, _ := strings.Cut(string(status), "VmHWM:")
	var kilobytes int
	if _, err := fmt.Sscan(rest, &kilobytes); err != nil {
		t.Fatal(err)
	}
	return kilobytes >> 10
}
