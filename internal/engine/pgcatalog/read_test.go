package pgcatalog_test

import (
	"context"
	"reflect"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/pgflat/pgflat/catalog"
	"github.com/pgflat/pgflat/internal/engine/pgcatalog"
	"github.com/pgflat/pgflat/internal/lab/pgtest"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

type session struct {
	t    *testing.T
	conn *pgx.Conn
}

func connect(t *testing.T, dsn string) session {
	t.Helper()
	conn, err := pgx.Connect(t.Context(), dsn)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close(context.Background()) })
	return session{t, conn}
}

func (s session) exec(sql string) {
	s.t.Helper()
	if _, err := s.conn.Exec(s.t.Context(), sql); err != nil {
		s.t.Fatal(err)
	}
}

func (s session) query(ctx context.Context, sql, arg string) (answer string, err error) {
	err = s.conn.QueryRow(ctx, sql, arg).Scan(&answer)
	return answer, err
}

var names = pgcatalog.Names{
	Relations: []catalog.Name{{Name: "parent"}, {Name: "t"}},
	Functions: []catalog.Name{{Name: "count"}, {Name: "f"}, {Name: "jsonb_each"}, {Name: "random"}},
	Operators: []catalog.Name{{Name: "="}},
}

func (s session) read() *pgcatalog.Facts {
	s.t.Helper()
	facts, err := pgcatalog.Read(s.t.Context(), s.query, names)
	if err != nil {
		s.t.Fatal(err)
	}
	return facts
}

func (s session) stampOf(facts *pgcatalog.Facts) *pgcatalog.Stamp {
	s.t.Helper()
	stamp, err := pgcatalog.ParseStamp(facts.Stamp)
	if err != nil {
		s.t.Fatal(err)
	}
	return stamp
}

// stands reports whether a recheck finds the session and the catalog as they were when facts were read.
func (s session) stands(facts *pgcatalog.Facts) bool {
	s.t.Helper()
	stamp := s.stampOf(facts)
	asked := stamp.Recheck(names)
	answer, err := s.query(s.t.Context(), asked.SQL, asked.Arg)
	if err != nil {
		s.t.Fatal(err)
	}
	session, found, err := asked.Answered(answer)
	if err != nil {
		s.t.Fatal(err)
	}
	return found == asked && session.Identity == stamp.Identity
}

func (s session) changing() bool { return s.stampOf(s.read()).Changing() }

func table(facts *pgcatalog.Facts) *catalog.Table { return facts.Table(catalog.Name{Name: "t"}) }

type summary struct{ keys, foreignKeys, notNull int }

func summarize(t *catalog.Table) summary {
	s := summary{keys: len(t.Unique), foreignKeys: len(t.ForeignKeys)}
	for _, c := range t.Columns {
		if c.NotNull {
			s.notNull++
		}
	}
	return s
}

func trigger(when string) string {
	return `CREATE FUNCTION keep() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NULL; END';
		CREATE TRIGGER keep ` + when + ` FOR EACH ROW EXECUTE FUNCTION keep()`
}

