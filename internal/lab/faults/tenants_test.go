package faults

import (
	"context"
	"database/sql"
	"fmt"
	"testing"

	"github.com/pgflat/pgflat/internal/sandbox/compare"
)

// The same names mean other tables in each schema. Those in loose have no constraints,
// row security hides an author from the role fenced, and the role barred may read no author.
var tenantSchemas = `
CREATE SCHEMA keyed; CREATE SCHEMA loose; GRANT USAGE ON SCHEMA keyed, loose TO PUBLIC;
SET search_path = keyed;` + tables + `
INSERT INTO tags VALUES (10, 'k'); INSERT INTO shelves VALUES (10); INSERT INTO books VALUES (10, 2);
GRANT SELECT ON tags, shelves, boxes, books TO barred;
SET search_path = loose;` + tables + spoilAll() + `;
INSERT INTO tags VALUES (20, 'l'); INSERT INTO books VALUES (20, 2);
CREATE SCHEMA fenced; GRANT USAGE ON SCHEMA fenced TO PUBLIC;
SET search_path = fenced;` + tables + `
ALTER TABLE authors ENABLE ROW LEVEL SECURITY;
CREATE POLICY own ON authors USING (id = 1 OR current_user <> 'fenced');`

type tenant struct{ role, path string }

var tenants = []tenant{
	{"keyed", `"$user"`},
	{"loose", `"$user"`},
	{"fenced", `"$user"`},
	{"keyed", "fenced"},
	{"keyed", "loose"},
	{"keyed", "public"},
	{"barred", "keyed"},
}

func (t tenant) set(scope string) []string {
	return []string{fmt.Sprintf("SET %s ROLE %s", scope, t.role), fmt.Sprintf("SET %s search_path = %s", scope, t.path)}
}

func TestTenantsShareAPool(t *testing.T) {
	forEach(t, []client{overPgx, overPq}, func(t *testing.T, via client) {
		r := newRig(t, newDatabase(t, tenantSchemas), via, always+"1h")
		// A tenant's facts that outlived its turn would now be false of the pool's own tables.
		r.exec(spoilAll())
		wants := r.tenantTruths()
		for range 2 {
			r.rewrites(func(ctx context.Context, _ int) {
				// The numbers of tenants, questions and ways share no factor, so all meet.
				turn := int(r.faults.Add(1))
				question := turn % len(questions)
				call := call{questions[question].text("sent"), wants[turn%len(tenants)][question]}
				r.askAs(ctx, tenants[turn%len(tenants)], turn, call)
			})
		}
	})
}

// tenantTruths returns the right answers, by tenant and question.
func (r *rig) tenantTruths() [][]compare.Answer {
	wants := make([][]compare.Answer, len(tenants))
	for i, tenant := range tenants {
		for _, q := range questions {
			tx, err := r.admin.Begin()
			check(r, err)
			for _, statement := range tenant.set("LOCAL") {
				check(r, compare.Exec(r.Context(), tx, statement).Err)
			}
			wants[i] = append(wants[i], r.truth(tx, q.text("sent")))
			check(r, tx.Rollback())
		}
	}
	return wants
}

// askAs enters a tenant in one of four ways, asks, leaves, and asks again as the pool's own role.
func (r *rig) askAs(ctx context.Context, t tenant, turn int, call call) {
	const configure = "SELECT set_config('role', $1, $3), set_config('search_path', $2, $3)"
	r.holding(ctx, func(conn *sql.Conn) {
		runAll := func(on compare.Querier, statements ...string) {
			for _, statement := range statements {
				r.run(ctx, on, statement)
			}
		}
		switch turn % 4 {
		case 0:
			runAll(conn, t.set("SESSION")...)
			r.askTwice(ctx, call, through(conn))
			runAll(conn, "RESET ROLE", "RESET search_path")
		case 1:
			r.run(ctx, conn, configure, t.role, t.path, false)
			r.askTwice(ctx, call, through(conn))
			runAll(conn, "RESET ROLE; RESET ALL")
		case 2:
			r.transact(ctx, conn, sql.LevelReadCommitted, func(tx *sql.Tx) bool {
				runAll(tx, t.set("LOCAL")...)
				return r.askPrepared(ctx, call, tx, r.prepared[turn%len(questions)])
			})
		case 3:
			r.transact(ctx, conn, sql.LevelRepeatableRead, func(tx *sql.Tx) bool {
				return r.run(ctx, tx, configure, t.role, t.path, true) && r.askTwice(ctx, call, through(tx))
			})
		}
		r.ask(ctx, r.call(turn, "sent"), through(conn))
	})
}
