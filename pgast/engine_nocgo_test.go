//go:build !cgo

package pgast

import (
	"errors"
	"testing"
)

var errAtStart error

func init() { _, errAtStart = Parse("SELECT 1") }

func TestTheFirstParseDoesNotWaitForTheParser(t *testing.T) {
	if !errors.Is(errAtStart, ErrNotReady) {
		t.Errorf("got %v", errAtStart)
	}
	mustParse(t, "SELECT 1")
}
