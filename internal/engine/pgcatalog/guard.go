package pgcatalog

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/pgflat/pgflat/catalog"
)

// Reliance says which facts a rewrite rests on. Each includes those before it.
type Reliance uint8

// The reliances.
const (
	OnNames       Reliance = iota // the names and types of columns and routines alone
	OnTables                      // keys, NOT NULL, and what a view is
	OnForeignKeys                 // foreign keys too
)

// Limited returns the facts that a rewrite may use if it is to rely on no more than most.
func (f *Facts) Limited(most Reliance) *Facts {
	if f == nil || most == OnForeignKeys {
		return f
	}
	limited := *f
	limited.tables = maps.Clone(f.tables)
	for name, table := range f.tables {
		t := *table
		if t.ForeignKeys = nil; most == OnNames {
			t.Unique, t.PrimaryKey, t.Definition, t.Columns = nil, nil, "", slices.Clone(t.Columns)
			for i := range t.Columns {
				t.Columns[i].NotNull = false
			}
		}
		limited.tables[name] = &t
	}
	return &limited
}

// HasForeignKeys reports whether any of the tables refers to one of them.
func (f *Facts) HasForeignKeys() bool {
	return f != nil && slices.ContainsFunc(slices.Collect(maps.Values(f.tables)), func(t *catalog.Table) bool { return len(t.ForeignKeys) > 0 })
}

// part is one kind of catalog row that belongs to a relation.
type part uint8

const (
	classes part = iota
	columns
	keys
	triggers // a foreign key is as good as its triggers, and they change with it
	definitions
	children
	childTriggers
	otherIndexes
	constraints
)

// rowHash takes xmax too, which shows a transaction that keeps its snapshot that a row has been replaced since.
const rowHash = `pg_catalog.hashtext(pg_catalog.concat(version, ' ', xmax))`

// rows selects the version and xmax of this part's rows, for the relations whose OIDs pass a test such as "= 7".
// Stamps and guards share it, so that a guard finds the very sum that a stamp foretold.
func (p part) rows(test string) string {
	const written = `xmin::pg_catalog.text, xmax FROM pg_catalog.`
	// One lookup for each descendant uses the index, however stale the catalog's statistics are.
	ofDescendants := func(catalog, column string) string {
		return `xmin::pg_catalog.text, xmax FROM (WITH RECURSIVE d AS (SELECT inhrelid FROM pg_catalog.pg_inherits WHERE inhparent ` + test +
			` UNION SELECT h.inhrelid FROM pg_catalog.pg_inherits h, d WHERE h.inhparent = d.inhrelid) TABLE d) d, ` +
			`LATERAL (SELECT ctid, xmin, xmax FROM pg_catalog.` + catalog + ` WHERE ` + column + ` = d.inhrelid OFFSET 0) r`
	}
	return [...]string{
		classes: `pg_catalog.concat_ws(' ', oid, relname, relnamespace, relowner, relhassubclass, relhasrules, relrowsecurity, relforcerowsecurity, ` +
			`relispopulated, reloptions, pg_catalog.has_table_privilege(oid, 'SELECT')), xmax FROM pg_catalog.pg_class WHERE oid ` + test,
		columns:       written + `pg_attribute WHERE attrelid ` + test + ` AND attnum > 0`,
		keys:          written + `pg_index WHERE indrelid ` + test + ` AND indisunique`,
		triggers:      written + `pg_trigger WHERE tgrelid ` + test,
		definitions:   `pg_catalog.concat(xmin, ` + ownerMayRead + `), xmax FROM pg_catalog.pg_rewrite w WHERE ev_class ` + test,
		children:      ofDescendants("pg_inherits", "inhrelid"),
		childTriggers: ofDescendants("pg_trigger", "tgrelid"),
		otherIndexes:  written + `pg_index WHERE indrelid ` + test + ` AND NOT indisunique`,
		constraints:   written + `pg_constraint WHERE conrelid ` + test,
	}[p]
}

// GuardFailure is in the message of the error with which a guard stops its statement.
const GuardFailure = "pgflat: the schema has changed"

// Guard returns an SQL expression that is 0 while the facts of a reliance stand as they did at this
// stamp, and fails otherwise. It reads the catalog with its statement's snapshot, so what it finds
// holds of the very rows that the statement sees.
func (s *Stamp) Guard(reliance Reliance) string {
	shared, each := []part{classes, columns, keys, definitions}, []part{children}
	if reliance == OnForeignKeys {
		shared, each = append(shared, triggers), append(each, childTriggers)
	}
	var relations, selects []string
	var total int64
	counted := map[uint32]bool{}
	for _, r := range s.Relations {
		if r == nil {
			continue
		}
		// Each spelling of a name may come to mean another relation.
		relation := quoteLiteral(r.Name) + "::pg_catalog.regclass"
		if relations = append(relations, relation); counted[r.OID] {
			continue
		}
		counted[r.OID] = true
		for _, p := range r.Parts {
			if slices.Contains(shared, p.Part) || slices.Contains(each, p.Part) {
				total += p.Sum
			}
		}
		if r.HasChildren {
			for _, p := range each {
				selects = append(selects, p.rows("= "+relation))
			}
		}
	}
	for _, p := range shared {
		// A first rule shows in pg_class.
		if p != definitions || s.has(p) {
			selects = append(selects, p.rows("IN ("+strings.Join(relations, ", ")+")"))
		}
	}
	return fmt.Sprintf("(SELECT CASE pg_catalog.sum(%s) WHEN %d THEN '0' ELSE '%s' END::pg_catalog.int8 FROM (SELECT %s) pgflat_guard (version, xmax))",
		rowHash, total, GuardFailure, strings.Join(selects, " UNION ALL SELECT "))
}

func (s *Stamp) has(wanted part) bool {
	return slices.ContainsFunc(s.Relations, func(r *relationStamp) bool {
		return r != nil && slices.ContainsFunc(r.Parts, func(p partSum) bool { return p.Part == wanted })
	})
}

// quoteLiteral relies on standard_conforming_strings, without which nothing is rewritten.
func quoteLiteral(text string) string { return "'" + strings.ReplaceAll(text, "'", "''") + "'" }
