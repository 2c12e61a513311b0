package timing

import (
	"slices"
	"testing"
	"time"
)

func TestMediansIgnoreOutliersAndBoundSlowCalls(t *testing.T) {
	var fastCalls, slowCalls int
	fast := func() (time.Duration, error) {
		if fastCalls++; fastCalls == 2 {
			return 50 * time.Millisecond, nil
		}
		return time.Millisecond, nil
	}
	slow := func() (time.Duration, error) {
		slowCalls++
		return time.Duration(slowCalls) * time.Hour, nil
	}
	medians, err := Medians(100*time.Millisecond, fast, slow)
	if want := []time.Duration{time.Millisecond, 2 * time.Hour}; err != nil || !slices.Equal(medians, want) {
		t.Errorf("medians = %v, %v; want %v", medians, err, want)
	}
	if fastCalls != 51 || slowCalls != 3 {
		t.Errorf("%d fast and %d slow calls, want 51 and 3", fastCalls, slowCalls)
	}
}
