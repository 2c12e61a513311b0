package main

import (
	"slices"
	"strings"
	"testing"

	"github.com/pgflat/pgflat/internal/lab/cmd/guards/toggle"
	"github.com/pgflat/pgflat/internal/lab/rulecase"
)

func TestEveryGuardAndTermGetsASwitch(t *testing.T) {
	source, found, err := instrument("rule.go", []byte(`package p
func apply() rewrite.Outcome {
	if a || b { return nil, rewrite.NoMatch }
	if c { return rewrite.Applied }
	switch {
	case d && e: return rewrite.Declined("x").WithAdvice("y")
	case f || g && (h || i): return rewrite.Declined("z")
	}
	return rewrite.NoMatch
}`), 10)
	if err != nil {
		t.Fatal(err)
	}
	want := `package p; import "` + togglePackage + `"
func apply() rewrite.Outcome {
	if toggle.Holds(10, a) || toggle.Holds(11, b) { return nil, rewrite.NoMatch }
	if c { return rewrite.Applied }
	switch {
	case toggle.Holds(12, d && e): return rewrite.Declined("x").WithAdvice("y")
	case toggle.Holds(13, toggle.Holds(14, f) || g && (toggle.Holds(15, h) || toggle.Holds(16, i))): return rewrite.Declined("z")
	}
	return rewrite.NoMatch
}`
	if string(source) != want {
		t.Errorf("got\n%s\nwant\n%s", source, want)
	}
	if !slices.EqualFunc(found, []kind{match, match, guard, guard, term, term, term}, func(c condition, k kind) bool { return c.Kind == k }) {
		t.Errorf("found %v", found)
	}
}

func TestARefusalWithoutAGuardIsAnError(t *testing.T) {
	_, _, err := instrument("rule.go", []byte(`package p; func apply() rewrite.Outcome { return rewrite.Declined("x") }`), 0)
	if err == nil || !strings.Contains(err.Error(), "rule.go") {
		t.Errorf("got %v, want an error that names the file", err)
	}
}

func TestOnlyTheRemovedConditionTurnsFalse(t *testing.T) {
	toggle.Remove(1)
	defer toggle.Remove(toggle.None)
	if !toggle.Holds(0, true) || toggle.Holds(1, true) || toggle.Holds(2, false) || len(toggle.Held()) != 2 {
		t.Errorf("held %v, want 0 and 1, and only 0 true", toggle.Held())
	}
}

func TestSurvivingGuardsAndTermsFail(t *testing.T) {
	text, survivors := report([]removal{
		{condition: condition{Kind: guard, Text: "needed"}, verdict: rulecase.Wrong},
		{condition: condition{Kind: guard, Text: "idle guard"}, verdict: rulecase.Passed},
		{condition: condition{Kind: term, Text: "idle term"}, verdict: rulecase.Passed},
		{condition: condition{Kind: match, Text: "shortcut"}, verdict: rulecase.Passed},
	}, false)
	if survivors != 2 || strings.Count(text, "SURVIVED: idle") != 2 || !strings.Contains(rulecase.OneLine(text), "guards 2 1 1 0 0 1") {
		t.Errorf("%d survivors in\n%s", survivors, text)
	}
}
