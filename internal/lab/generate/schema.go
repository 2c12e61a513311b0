package generate

import (
	"fmt"
	"slices"
	"strings"

	"pgregory.net/rapid"
)

// Role is the role to query as. Row security does not bind a superuser.
const Role = "pg_read_all_data"

// Schema is some tables and views, with their rows.
type Schema struct {
	// Setup makes them in an empty database.
	Setup  string
	tables []*table
	// collated is true when some text has a collation of its own. It would then conflict with folded text.
	collated   bool
	icu        bool
	extensions []extension
	// screening is a view that hides the rows in which x is zero.
	screening *table
}

// Contents reads every row that a query can write to.
const Contents = `SELECT 'a', a::text FROM a UNION ALL SELECT 'b', b::text FROM b UNION ALL SELECT 'c', c::text FROM c
UNION ALL SELECT 'd', d::text FROM d UNION ALL SELECT 'sink', sink::text FROM sink UNION ALL SELECT 'slots', slots::text FROM slots`

// Defines reports whether a table or view has this name.
func (s *Schema) Defines(name string) bool {
	return slices.Contains([]string{"sink", "slots", "items", "owners"}, name) ||
		slices.ContainsFunc(s.tables, func(t *table) bool { return t.name == name })
}

// Every table has these columns, so that names collide: id or (id, k) is its key,
// p or (p, k) and q refer to other tables, u may be unique, and x, n, s, e and z are data.
type table struct {
	name    string
	columns []*column
	rows    []row
	// composite is true when the key is (id, k), and identified when id alone is unique and never NULL in the rows.
	composite, identified bool
	// referable is true when a foreign key may point at the key.
	referable, view bool
}

type column struct {
	name, typ string
	kind      kind
	notNull   bool
	// domain is shared by the columns that it makes sense to join.
	domain string
}

// row lacks the columns that are NULL.
type row map[string]string

func (t *table) column(name string) *column {
	return t.columns[slices.IndexFunc(t.columns, func(c *column) bool { return c.name == name })]
}

const prelude = `CREATE DOMAIN whole AS int;
CREATE TABLE sink (x bigint, s text);
CREATE TABLE slots (x bigint UNIQUE, s text);
INSERT INTO slots SELECT n, 'old' FROM generate_series(0, 4) n;
CREATE FUNCTION stop_cascade() RETURNS trigger LANGUAGE plpgsql
  AS $$ BEGIN RETURN CASE WHEN pg_trigger_depth() = 1 THEN coalesce(NEW, OLD) END; END $$;
-- Deferrable constraints are not checked in this mode, so rows can break them as they may within a transaction.
SET session_replication_role = replica;
`

// collate is the clause for text whose collation is deterministic, but not the default.
func (s *Schema) collate() string {
	if s.icu {
		return ` COLLATE "und-x-icu"`
	}
	return ` COLLATE "POSIX"`
}

// meets lists the other kinds with which k can be compared.
func (s *Schema) meets(k kind) []kind {
	return where(kinds[k].meets, func(other kind) bool { return !s.collated || k != folded && other != folded })
}

type schemaBuilder struct {
	dice
	Schema
	setup strings.Builder
	// deletions are run once the foreign keys act again.
	deletions []string
}

func (b *schemaBuilder) add(format string, args ...any) { fmt.Fprintf(&b.setup, format+";\n", args...) }

// Schemas generates schemas. Only a server with ICU can have folded text.
func Schemas(icu bool) *rapid.Generator[*Schema] {
	return rapid.Custom(func(t *rapid.T) *Schema {
		b := &schemaBuilder{dice: dice{t}, Schema: Schema{icu: icu}}
		b.collated = b.chance(40)
		if icu {
			b.add("CREATE COLLATION folded (provider = icu, locale = 'und-u-ks-level2', deterministic = false)")
		}
		b.setup.WriteString(prelude)
		b.extend()
		for _, name := range []string{"a", "b", "c", "d"} {
			b.table(name)
		}
		b.indexedColumns()
		b.view()
		b.screeningView()
		b.pagedTables()
		b.add("RESET session_replication_role")
		for _, deletion := range b.deletions {
			b.add("%s", deletion)
		}
		b.add("GRANT ALL ON ALL TABLES IN SCHEMA public TO %s", Role)
		if b.chance(60) {
			b.add("ANALYZE a, b, c, d, items, owners")
		}
		b.Setup = b.setup.String()
		return &b.Schema
	})
}

func (b *schemaBuilder) column(t *table, name string, k kind, notNull int) *column {
	if k == folded && !b.icu {
		k = text
	}
	c := &column{name, pick(b.dice, kinds[k].types), k, b.chance(notNull), t.name + "." + name}
	if k == text && b.collated && b.chance(40) {
		c.typ += b.collate()
	}
	t.columns = append(t.columns, c)
	return c
}

