package generate

import (
	"fmt"
	"slices"
	"strings"
)

// constraint is a key or something that looks like one. In a declaration, @ is the table.
type constraint struct {
	declaration string
	// holds is false when the rows are free to repeat a value.
	holds, notNull, composite, referable, partitioned, inherited bool
	// kinds are those that the column u may have.
	kinds []kind
}

const partitions = `CREATE TABLE @_0 PARTITION OF @ FOR VALUES WITH (MODULUS 2, REMAINDER 0);
CREATE TABLE @_1 PARTITION OF @ FOR VALUES WITH (MODULUS 2, REMAINDER 1);
`

var primaryKeys = []weighted[constraint]{
	{22, constraint{declaration: "ALTER TABLE @ ADD PRIMARY KEY (id)", holds: true, notNull: true, referable: true}},
	{5, constraint{declaration: "ALTER TABLE @ ADD PRIMARY KEY (id, k)", holds: true, notNull: true, referable: true, composite: true}},
	{2, constraint{declaration: "CREATE UNIQUE INDEX ON @ (id) INCLUDE (x)", holds: true, notNull: true, referable: true}},
	{3, constraint{declaration: "ALTER TABLE @ ADD UNIQUE (id)", holds: true, referable: true}},
	{3, constraint{declaration: partitions + "ALTER TABLE @ ADD PRIMARY KEY (id)", holds: true, notNull: true, referable: true, partitioned: true}},
	// Until the partitions have theirs, this index is invalid.
	{1, constraint{declaration: partitions + "CREATE UNIQUE INDEX ON ONLY @ (id)", notNull: true, partitioned: true}},
	{1, constraint{declaration: "ALTER TABLE @ ADD PRIMARY KEY (id) DEFERRABLE INITIALLY DEFERRED", notNull: true}},
	{2, constraint{declaration: "ALTER TABLE @ ADD PRIMARY KEY (id); CREATE TABLE @_child () INHERITS (@)", notNull: true, inherited: true}},
	{2, constraint{}},
}

var (
	keyKinds     = []kind{integer, integer, text, numeric, folded}
	noConstraint = constraint{kinds: keyKinds}
)

var uniqueColumns = []weighted[constraint]{
	{10, constraint{declaration: "ALTER TABLE @ ADD UNIQUE (u)", holds: true, kinds: keyKinds}},
	{2, constraint{declaration: "CREATE UNIQUE INDEX ON @ (u) WHERE x > 9", kinds: keyKinds}},
	{2, constraint{declaration: "CREATE UNIQUE INDEX ON @ (u, nullif(k, k))", kinds: keyKinds}},
	{1, constraint{declaration: "ALTER TABLE @ ADD UNIQUE (u) DEFERRABLE", kinds: keyKinds}},
	{2, constraint{declaration: `CREATE UNIQUE INDEX ON @ (u COLLATE "C")`, holds: true, composite: true, kinds: []kind{folded}}},
	{1, noConstraint},
}

type foreignKey struct {
	declaration string
	holds       bool
}

// In these, %s is the foreign key.
var foreignKeys = []weighted[foreignKey]{
	{14, foreignKey{"ALTER TABLE @ ADD %s", true}},
	{2, foreignKey{"ALTER TABLE @ ADD %s NOT VALID", false}},
	{2, foreignKey{}},
	{1, foreignKey{"ALTER TABLE @ ADD %s DEFERRABLE", true}},
	{1, foreignKey{"ALTER TABLE @ ADD %s; ALTER TABLE @ DISABLE TRIGGER ALL", true}},
}

