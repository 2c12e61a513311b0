package pgcatalog

import (
	"maps"
	"regexp"

	"github.com/pgflat/pgflat/catalog"
)

// dependencies are those of the rule w, which for a view is its query. PostgreSQL's own objects are not among them.
const dependencies = `pg_catalog.pg_depend d WHERE d.classid = 'pg_catalog.pg_rewrite'::pg_catalog.regclass AND d.objid = w.oid`

const isRelation = `d.refclassid = 'pg_catalog.pg_class'::pg_catalog.regclass`

// relations lists the relations that were asked about, and after them those beneath their views, by the names that the
// server prints for them. A name in a schema that the role may not use is left out, because looking it up is an error.
// The recursion carries one array for each level of views: with a row for each relation, its estimate would start the JIT compiler.
var relations = numbered(argument("relations") + ` || ARRAY(
  WITH RECURSIVE level (depth, oids) AS (
    SELECT 0, ARRAY(SELECT pg_catalog.to_regclass(r.name)::pg_catalog.oid FROM ` + requested("relations") + `)
    UNION ALL SELECT depth + 1, ARRAY(SELECT DISTINCT pg_catalog.unnest(ARRAY(SELECT d.refobjid FROM ` + dependencies + ` AND ` + isRelation + ` AND d.refobjid <> w.ev_class))
      FROM pg_catalog.pg_rewrite w WHERE w.ev_class = ANY (oids) AND (SELECT c.relkind FROM pg_catalog.pg_class c WHERE c.oid = w.ev_class) = 'v')
    FROM level WHERE depth < 6 AND oids <> '{}')
  SELECT CASE WHEN pg_catalog.pg_table_is_visible(c.oid) THEN '' ELSE c.relnamespace::pg_catalog.regnamespace::pg_catalog.text || '.' END || pg_catalog.quote_ident(c.relname)
  FROM pg_catalog.pg_class c WHERE c.oid = ANY (ARRAY(SELECT pg_catalog.unnest(oids) FROM level WHERE depth > 0))
    AND pg_catalog.has_schema_privilege(c.relnamespace, 'USAGE') ORDER BY c.oid)`)

// ownerMayRead is true while the owner of the view behind the rule w may read all that the view does.
const ownerMayRead = `(SELECT pg_catalog.bool_and(pg_catalog.has_table_privilege(
    (SELECT o.relowner FROM pg_catalog.pg_class o WHERE o.oid = w.ev_class), d.refobjid, 'SELECT')) FROM ` + dependencies + ` AND ` + isRelation + `)`

// hasEffects is true of a view that calls a user's volatile function, or takes numbers from a sequence.
const hasEffects = `CASE WHEN c.relkind = 'v' THEN (SELECT pg_catalog.bool_or((
    SELECT pg_catalog.bool_or(CASE WHEN ` + isRelation + ` THEN (SELECT s.relkind = 'S' FROM pg_catalog.pg_class s WHERE s.oid = d.refobjid)
      WHEN d.refclassid = 'pg_catalog.pg_proc'::pg_catalog.regclass THEN (SELECT p.provolatile = 'v' FROM pg_catalog.pg_proc p WHERE p.oid = d.refobjid) END)
    FROM ` + dependencies + `)) FROM pg_catalog.pg_rewrite w WHERE w.ev_class = c.oid) END`

// ViewsHaveEffects reports whether reading one of the views, or of those beneath them, may write.
func (f *Facts) ViewsHaveEffects() bool { return f != nil && f.viewsHaveEffects }

// printsPortably is true when every session reads the constants that this one prints as the same values.
const printsPortably = `pg_catalog.current_setting('DateStyle') LIKE 'ISO%' AND pg_catalog.current_setting('IntervalStyle') = 'postgres'
  AND pg_catalog.current_setting('extra_float_digits')::pg_catalog.int4 > 0`

// readBySetting finds the constants whose meaning depends on array_nulls, lc_monetary or xmloption.
var readBySetting = regexp.MustCompile(`[{,]NULL[,}]|'::(money|xml)\b`)

// portable returns the definition of a view, or "" if another session could read it differently.
func portable(definition string) string {
	if readBySetting.MatchString(definition) {
		return ""
	}
	return definition
}

// A view holds on to a user's type, enum label, routine or collation when that is renamed, which its text would not.
const definitionExpression = `CASE WHEN c.relkind = 'v' AND c.oid >= 16384 AND ` + printsPortably + ` THEN (
  SELECT pg_catalog.pg_get_viewdef(c.oid) FROM pg_catalog.pg_rewrite w
  WHERE w.ev_class = c.oid AND w.ev_type = '1' AND ` + ownerMayRead + `
    AND (SELECT pg_catalog.bool_and(` + isRelation + ` OR d.refclassid = 'pg_catalog.pg_constraint'::pg_catalog.regclass) FROM ` + dependencies + `)
    AND (SELECT pg_catalog.bool_or(CASE option_name WHEN 'security_barrier' THEN option_value::pg_catalog.bool END)
         FROM pg_catalog.pg_options_to_table(c.reloptions)) IS NOT TRUE) END`

// HasDefinitions reports whether the definition of any view is known.
func (f *Facts) HasDefinitions() bool {
	if f != nil {
		for _, table := range f.tables {
			if table.Definition != "" {
				return true
			}
		}
	}
	return false
}

// WithBuiltins returns these facts together with those of functions that are known to be PostgreSQL's own, as the ones in a definition are.
func (f *Facts) WithBuiltins(functions []catalog.Name) *Facts {
	extended := *f
	extended.functions = maps.Clone(f.functions)
	for _, name := range functions {
		if _, known := f.functions[name]; !known {
			extended.functions[name] = assumedFunction(name)
		}
	}
	return &extended
}
