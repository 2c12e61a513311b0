package soak

import (
	"slices"
	"strings"

	"github.com/pgflat/pgflat/internal/lab/generate"
	"github.com/pgflat/pgflat/internal/sandbox/compare"
)

// plan lists settings of the planner, with spaces between them.
type plan string

const (
	usualPlan     plan = ""
	noNestedLoops plan = "enable_nestloop=off"
	onlyLoops     plan = "enable_hashjoin=off enable_mergejoin=off"
	noHashing     plan = "enable_hashagg=off"
	sortsLast     plan = "enable_indexscan=off enable_nestloop=off enable_mergejoin=off enable_hashjoin=on enable_hashagg=off"
)

// otherPlans vary the methods and order of joins, the scans, and the order of a scan's filters.
var otherPlans = []plan{
	usualPlan, noNestedLoops, onlyLoops, noHashing, sortsLast,
	"enable_nestloop=off enable_hashjoin=off",
	"enable_nestloop=off enable_mergejoin=off",
	"enable_seqscan=off",
	"enable_indexscan=off enable_bitmapscan=off",
	"enable_sort=off enable_material=off",
	"join_collapse_limit=1 from_collapse_limit=1",
	"cpu_operator_cost=0", // filters run as written, not cheapest first
	"plan_cache_mode=force_generic_plan",
}

func (p plan) statements() (sql string) {
	for setting := range strings.FieldsSeq(string(p)) {
		sql += "; SET LOCAL " + setting
	}
	return sql
}

// begin starts a transaction under p, and returns what rolls it back.
func (d *database) begin(p plan) (end func()) {
	d.must(d.conn.Exec(d.t.Context(), "BEGIN"+p.statements()).Close())
	return func() { d.must(d.conn.Exec(d.t.Context(), "ROLLBACK").Close()) }
}

func (d *database) askWith(p plan, call generate.Call) compare.Answer {
	defer d.begin(p)()
	return d.send(d.t.Context(), call).Answer
}

// succeededByLuck reports whether the rewrite failed for a value, and so does the original under some other plan.
// Such an error comes and goes with ANALYZE too, so it is none that the rewrite added.
func (d *database) succeededByLuck(original generate.Call, want, got answer) bool {
	const noTable = "0"
	lucky := want.Err == nil && isDataError(got.Answer) && slices.ContainsFunc(append([]string{noTable}, d.tableOIDs()...), func(large string) bool {
		return slices.ContainsFunc(otherPlans, func(p plan) bool { return d.askAsIfLarge(large, p, original).SQLState() == got.SQLState() })
	})
	count(&d.lucky, lucky)
	return lucky
}

func (d *database) tableOIDs() []string {
	list, err := d.text(d.t.Context(), "SELECT string_agg(oid::text, ' ') FROM pg_class WHERE relkind = 'r' AND relnamespace::regnamespace::text = $1", "public")
	d.must(err)
	return strings.Fields(list)
}

// askAsIfLarge changes only what ANALYZE has noted of a table. That swaps the sides of a join, which no setting does.
func (d *database) askAsIfLarge(tableOID string, p plan, call generate.Call) compare.Answer {
	defer d.begin(p)()
	inflate := "UPDATE pg_class SET relpages = 1, reltuples = 1000 WHERE oid = " + tableOID
	d.must(d.conn.Exec(d.t.Context(), "SET LOCAL ROLE NONE; "+inflate+"; SET LOCAL ROLE "+generate.Role).Close())
	return d.send(d.t.Context(), call).Answer
}