func TestOnlyGuaranteesAreFacts(t *testing.T) {
	s := connect(t, pgtest.Database(t, `CREATE TABLE parent (id int PRIMARY KEY)`))
	var version int
	if err := s.conn.QueryRow(t.Context(), `SELECT current_setting('server_version_num')::int / 10000`).Scan(&version); err != nil {
		t.Fatal(err)
	}
	const partitioned = `CREATE TABLE t (a int PRIMARY KEY REFERENCES parent) PARTITION BY HASH (a);
		CREATE TABLE part PARTITION OF t FOR VALUES WITH (MODULUS 1, REMAINDER 0);`
	const twoLevels = `CREATE TABLE t (a int REFERENCES parent) PARTITION BY LIST (a);
		CREATE TABLE middle PARTITION OF t DEFAULT PARTITION BY LIST (a);`
	const partitionedParent = `DROP TABLE parent; CREATE TABLE parent (id int PRIMARY KEY) PARTITION BY LIST (id);
		CREATE TABLE part PARTITION OF parent DEFAULT; CREATE TABLE t (a int REFERENCES parent);`
	for _, c := range []struct {
		since int
		ddl   string
		want  summary
	}{
		{14, `CREATE TABLE t (a int PRIMARY KEY REFERENCES parent, b text UNIQUE)`, summary{2, 1, 1}},
		{14, `CREATE TABLE t (a int PRIMARY KEY DEFERRABLE REFERENCES parent DEFERRABLE)`, summary{0, 0, 1}},
		{14, `CREATE TABLE t (a int); ALTER TABLE t ADD FOREIGN KEY (a) REFERENCES parent NOT VALID`, summary{}},
		{14, `CREATE TABLE t (a int REFERENCES parent); ALTER TABLE parent DISABLE TRIGGER ALL`, summary{}},
		{14, `CREATE TABLE t (a int REFERENCES parent); SET LOCAL session_replication_role = replica`, summary{}},
		{14, `CREATE TABLE t (a int); CREATE UNIQUE INDEX ON t (a) WHERE a > 0; CREATE UNIQUE INDEX ON t (abs(a))`, summary{}},
		{14, `CREATE TABLE t (a text); CREATE UNIQUE INDEX ON t (a COLLATE "C"); CREATE UNIQUE INDEX ON t (a bpchar_pattern_ops)`, summary{}},
		{14, `CREATE TABLE t (a int PRIMARY KEY REFERENCES parent); CREATE TABLE child () INHERITS (t)`, summary{}},
		{14, `CREATE TABLE t (a int REFERENCES parent ON DELETE CASCADE);` + trigger("BEFORE DELETE ON t"), summary{}},
		{14, `CREATE TABLE t (a int REFERENCES parent ON DELETE SET NULL);` + trigger("BEFORE UPDATE ON t"), summary{}},
		{14, `CREATE TABLE t (a int REFERENCES parent ON UPDATE CASCADE);` + trigger("BEFORE UPDATE ON t"), summary{}},
		{14, `CREATE TABLE t (a int REFERENCES parent ON DELETE CASCADE); CREATE RULE r AS ON DELETE TO t DO INSTEAD NOTHING`, summary{}},
		{14, `CREATE TABLE t (a int REFERENCES parent ON DELETE CASCADE);` + trigger("BEFORE UPDATE ON t"), summary{0, 1, 0}},
		{14, `CREATE TABLE t (a int REFERENCES parent ON DELETE CASCADE);` + trigger("AFTER DELETE ON t"), summary{0, 1, 0}},
		{14, `CREATE TABLE t (a int REFERENCES parent);` + trigger("BEFORE DELETE OR UPDATE ON t"), summary{0, 1, 0}},
		{14, `CREATE TABLE t (a int REFERENCES parent ON DELETE CASCADE) PARTITION BY LIST (a);
			CREATE TABLE middle PARTITION OF t DEFAULT PARTITION BY LIST (a); CREATE TABLE part PARTITION OF middle DEFAULT;` +
			trigger("BEFORE DELETE ON part"), summary{}},
		{14, partitioned, summary{1, 1, 1}},
		{14, partitioned + `ALTER TABLE part DISABLE TRIGGER ALL`, summary{1, 0, 1}},
		{14, partitioned + `CREATE TABLE other (a int REFERENCES parent) PARTITION BY LIST (a);
			CREATE TABLE others PARTITION OF other DEFAULT; ALTER TABLE others DISABLE TRIGGER ALL`, summary{1, 1, 1}},
		{14, twoLevels + `CREATE TABLE part PARTITION OF middle DEFAULT`, summary{0, 1, 0}},
		{14, twoLevels + `CREATE TABLE part (a int); ALTER TABLE middle ATTACH PARTITION part DEFAULT;
			ALTER TABLE part DISABLE TRIGGER ALL`, summary{}},
		{14, twoLevels + `CREATE TABLE low PARTITION OF middle DEFAULT PARTITION BY LIST (a);
			CREATE TABLE part PARTITION OF low DEFAULT; ALTER TABLE part DISABLE TRIGGER ALL`, summary{}},
		{14, partitionedParent, summary{0, 1, 0}},
		{14, partitionedParent + `ALTER TABLE part DISABLE TRIGGER ALL`, summary{}},
		{14, `CREATE TABLE whole (a int REFERENCES parent) PARTITION BY LIST (a); CREATE TABLE t PARTITION OF whole DEFAULT;
			ALTER TABLE parent DISABLE TRIGGER ALL`, summary{}},
		{14, `CREATE TABLE whole (id int PRIMARY KEY) PARTITION BY RANGE (id); DROP TABLE parent;
			CREATE TABLE parent PARTITION OF whole FOR VALUES FROM (0) TO (9); CREATE TABLE t (a int REFERENCES whole)`, summary{}},
		{14, `CREATE FOREIGN DATA WRAPPER w; CREATE SERVER s FOREIGN DATA WRAPPER w; CREATE FOREIGN TABLE t (a int NOT NULL) SERVER s`, summary{}},
		{14, `CREATE FOREIGN DATA WRAPPER w; CREATE SERVER s FOREIGN DATA WRAPPER w;
			CREATE TABLE t (a int NOT NULL) PARTITION BY LIST (a); CREATE FOREIGN TABLE part PARTITION OF t DEFAULT SERVER s`, summary{}},
		{18, `CREATE TABLE t (a int REFERENCES parent NOT ENFORCED)`, summary{}},
		{18, `CREATE TABLE t (a int); ALTER TABLE t ADD NOT NULL a NOT VALID`, summary{}},
		{18, `CREATE TABLE t (a int4range, b daterange, PRIMARY KEY (a, b WITHOUT OVERLAPS))`, summary{0, 0, 2}},
		{18, `CREATE TABLE t (a int, b int NOT NULL GENERATED ALWAYS AS (a + 1) VIRTUAL)`, summary{}},
	} {
		if version < c.since {
			continue
		}
		s.exec("BEGIN; " + c.ddl)
		if got := summarize(table(s.read())); got != c.want {
			t.Errorf("%s\ngot %+v, want %+v", c.ddl, got, c.want)
		}
		s.exec("ROLLBACK")
	}
}

