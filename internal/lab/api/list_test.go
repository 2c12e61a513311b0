package api

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

// complaints takes a test's errors in place of failing it.
type complaints struct {
	testing.TB
	text string
}

func (c *complaints) Errorf(format string, args ...any) { c.text += fmt.Sprintf(format+"\n", args...) }

func TestALostLineAndANewOneAreBothNamed(t *testing.T) {
	if *update {
		return // it would add the made-up line
	}
	promised, got := Routes.Promised(t), &complaints{TB: t}
	Routes.Keep(got, slices.Concat(promised[1:], []string{"made up"}))
	if strings.Count(got.text, "\n") != 2 || !strings.Contains(got.text, "gone or changed: "+promised[0]) || !strings.Contains(got.text, "made up is new") {
		t.Error(got.text)
	}
}
