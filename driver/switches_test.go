package driver_test

import (
	"strings"
	"testing"

	pgflat "github.com/pgflat/pgflat/driver"
	"github.com/pgflat/pgflat/internal/lab/pgtest"
)

func TestEnvironmentCapsEveryPool(t *testing.T) {
	for _, c := range []struct{ ceiling, mode, reason string }{
		{"off", "on", ""}, {"OFF", "verify", ""}, {"observe", "on", "observe mode"}, {"observe", "verify", "observe mode"}, {"observe", "off", ""}, {"on", "off", ""},
	} {
		t.Setenv("PGFLAT", c.ceiling)
		f := newFixture(t, "pgflat="+c.mode)
		f.asWritten(f.db, authors)
		if stats := f.stats(); c.reason == "" && stats.Calls > 0 || c.reason != "" && stats.PassedThrough[c.reason] != 1 {
			t.Errorf("%+v: %v", c, stats.PassedThrough)
		}
		if c.ceiling != "on" {
			check(t, pgflat.SetMode(t.Context(), f.db, "on"))
			conn := f.conn()
			check(t, pgflat.SetEnabled(conn, true))
			f.asWritten(conn, authors)
		}
	}
	t.Setenv("PGFLAT", "of")
	if _, err := pgflat.Open(""); err == nil || !strings.Contains(err.Error(), "PGFLAT") {
		t.Errorf("a misspelt value: %v", err)
	}
}

func TestLivePoolChangesItsMode(t *testing.T) {
	f := newFixture(t, always)
	tx := f.begin(f.db, nil) // the pool's only connection
	f.rewritten(tx, tags)
	check(t, pgflat.SetMode(t.Context(), f.db, "off"))
	f.runsAlone(func() { f.asWritten(tx, tags) })
	f.exec(tx, "CREATE TEMP TABLE tags AS SELECT 1 AS id, 'a' AS name FROM generate_series(1, 2)")
	check(t, pgflat.SetMode(t.Context(), f.db, "on"))
	f.returns(1, tx, tags)
	f.rewritten(tx, authors)
	if err := pgflat.SetMode(t.Context(), f.db, "loud"); err == nil || !strings.Contains(err.Error(), "observe") {
		t.Errorf("an unknown mode: %v", err)
	}
	if err := pgflat.SetMode(t.Context(), pgtest.Open(t, "pgx", f.dsn), "off"); err == nil {
		t.Error("a pool of another driver was taken for ours")
	}
}

func TestOneShapeIsTurnedOff(t *testing.T) {
	f := newFixture(t, always+" pgflat_params=on")
	f.rewritten(f.db, authors+" WHERE id > 1")
	id := f.stats().Shapes[0].ID
	check(t, pgflat.SetShapeEnabled(t.Context(), f.db, id, false))
	f.asWritten(f.db, authors+" WHERE id > 2")
	f.rewritten(f.db, tags)
	f.passed("shape turned off", 1)
	check(t, pgflat.SetShapeEnabled(t.Context(), f.db, id, true))
	f.rewritten(f.db, authors+" WHERE id > 2")
	if err := pgflat.SetShapeEnabled(t.Context(), f.db, "SELECT 1", false); err == nil {
		t.Error("a text was taken for an id")
	}
}

func TestUntestedVersionGetsOnlyRewritesOnNames(t *testing.T) {
	const layered = "SELECT t.id FROM (SELECT id, name FROM tags) t"
	const newer = `ALTER FUNCTION pg_catalog.version() RENAME TO true_version;
CREATE FUNCTION pg_catalog.version() RETURNS text LANGUAGE sql AS $$ SELECT 'PostgreSQL 19.1 on x86_64, compiled by gcc' $$;`
	f := newDatabase(t, library+newer)
	f.open(always)
	f.asWritten(f.db, tags)
	if f.same(f.db, layered); f.lastRun() == layered {
		t.Error("a rewrite on names alone was held back")
	}
	f.open(always + " pgflat_untested=on")
	f.rewritten(f.db, tags)
}