const schema = `CREATE TABLE parent (id int PRIMARY KEY);
CREATE TABLE t (a int NOT NULL REFERENCES parent, b int, c int, CONSTRAINT pair UNIQUE (b, a) INCLUDE (c));
CREATE FUNCTION f() RETURNS int STABLE LANGUAGE sql AS 'SELECT 1'`

func TestEveryChangeOfFactsChangesTheStamp(t *testing.T) {
	s := connect(t, pgtest.Database(t, schema))
	before := s.read()
	first := before.Digest()
	if got := table(before).Unique; !reflect.DeepEqual(got, [][]string{{"b", "a"}}) {
		t.Fatalf("keys = %v", got)
	}
	for _, change := range []string{
		`ALTER TABLE t DROP CONSTRAINT pair`, `ALTER TABLE t DROP CONSTRAINT t_a_fkey`, `ALTER TABLE t ALTER a DROP NOT NULL`,
		`ALTER TABLE t ADD d int`, `ALTER TABLE t RENAME b TO e`, `ALTER TABLE parent DISABLE TRIGGER ALL`,
		`ALTER TABLE parent ENABLE ROW LEVEL SECURITY`, `CREATE TABLE child () INHERITS (t)`, `CREATE TEMP TABLE t ()`,
		`ALTER FUNCTION f VOLATILE`, `SET LOCAL search_path = ''`, `SET LOCAL ROLE pg_monitor`,
		`CREATE FUNCTION eq(int, text) RETURNS bool LANGUAGE sql AS 'SELECT true'; CREATE OPERATOR = (leftarg = int, rightarg = text, function = eq)`,
	} {
		s.exec("BEGIN; " + change)
		if s.stands(before) || s.read().Digest() == before.Digest() {
			t.Errorf("%s went unnoticed", change)
		}
		s.exec("ROLLBACK")
		if before = s.read(); before.Digest() != first || s.changing() || !s.stands(before) {
			t.Errorf("the facts did not come back after %s was undone", change)
		}
	}
	s.exec(`INSERT INTO parent SELECT generate_series(1, 100); ANALYZE parent`)
	if after := s.read(); s.stands(before) || after.Digest() != before.Digest() || after.Sizes()[0] != 100 {
		t.Errorf("growth must change the stamp and the sizes alone: %v", after.Sizes())
	}
}

