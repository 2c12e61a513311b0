package units

import (
	"testing"
	"time"
)

func TestUnits(t *testing.T) {
	for want, got := range map[string]string{
		"55.0 µs": Duration(55 * time.Microsecond), "-1.50 ms": Duration(-1500 * time.Microsecond),
		"1.00 ms": Duration(999_600), "10.0 ms": Duration(9_999_000), "123 ms": Duration(123_456_789), "0.0123×": Factor(0.0123),
		"119 s": Duration(119 * time.Second), "3.00 h": Duration(3 * time.Hour),
		"1,234,567": Number(1234567), "999": Number(999), "1 call": Counted(1, "call"), "3.50×": Factor(3.5),
	} {
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
