package soak

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/pgflat/pgflat/internal/engine/rules"
)

type tally struct {
	generated, valid, withRows, rewritten                int
	subsets, twice, refilled, viaDriver, driverRewritten int
	risky, riskyRewritten, lucky, restless               int
	pagings, stablePagings, rewrittenPagings             int
	faults                                               map[verdict]int
	fired, declined, invalid, skips                      map[string]int
}

func newTally() *tally {
	return &tally{
		faults: map[verdict]int{}, fired: map[string]int{}, declined: map[string]int{}, invalid: map[string]int{}, skips: map[string]int{},
	}
}

func count(counter *int, when bool) {
	if when {
		*counter++
	}
}

func (n *tally) add(t trial, o outcome) {
	n.generated++
	if !isValid(o.original) {
		n.invalid[fmt.Sprintf("%.48s", o.original.Err)]++
		return
	}
	n.valid++
	count(&n.withRows, len(o.original.Rows) > 0)
	count(&n.rewritten, o.result.Changed)
	count(&n.subsets, o.result.Changed && len(t.rules) < len(allRules))
	count(&n.twice, o.result.Changed && t.thorough)
	count(&n.risky, t.query.Risky && o.original.Err == nil)
	count(&n.riskyRewritten, t.query.Risky && o.original.Err == nil && o.result.Changed)
	count(&n.refilled, o.refilled)
	count(&n.restless, o.restless)
	if o.skip != "" {
		n.skips[string(o.skip)]++
	}
	for _, name := range o.result.Fired {
		n.fired[name]++
	}
	declined := map[string]bool{}
	for _, decline := range o.result.Declined {
		declined[decline.Rule] = true
	}
	for name := range declined {
		n.declined[name]++
	}
}

func (n *tally) summary() string {
	return fmt.Sprintf("generated %d, valid %d, rewritten %d, wrong %d, caught %d",
		n.generated, n.valid, n.rewritten, n.faults[wrong], n.faults[caught])
}

func (n *tally) print(w io.Writer) {
	line := func(format string, args ...any) { _, _ = fmt.Fprintf(w, format+"\n", args...) }
	line("%-22s %9s %9s", "rule", "fired", "declined")
	for _, rule := range rules.All() {
		line("%-22s %9d %9d", rule.Name, n.fired[rule.Name], n.declined[rule.Name])
	}
	for i, reasons := range []map[string]int{n.invalid, n.skips} {
		line("\n%s", []string{"commonest errors of the originals:", "commonest reasons to leave a statement alone:"}[i])
		names := slices.SortedFunc(maps.Keys(reasons), func(a, b string) int { return cmp.Or(reasons[b]-reasons[a], cmp.Compare(a, b)) })
		for _, name := range names[:min(len(names), 8)] {
			line("%9d %s", reasons[name], name)
		}
	}
	line("\n%d answers had rows; %d rewrites used a subset of the rules", n.withRows, n.subsets)
	line("%d were rewritten twice, and %d changed again; %d templates were refilled", n.twice, n.restless, n.refilled)
	line("%d also went through the driver, each with a variant, and it rewrote %d of those calls", n.viaDriver, n.driverRewritten)
	line("%d held something that can fail and succeeded, and %d of those were rewritten", n.risky, n.riskyRewritten)
	line("%d queries were paged over ties; the pages of %d fitted together, and %d of those were rewritten", n.pagings, n.stablePagings, n.rewrittenPagings)
	line("%d differences did not count, since the original was right by luck", n.lucky)
	line("%s", n.summary())
}
