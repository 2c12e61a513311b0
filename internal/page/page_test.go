package page

import (
	"strings"
	"testing"
	"time"
)

func changed(tokens []token) string {
	var text strings.Builder
	for _, t := range tokens {
		if t.Changed {
			text.WriteString(t.Text)
		}
	}
	return text.String()
}

func TestOnlyRealDifferencesAreMarked(t *testing.T) {
	c := compare(`select distinct "t"."id" from "orders" as "t" where a = ?`, "SELECT t.id FROM orders t WHERE a = ANY(?)")
	if before, after := changed(c.Before), changed(c.After); before != "distinct" || after != "ANY" {
		t.Errorf("marked %q and %q", before, after)
	}
}

func TestUnits(t *testing.T) {
	for want, got := range map[string]string{
		"55.0 µs": Duration(55 * time.Microsecond), "-1.50 ms": Duration(-1500 * time.Microsecond),
		"119 s": Duration(119 * time.Second), "3.00 h": Duration(3 * time.Hour),
		"1,234,567": Number(1234567), "999": Number(999), "1 call": Counted(1, "call"), "3.50×": Factor(3.5),
	} {
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
