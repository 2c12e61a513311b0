//go:build !cgo

package pgast

import (
	"errors"
	"testing"

	"github.com/pgflat/pgflat/internal/text/scan"
)

const withCgo = false

// Each level of these doubles the parser's work, so without a guard this test never ends.
func TestNestingThatDoublesTheWorkIsRefused(t *testing.T) {
	for _, g := range []growth{
		{"SELECT ", "((SELECT ", "1", ") + 1)"},
		{"SELECT ", "(/**/(WITH a AS (TABLE t) SELECT ", "1", ") + 1)"},
		{"SELECT ", "(VALUES (", "1", ") + 1)"},
		{"", "SELECT FROM ((", "SELECT", ") a JOIN b ON c)"},
		{"SELECT ", "SUBSTRING(", "a", ", 1)"},
		{"SELECT ", "overlay(", "a", ", b, 1)"},
		{"SELECT ", "json_object(", "a", ")"},
	} {
		if _, err := Parse(g.times(5)); err != nil {
			t.Errorf("%v, 5 times: %v", g, err)
		}
		if _, err := Parse(g.times(70)); !errors.Is(err, scan.ErrTooDeep) {
			t.Errorf("%v, 70 times: %v", g, err)
		}
	}
}
