package driver_test

import (
	"database/sql"
	"reflect"
	"strings"
	"testing"

	"github.com/pgflat/pgflat/internal/sandbox/compare"
)

// The tests read as pg_monitor, a role that every server has. The view belongs to another such role.
const (
	shelfView = `CREATE SCHEMA stock; CREATE TABLE stock.shelves (id int PRIMARY KEY, label text);
INSERT INTO stock.shelves VALUES (1, 'a'), (2, 'b'), (3, 'b');
CREATE VIEW labelled AS SELECT DISTINCT id, label FROM stock.shelves WHERE id < 9;
CREATE VIEW outermost AS SELECT * FROM labelled;
ALTER VIEW labelled OWNER TO pg_signal_backend;
GRANT USAGE ON SCHEMA stock TO pg_monitor;
GRANT SELECT ON stock.shelves TO pg_monitor, pg_signal_backend;
GRANT SELECT ON labelled, outermost TO pg_monitor;`
	throughViews = "SELECT id, label FROM outermost WHERE id > 1 ORDER BY id"
)

var viewChanges = []struct{ name, change string }{
	{"replaced", "CREATE OR REPLACE VIEW labelled AS SELECT DISTINCT id, label FROM stock.shelves WHERE id < 3"},
	{"outer replaced", "CREATE OR REPLACE VIEW outermost AS SELECT * FROM labelled WHERE id = 3"},
	{"view revoked", "REVOKE SELECT ON outermost FROM pg_monitor"},
	{"table revoked", "REVOKE SELECT ON stock.shelves FROM pg_monitor"},
	{"schema revoked", "REVOKE USAGE ON SCHEMA stock FROM pg_monitor"},
	{"owner revoked", "REVOKE SELECT ON stock.shelves FROM pg_signal_backend"},
	{"row security", "ALTER TABLE stock.shelves ENABLE ROW LEVEL SECURITY; CREATE POLICY own ON stock.shelves TO pg_signal_backend USING (id < 3)"},
	{"barrier", "ALTER VIEW labelled SET (security_barrier = on)"},
	{"table renamed", "ALTER TABLE stock.shelves RENAME TO racks"},
	{"columns swapped", "ALTER TABLE stock.shelves RENAME label TO old; ALTER TABLE stock.shelves ADD label text"},
	{"key dropped", "ALTER TABLE stock.shelves DROP CONSTRAINT shelves_pkey; INSERT INTO stock.shelves VALUES (2, 'b')"},
}

func TestFirstCallAfterAChangeToAViewIsRight(t *testing.T) {
	for _, c := range viewChanges {
		t.Run(c.name, func(t *testing.T) {
			forEachDriver(t, always, func(f *fixture) {
				f.exec(f.bare, shelfView)
				f.db.SetMaxOpenConns(2)
				idle, busy, plain := f.conn(), f.conn(), f.plainConn()
				f.exec(plain, "SET ROLE pg_monitor")
				for _, conn := range []*sql.Conn{idle, busy} {
					f.exec(conn, "SET ROLE pg_monitor")
					if f.agree(plain, conn); !strings.Contains(f.lastRun(), "stock.shelves") || strings.Contains(f.lastRun(), "DISTINCT") {
						f.Fatalf("sent %q, which does not look into the views", f.lastRun())
					}
				}
				f.exec(busy, "BEGIN")
				f.exec(f.bare, c.change)
				f.agree(plain, busy)
				f.exec(busy, "ROLLBACK")
				f.agree(plain, idle)
			})
		})
	}
}

func (f *fixture) plainConn() *sql.Conn {
	conn, err := f.bare.Conn(f.Context())
	check(f, err)
	f.Cleanup(func() { _ = conn.Close() })
	return conn
}

// agree checks that two sessions get the same rows, or the same error, through the views.
func (f *fixture) agree(plain, flat *sql.Conn) {
	f.Helper()
	want := compare.Query(f.Context(), plain, throughViews)
	if got := compare.Query(f.Context(), flat, throughViews); got.SQLState() != want.SQLState() || !reflect.DeepEqual(got.Rows, want.Rows) {
		f.Errorf("got %+v, want %+v", got, want)
	}
}

func TestExpandingAViewIsNoReasonToRewrite(t *testing.T) {
	const query = "SELECT name FROM named WHERE id > 1 ORDER BY id"
	f := newFixture(t, always)
	f.exec(f.bare, "CREATE VIEW named AS SELECT id, name, upper(name) FROM authors")
	if f.same(f.db, query); f.lastRun() != query {
		t.Errorf("sent %q", f.lastRun())
	}
}