func (b *schemaBuilder) table(name string) {
	t := &table{name: name}
	b.tables = append(b.tables, t)
	key, unique := choose(b.dice, primaryKeys), choose(b.dice, uniqueColumns)
	t.composite, t.referable = key.composite, key.referable
	t.identified = key.holds && key.notNull && !key.composite
	id := b.column(t, "id", choose(b.dice, []weighted[kind]{{14, integer}, {2, numeric}, {2, text}, {1, folded}}), 0)
	id.notNull = key.notNull
	b.column(t, "k", integer, 70).domain = "k"
	t.column("k").notNull = t.column("k").notNull || key.composite
	parents := []*table{b.reference(t, "p"), b.reference(t, "q")}
	if key.partitioned {
		unique = noConstraint
	}
	b.column(t, "u", pick(b.dice, unique.kinds), 50)
	b.column(t, "x", integer, 30)
	b.column(t, "n", numeric, 30)
	b.column(t, "s", text, 30)
	b.column(t, "e", pick(b.dice, []kind{boolean, date, float, folded, padded, opaque}), 30)
	b.column(t, "z", pick(b.dice, []kind{graded, graded, graded, opaque}), 50)

	var columns []string
	for _, c := range t.columns {
		columns = append(columns, c.name+" "+c.typ+map[bool]string{true: " NOT NULL"}[c.notNull])
	}
	b.add("CREATE TABLE %s (%s)%s", name, list(columns), map[bool]string{true: " PARTITION BY HASH (id)"}[key.partitioned])
	b.declare(t, key.declaration)
	b.declare(t, unique.declaration)
	b.rows(t, key, unique)
	links := []foreignKey{b.refer(t, "p", parents[0], key), b.refer(t, "q", parents[1], key)}
	b.insert(t, key)
	for _, link := range links {
		b.declare(t, link.declaration)
	}
	if b.chance(30) {
		b.add("CREATE INDEX ON %s (%s)", name, b.oneOf("p", "x, id", "q"))
	}
	if b.chance(50) {
		b.add("CREATE INDEX ON %s (p, k, x, n, s)", name)
	}
	if b.chance(8) {
		b.declare(t, "ALTER TABLE @ ENABLE ROW LEVEL SECURITY; CREATE POLICY seen ON @ USING (x IS DISTINCT FROM 1)")
	}
}

func (b *schemaBuilder) declare(t *table, declaration string) {
	if declaration != "" {
		b.add("%s", fill(declaration, t.name))
	}
}

// reference adds a column for the key of an earlier table, or of t itself, and returns that table.
func (b *schemaBuilder) reference(t *table, name string) *table {
	parent := pick(b.dice, b.tables)
	if parent == t && len(b.tables) > 1 && b.chance(70) {
		parent = b.tables[0]
	}
	id := parent.column("id")
	c := b.column(t, name, id.kind, 50)
	c.domain = id.domain
	if b.chance(70) {
		c.typ = id.typ
	}
	return parent
}

func (b *schemaBuilder) view() {
	base := pick(b.dice, b.tables)
	v := &table{name: "v", columns: base.columns, composite: base.composite, view: true}
	b.tables = append(b.tables, v)
	b.add("CREATE %sVIEW v AS SELECT %s", b.maybe(20, "MATERIALIZED "), strings.ReplaceAll(b.oneOf(
		"* FROM @", "* FROM @ WHERE x > 0", "* FROM @ ORDER BY x", "* FROM @ UNION ALL SELECT * FROM @ WHERE k = 1",
		"r.* FROM @ l LEFT JOIN @ r ON r.x = l.k"), "@", base.name))
}

func (b *schemaBuilder) screeningView() {
	base := pick(b.dice, where(b.tables, func(t *table) bool { return !t.view }))
	b.screening = &table{name: "y", columns: base.columns, composite: base.composite, view: true}
	b.tables = append(b.tables, b.screening)
	const harmless = "(SELECT x FROM slots WHERE x <> 0)"
	b.add("CREATE VIEW y%s AS SELECT %s", b.maybe(15, " WITH (security_barrier)"), fill(b.oneOf(
		"l.* FROM @ l JOIN (VALUES (1), (2), (3), (5)) r (x) ON r.x = l.x", "* FROM @ WHERE x <> 0",
		"l.* FROM @ l JOIN slots r ON r.x = l.x AND r.x > 0", "* FROM @ WHERE x IN "+harmless,
		"* FROM @ WHERE x < 0 UNION ALL SELECT * FROM @ WHERE x IN "+harmless), base.name))
}
