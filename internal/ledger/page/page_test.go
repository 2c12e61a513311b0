package page

import (
	"strings"
	"testing"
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
