package soak

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"runtime/debug"
	"slices"
	"testing"
	"time"

	"github.com/pgflat/pgflat/internal/engine/pgcatalog"
	"github.com/pgflat/pgflat/internal/engine/rules"
	"github.com/pgflat/pgflat/internal/lab/generate"
	"github.com/pgflat/pgflat/internal/lab/pgtest"
	"github.com/pgflat/pgflat/rewrite"
)

var (
	queries    = flag.Int("soak.queries", 5000, "how many queries to generate")
	firstSeed  = flag.Int("soak.seed", 1, "the seed of the first schema; each later one takes the next")
	keepIn     = flag.String("soak.keep", "", "a folder in which to write a corpus for each schema with a fault")
	shrinkTime = flag.Duration("soak.shrink", 3*time.Second, "how long to shrink each fault; 0 reports it as generated")
	// The driver reads the catalog for each new set of names, which takes longer than all the rest.
	driverEvery = flag.Int("soak.driver", 100, "send one query in this many through the driver too")
)

const (
	queriesPerSchema = 1000
	thoroughEvery    = 8
	pagingEvery      = 100
)

var allRules = rules.All()

func TestMain(m *testing.M) {
	debug.SetMaxStack(32 << 20) // so that endless recursion shows at once
	debug.SetGCPercent(800)     // little lives, and much is thrown away
	pgtest.Main(m)
}

func TestGeneratedQueries(t *testing.T) {
	n, reported, icu := newTally(), time.Now(), hasICU(t)
	var names pgcatalog.Names
	for seed := *firstSeed; n.generated < *queries; seed++ {
		d := open(t, generate.Schemas(icu).Example(scramble(seed, -1)), names)
		d.run(seed, min(queriesPerSchema, *queries-n.generated), n)
		d.close()
		if names = d.names; time.Since(reported) > time.Minute {
			t.Log(n.summary())
			reported = time.Now()
		}
	}
	n.print(t.Output())
	if n.valid < n.generated*9/10 || n.rewritten < n.valid/3 || n.driverRewritten == 0 || n.riskyRewritten == 0 || n.stablePagings == 0 {
		t.Error("too few queries were valid or rewritten to prove anything")
	}
	if n.restless > 2+n.twice/50 {
		t.Errorf("%d of %d results were changed again: do two rules undo each other?", n.restless, n.twice)
	}
	for _, rule := range allRules {
		if n.generated >= 5000 && n.fired[rule.Name] == 0 {
			t.Errorf("%s never fired", rule.Name)
		}
	}
}

// scramble gives each query of each schema a seed of its own.
func scramble(schema, query int) int {
	return rand.New(rand.NewPCG(uint64(schema), uint64(query))).IntN(1<<62) + 1
}

// someRules returns a subset of the rules, and the others.
func someRules(seed int) (kept, dropped []rewrite.Rule) {
	random := rand.New(rand.NewPCG(uint64(seed), 0))
	share := []float64{0.5, 0.75, 0.9}[random.IntN(3)]
	for _, rule := range allRules {
		if random.Float64() < share {
			kept = append(kept, rule)
		} else {
			dropped = append(dropped, rule)
		}
	}
	return kept, dropped
}

func (d *database) run(schemaSeed, total int, n *tally) {
	var disabled []rewrite.Rule
	if schemaSeed%3 == 0 {
		_, disabled = someRules(schemaSeed)
	}
	pools := d.openPools(ruleNames(disabled))
	defer d.closePools(pools)

	generator, cases := d.schema.Queries(), ""
	report := func(what string, i int, t trial, found *fault) {
		if found != nil {
			n.faults[found.verdict]++
			text := asCase(fmt.Sprintf("seed-%d-%s-%d", schemaSeed, what, i), t, found)
			d.t.Errorf("\n%s", text)
			cases += text
		}
	}
	for i := range total {
		seed := scramble(schemaSeed, i)
		t := trial{generator.Example(seed), allRules, i%thoroughEvery == 0}
		if i%3 == 0 {
			t.rules, _ = someRules(seed)
		}
		o := d.check(t)
		n.add(t, o)
		found := o.fault
		if found != nil && *shrinkTime > 0 {
			t, found = d.shrink(seed, t, found)
		} else if found == nil && (i-1)%*driverEvery == 0 && isValid(o.original) {
			n.viaDriver++
			t.rules = slices.DeleteFunc(slices.Clone(allRules), func(r rewrite.Rule) bool {
				return slices.ContainsFunc(disabled, func(off rewrite.Rule) bool { return off.Name == r.Name })
			})
			found = d.checkDriver(pools, t.query)
		}
		report("query", i, t, found)
		if i%pagingEvery == 0 {
			report("paging", i, trial{rules: allRules}, d.checkPaging(d.schema.Pagings().Example(seed), pagingPlans[seed%len(pagingPlans)], d.byAllRules, n))
		}
	}
	n.lucky += d.lucky
	seen := pools.recorder.Snapshot()
	n.driverRewritten += int(seen.Rewritten)
	if stopped := seen.Caught.PrintGate + seen.Caught.DescribeGate + seen.Caught.Panic; stopped > 0 {
		n.faults[caught] += int(stopped)
		d.t.Errorf("seed %d: the driver's gates caught %+v", schemaSeed, seen.Caught)
	}
	if cases != "" && *keepIn != "" {
		d.keep(filepath.Join(*keepIn, fmt.Sprint("seed-", schemaSeed)), cases)
	}
}
