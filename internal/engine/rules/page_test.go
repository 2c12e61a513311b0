package rules_test

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/pgflat/pgflat/flatten"
	"github.com/pgflat/pgflat/internal/lab/rulecase"
	"github.com/pgflat/pgflat/internal/text/script"
	"github.com/pgflat/pgflat/prune"
	"github.com/pgflat/pgflat/reshape"
	"github.com/pgflat/pgflat/rewrite"
)

const pagePath = "../../../docs/rules.md"

const pageIntroduction = `<!-- Generated from the rules and testdata/rules by "go test ./internal/engine/rules -update". -->
# Rules

Rules run wherever a SELECT can stand, and feed one another until none applies. ` + "`pgflat_disable=name,name`" + ` turns some off,
and ` + "`pgflat rewrite --explain`" + ` shows which fired or declined on a statement. One that *can backfire* is kept only where it wins.

pgflat also undoes any rule's change that could add an error, such as a cast moved ahead of the filter that guards it,
and reports that as a decline. [The guarantees](guarantees.md) give the limits.

Each example is the first of the rule's cases, on the tables of [setup.sql](../testdata/rules/setup.sql), with the result of all rules.
`

var packages = []struct {
	name, job string
	rules     []rewrite.Rule
}{
	{"flatten", "Dissolves subqueries", flatten.Rules()},
	{"prune", "Drops work that nobody reads", prune.Rules()},
	{"reshape", "Trades one plan for another", reshape.Rules()},
}

func TestThePageIsUpToDate(t *testing.T) {
	want := page(readCases(t))
	if *update {
		if err := os.WriteFile(pagePath, []byte(want), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if got, err := script.ReadText(pagePath); got != want {
		t.Errorf("docs/rules.md is stale (%v): go test ./internal/engine/rules -update", err)
	}
}

func page(files []*rulecase.File) string {
	cases := map[string][]*rulecase.Case{}
	for _, file := range files {
		cases[file.Subject] = file.Cases
	}
	index, sections := "\n| Package | Job | Rules |\n|---|---|---|\n", ""
	for _, p := range packages {
		var links []string
		sections += "\n## " + p.name + "\n"
		for _, rule := range p.rules {
			links = append(links, fmt.Sprintf("[%s](#%[1]s)", rule.Name))
			sections += section(rule, cases[rule.Name])
		}
		index += fmt.Sprintf("| %s | %s | %s |\n", p.name, p.job, strings.Join(links, ", "))
	}
	return pageIntroduction + index + sections
}

func section(rule rewrite.Rule, cases []*rulecase.Case) string {
	text := fmt.Sprintf("\n### %s\n\n%s", rule.Name, rule.Doc)
	if rule.CanBackfire {
		text += " *Can backfire.*"
	}
	if rule.OnlyPrepares {
		text += " Kept only if another rule fires too."
	}
	if i := slices.IndexFunc(cases, (*rulecase.Case).Fires); i >= 0 {
		const width = 110
		text += fmt.Sprintf("\n\n```sql\n%s\n-- becomes\n%s\n```", rulecase.Wrap(cases[i].SQL, width), rulecase.Wrap(cases[i].Want.SQL, width))
	}
	if rule.Needs == "" {
		rule.Needs = "no facts"
	}
	text += fmt.Sprintf("\n\nNeeds %s. [Cases](../testdata/rules/%s.sql).", rule.Needs, rule.Name)
	var reasons []string
	for _, c := range cases {
		if c.Want.Reason != "" && !slices.Contains(reasons, c.Want.Reason) {
			reasons = append(reasons, c.Want.Reason)
		}
	}
	if len(reasons) > 0 {
		text += " Declines when:\n\n- " + strings.Join(reasons, "\n- ")
	}
	return text + "\n"
}