func TestARecheckSeesRareParts(t *testing.T) {
	s := connect(t, pgtest.Database(t, `CREATE TABLE "odd ""\, name" (a int PRIMARY KEY)`))
	const partitioned = `CREATE TABLE t (a int) PARTITION BY LIST (a); CREATE TABLE one PARTITION OF t FOR VALUES IN (1)`
	const view = `CREATE VIEW t AS TABLE "odd ""\, name"`
	for _, c := range []struct{ before, change string }{
		{`SELECT`, `CREATE TABLE t ()`},
		{partitioned, `CREATE TABLE two PARTITION OF t FOR VALUES IN (2)`},
		{partitioned, trigger("BEFORE DELETE ON one")},
		{view, `CREATE OR REPLACE VIEW t AS SELECT a + 1 AS a FROM "odd ""\, name"`},
		{view, `ALTER TABLE "odd ""\, name" ADD UNIQUE (a)`},
		{`CREATE TABLE t (a int)`, `CREATE RULE idle AS ON DELETE TO t DO INSTEAD NOTHING`},
		{`CREATE TABLE t (a int)`, `CREATE INDEX ON t (a)`},
	} {
		s.exec("BEGIN; " + c.before)
		before := s.read()
		if !s.stands(before) {
			t.Errorf("%s: a change was seen where there is none", c.before)
		}
		if s.exec(c.change); s.stands(before) {
			t.Errorf("%s went unnoticed", c.change)
		}
		s.exec("ROLLBACK")
	}
}

func TestAnOldSnapshotYieldsNoDroppedKey(t *testing.T) {
	dsn := pgtest.Database(t, schema)
	s := connect(t, dsn)
	s.exec(`BEGIN ISOLATION LEVEL REPEATABLE READ`)
	before := s.read()
	connect(t, dsn).exec(`ALTER TABLE t DROP CONSTRAINT pair`)
	if table(before) == nil || s.stands(before) || !s.changing() {
		t.Error("the stamp must tell that the key has been dropped")
	}
}

func TestFunctions(t *testing.T) {
	facts := connect(t, pgtest.Database(t, schema)).read()
	for name, want := range map[string]pgcatalog.Function{
		"count":      {Aggregate: true, Builtin: true, Columns: []string{""}},
		"f":          {Columns: []string{""}},
		"jsonb_each": {ReturnsSet: true, Builtin: true, Columns: []string{"key", "value"}},
		"random":     {Volatile: true, Builtin: true, Strict: true, Columns: []string{""}},
		"unasked":    {Volatile: true},
	} {
		if got := facts.Function(catalog.Name{Name: name}); !reflect.DeepEqual(got, want) {
			t.Errorf("%s = %+v, want %+v", name, got, want)
		}
	}
}

func TestDeclaredFactsExtendACopy(t *testing.T) {
	facts := connect(t, pgtest.Database(t, schema)).read()
	extended := facts.With(catalog.Declared{
		Keys: []catalog.DeclaredKey{
			{Table: catalog.Name{Name: "t"}, Columns: []string{"c"}},
			{Table: catalog.Name{Name: "t"}, Columns: []string{"missing"}},
			{Table: catalog.Name{Schema: "other", Name: "t"}, Columns: []string{"b"}},
		},
		ForeignKeys: []catalog.DeclaredForeignKey{
			{Table: catalog.Name{Name: "t"}, Columns: []string{"b"}, Parent: catalog.Name{Name: "parent"}, ParentColumns: []string{"id"}},
		},
	})
	if got := summarize(table(extended)); got != (summary{2, 2, 2}) || extended.Digest() == facts.Digest() {
		t.Errorf("extended = %+v", got)
	}
	if got := summarize(table(facts)); got != (summary{1, 1, 1}) {
		t.Errorf("the original changed: %+v", got)
	}
}
