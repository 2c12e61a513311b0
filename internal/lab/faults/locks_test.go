package faults

import (
	"context"
	"database/sql"
	"fmt"
	"testing"

	"github.com/pgflat/pgflat/internal/sandbox/compare"
)

const (
	lockTables = "LOCK tags, shelves, boxes, books, authors"
	waiting    = programs + " AND wait_event_type = 'Lock'"
)

// lock takes locks as a migration would, and holds them until release is called.
func (r *rig) lock(statement string) (release func()) {
	tx, err := r.admin.Begin()
	check(r, err)
	release = func() { _ = tx.Rollback() }
	r.Cleanup(release)
	check(r, compare.Exec(r.Context(), tx, statement).Err)
	r.faults.Add(1)
	return release
}

// withLockTimeout asks a new shape on a connection whose program is willing to wait so long.
func (r *rig) withLockTimeout(ctx context.Context, timeout string, turn int, call call) {
	r.holding(ctx, func(conn *sql.Conn) {
		r.run(ctx, conn, "SET lock_timeout = '"+timeout+"'")
		r.inOrOutOfTransaction(ctx, conn, turn, func(on compare.Querier) bool {
			answered, _ := r.ask(ctx, call, through(on))
			return answered
		})
		r.run(ctx, conn, "RESET lock_timeout")
	})
}

func TestMigrationLocksTheTables(t *testing.T) {
	forEach(t, []client{overPgx, overPq}, func(t *testing.T, via client) {
		r := newRig(t, newDatabase(t, ""), via, always+"0")
		r.rewrites(r.work)
		r.onlyTheProgramWaits()
		r.theProgramsTimeoutStands()
		r.rewrites(r.workOnNewShape)
	})
}

// onlyTheProgramWaits keeps the locks until every probe has given way, and the program's own statements wait.
// A probe that waited as the program does would do so for an hour, and add that to the program's own wait.
func (r *rig) onlyTheProgramWaits() {
	const gaveWay = "check interrupted"
	before := r.stats().PassedThrough[gaveWay]
	release := r.lock(lockTables)
	asked := make(chan struct{})
	go func() {
		defer close(asked)
		r.crowd(func(ctx context.Context, turn int) { r.withLockTimeout(ctx, "1h", turn, r.call(turn, newAlias())) }, nil)
	}()
	defer func() { release(); <-asked }()
	await(r, func() error {
		if err := expect("probes that gave way", int(r.stats().PassedThrough[gaveWay]-before), connections); err != nil {
			return err
		}
		return expect("statements that wait", r.count(waiting+" AND query LIKE 'SELECT sum(t.id)%'"), connections)
	})
}

// theProgramsTimeoutStands expects the very error that the program would get alone, in a transaction too.
func (r *rig) theProgramsTimeoutStands() {
	defer r.lock(lockTables)()
	tx, err := r.admin.Begin()
	check(r, err)
	check(r, compare.Exec(r.Context(), tx, "SET LOCAL lock_timeout = '5ms'").Err)
	timedOut := r.truth(tx, questions[0].text("sent"))
	check(r, tx.Rollback())
	if timedOut.SQLState() != "55P03" {
		r.Fatalf("without pgflat: %+v", timedOut)
	}
	r.crowd(func(ctx context.Context, turn int) {
		r.withLockTimeout(ctx, "5ms", turn, call{r.call(turn, newAlias()).text, timedOut})
	}, nil)
}

// VACUUM FULL locks each catalog in turn. The program's statements do not need this one, so they must not wait at all.
func TestMaintenanceLocksACatalog(t *testing.T) {
	forEach(t, []client{overPgx, overUncachedPgx, overPq}, func(t *testing.T, via client) {
		r := newRig(t, newDatabase(t, ""), via, always+"0")
		// First the connections are new, and then they have read the catalog before.
		for range 2 {
			release := r.lock("LOCK pg_catalog.pg_foreign_table")
			asked := make(chan struct{})
			go func() {
				defer close(asked)
				r.crowd(r.work, nil)
			}()
			r.awaitWithoutWaits(asked, release)
			r.passed("check interrupted")
			r.rewrites(r.work)
		}
	})
}

// awaitWithoutWaits holds a lock until all have been answered. It gives up on a statement that is clearly stuck.
func (r *rig) awaitWithoutWaits(asked <-chan struct{}, release func()) {
	const stuck = "SELECT count(*) FROM pg_locks WHERE clock_timestamp() - waitstart > '10s'"
	defer func() { release(); <-asked }()
	await(r, func() error {
		select {
		case <-asked:
			return nil
		default:
		}
		if n := r.count(stuck); n > 0 {
			r.Fatalf("%d of pgflat's statements wait for a lock that the program's do not need", n)
		}
		return fmt.Errorf("%d answers so far", r.answers.Load())
	})
}