// refer fills in a referring column, with orphans unless a constraint forbids them, and returns what to declare once the rows are in.
func (b *schemaBuilder) refer(t *table, name string, parent *table, own constraint) foreignKey {
	key, c := choose(b.dice, foreignKeys), t.column(name)
	candidates := where(parent.rows, func(r row) bool {
		_, present := r["id"]
		return present
	})
	if !parent.referable || len(candidates) == 0 && c.notNull || own.partitioned && !key.holds || own.inherited ||
		parent.composite && (name != "p" || t.composite) || c.typ != parent.column("id").typ && c.kind == text {
		key = foreignKey{}
	}
	for _, r := range t.rows {
		delete(r, name)
		switch {
		case !c.notNull && (len(candidates) == 0 || b.chance(20)):
		case !key.holds && (len(candidates) == 0 || b.chance(25)):
			r[name] = pick(b.dice, kinds[c.kind].values)
		default:
			target := pick(b.dice, candidates)
			r[name] = pick(b.dice, where(kinds[c.kind].values, func(v string) bool { return c.kind.canonical(v) == c.kind.canonical(target["id"]) }))
			if _, present := r["k"]; present && parent.composite && key.holds {
				r["k"] = target["k"]
			}
		}
	}
	if key.declaration == "" {
		return key
	}
	second := map[bool]string{true: ", k"}[parent.composite]
	action, trigger := b.onDelete(t, c, parent)
	key.declaration = fmt.Sprintf(key.declaration,
		fmt.Sprintf("FOREIGN KEY (%s%s) REFERENCES %s (id%s) ON DELETE %s", name, second, parent.name, second, action)) + trigger
	if strings.Contains(key.declaration, "DEFERRABLE") || strings.Contains(key.declaration, "DISABLE") {
		key.declaration += fmt.Sprintf("; UPDATE @ SET %s = '%s' WHERE x = 2", name, pick(b.dice, kinds[c.kind].values))
	}
	return key
}

// onDelete returns a foreign key's action. Now and then it adds a trigger that stops it, and deletes a parent to leave orphans.
func (b *schemaBuilder) onDelete(t *table, c *column, parent *table) (action, trigger string) {
	children := where(t.rows, func(r row) bool { return r[c.name] != "" })
	if len(children) == 0 || !b.chance(20) {
		return "CASCADE", ""
	}
	b.deletions = append(b.deletions, fmt.Sprintf("DELETE FROM %s WHERE id = '%s'", parent.name, pick(b.dice, children)[c.name]))
	action, event := "CASCADE", "DELETE"
	if b.chance(30) && !c.notNull {
		action, event = "SET NULL", "UPDATE"
	}
	return action, fmt.Sprintf("; CREATE TRIGGER keep_%s BEFORE %s ON @ FOR EACH ROW EXECUTE FUNCTION stop_cascade()", c.name, event)
}

func (b *schemaBuilder) rows(t *table, key, unique constraint) {
	for tries := choose(b.dice, []weighted[int]{{1, 0}, {1, 1}, {4, 6}, {10, 9}, {8, 14}}); tries > 0 && len(t.rows) < 8; tries-- {
		r := row{}
		for _, c := range t.columns {
			if values := kinds[c.kind].values; c.notNull || !b.chance(22) {
				r[c.name] = pick(b.dice, values[:map[bool]int{false: len(values), true: 3}[c.name == "k"]])
			}
		}
		if !slices.ContainsFunc(t.rows, func(other row) bool {
			sameKey := agree(t.column("id"), r, other) && (!key.composite || r["k"] == other["k"])
			// An index under another collation tells apart what = does not.
			sameU := agree(t.column("u"), r, other) && (!unique.composite || r["u"] == other["u"])
			return (key.holds || key.inherited) && sameKey || unique.holds && sameU
		}) {
			t.rows = append(t.rows, r)
		}
	}
}

func agree(c *column, a, b row) bool {
	left, hasLeft := a[c.name]
	right, hasRight := b[c.name]
	return hasLeft && hasRight && c.kind.canonical(left) == c.kind.canonical(right)
}

func (b *schemaBuilder) insert(t *table, key constraint) {
	var tuples []string
	for _, r := range t.rows {
		var values []string
		for _, c := range t.columns {
			if value, present := r[c.name]; present {
				values = append(values, "'"+value+"'")
			} else {
				values = append(values, "NULL")
			}
		}
		tuples = append(tuples, "("+strings.Join(values, ", ")+")")
	}
	if len(tuples) == 0 {
		return
	}
	b.add("INSERT INTO %s VALUES\n  %s", t.name, strings.Join(tuples, ",\n  "))
	if key.inherited {
		b.declare(t, "INSERT INTO @_child SELECT * FROM @ LIMIT 3; UPDATE @_child SET x = 4")
	}
}
