package pgcatalog

import (
	"strconv"
	"strings"
)

// Each name is looked up in a subquery of its own, through an index, so the
// size of the schema does not matter. None of this locks a user's table.

// requested lists one array of the argument. The planner takes unnest for ten
// rows and a JSON function for a hundred, which would be enough to start the JIT compiler.
func requested(list string) string {
	return `pg_catalog.unnest(ARRAY(SELECT pg_catalog.json_array_elements_text($1::pg_catalog.text::pg_catalog.json -> '` +
		list + `'))) WITH ORDINALITY AS r (name, n)`
}

const keepsSnapshot = `pg_catalog.current_setting('transaction_isolation') <> 'read committed'`

// replaced is true of a catalog row that others have since changed. A transaction that keeps one snapshot still sees it.
func replaced(row string) string {
	return `(` + row + `.xmax::pg_catalog.text <> '0' AND ` + keepsSnapshot + `)`
}

const (
	superseded = `(` + keepsSnapshot + ` AND (c.xmax::pg_catalog.text <> '0'
  OR EXISTS (SELECT FROM pg_catalog.pg_attribute a WHERE a.attrelid = c.oid AND a.xmax::pg_catalog.text <> '0')
  OR EXISTS (SELECT FROM pg_catalog.pg_index i WHERE i.indrelid = c.oid AND i.xmax::pg_catalog.text <> '0')
  OR EXISTS (SELECT FROM pg_catalog.pg_constraint k WHERE k.conrelid = c.oid AND k.xmax::pg_catalog.text <> '0')))`
	usable = `(pg_catalog.has_table_privilege(c.oid, 'SELECT') AND c.relispopulated AND NOT ` + superseded + `)`

	transformsNullEquals = `pg_catalog.current_setting('transform_null_equals')::pg_catalog.bool`
)

// unchecked is true of a table that also yields rows which its constraints do not govern. A kept snapshot would not show a new child.
const unchecked = `CASE c.relkind
  WHEN 'p' THEN EXISTS (SELECT FROM pg_catalog.pg_foreign_table f
                        WHERE (SELECT p.relispartition FROM pg_catalog.pg_class p WHERE p.oid = f.ftrelid))
                AND NOT EXISTS (SELECT FROM pg_catalog.pg_index i WHERE i.indrelid = c.oid AND i.indisunique)
  WHEN 'f' THEN true
  ELSE c.relhassubclass AND (` + keepsSnapshot + ` OR EXISTS (SELECT FROM pg_catalog.pg_inherits h WHERE h.inhparent = c.oid)) END`

// partitionLevels is how far a foreign key is followed into partitions. One that goes deeper is no fact.
const partitionLevels = 2

// enforced is true of a table's own foreign key, if its triggers fire. A partition's copy of a key lacks
// some of the triggers, and a copy for a partition of the referenced table holds only of some rows.
var enforced = `(k.conparentid = 0 AND pg_catalog.current_setting('session_replication_role') <> 'replica' AND ` +
	fires("k.oid", partitionLevels) + `)`

// fires is true when the triggers of a constraint and of its copies are enabled. The copies are found through
// pg_depend, because conparentid is nearly always 0, and so the planner would scan all of pg_constraint for one.
func fires(constraint string, levels int) string {
	dependent, ofCopy := "e"+strconv.Itoa(levels), "false"
	if levels > 0 {
		ofCopy = fires(dependent+".objid", levels-1)
	}
	return `(SELECT pg_catalog.bool_and(g.tgenabled IN ('O', 'A') AND NOT ` + replaced("g") + `) FROM pg_catalog.pg_trigger g
    WHERE g.tgconstraint = ` + constraint + `) IS NOT FALSE
  AND (SELECT pg_catalog.bool_and(` + ofCopy + `) FROM pg_catalog.pg_depend ` + dependent + `
    WHERE refclassid = 'pg_catalog.pg_constraint'::pg_catalog.regclass AND refobjid = ` + constraint + `
      AND classid IS NOT DISTINCT FROM refclassid) IS NOT FALSE`
}

const (
	fromRelation  = `FROM pg_catalog.pg_class c WHERE c.oid = pg_catalog.to_regclass(r.name)`
	fromFunctions = `FROM pg_catalog.pg_proc p
  WHERE p.proname = (r.name::pg_catalog.json ->> 'Name')::pg_catalog.name
    AND CASE r.name::pg_catalog.json ->> 'Schema' WHEN '' THEN pg_catalog.pg_function_is_visible(p.oid)
        ELSE p.pronamespace = pg_catalog.to_regnamespace(pg_catalog.quote_ident(r.name::pg_catalog.json ->> 'Schema')) END`
	// OIDs below 16384 are PostgreSQL's own.
	fromOperators = `FROM pg_catalog.pg_operator o
  WHERE o.oprname = (r.name::pg_catalog.json ->> 'Name')::pg_catalog.name
    AND CASE WHEN o.oid >= 16384 THEN pg_catalog.pg_operator_is_visible(o.oid) END`
	operatorCode = `FROM pg_catalog.pg_proc p WHERE p.oid = o.oprcode`
)

// version changes whenever a catalog row does, or one of the conditions. Those are hashed with it: added to it, they could cancel in a sum.
func version(row string, conditions ...string) string {
	parts := append([]string{row + ".xmin", row + ".ctid"}, conditions...)
	return `pg_catalog.hashtextextended(pg_catalog.concat(` + strings.Join(parts, ", ") + `), 0)`
}

const mayExecute = `pg_catalog.has_function_privilege(p.oid, 'EXECUTE')`

var stampExpression = `pg_catalog.concat(` + transformsNullEquals + `,
ARRAY(SELECT (SELECT pg_catalog.concat_ws(' ', c.oid, ` + version("c") + `, ` + usable + `, ` + unchecked + `,
    pg_catalog.floor(pg_catalog.ln(GREATEST(c.reltuples, 1)::pg_catalog.float8) / pg_catalog.ln(4)),
    (SELECT pg_catalog.sum(` + version("a") + `) FROM pg_catalog.pg_attribute a WHERE a.attrelid = c.oid AND a.attnum > 0),
    (SELECT pg_catalog.sum(` + version("i") + `) FROM pg_catalog.pg_index i WHERE i.indrelid = c.oid),
    (SELECT pg_catalog.sum(` + version("k", `k.contype = 'f' AND `+enforced) + `)
     FROM pg_catalog.pg_constraint k WHERE k.conrelid = c.oid))
  ` + fromRelation + `) FROM ` + requested("relations") + `),
ARRAY(SELECT (SELECT pg_catalog.sum(` + version("p", mayExecute, replaced("p")) + `)
  ` + fromFunctions + `) FROM ` + requested("functions") + `),
ARRAY(SELECT (SELECT pg_catalog.sum(` + version("o") + ` # (SELECT ` + version("p", replaced("p")) + ` ` + operatorCode + `))
  ` + fromOperators + `) FROM ` + requested("operators") + `))`

var stampQuery = `SELECT ` + stampExpression

const columnsExpression = `(SELECT pg_catalog.json_agg(pg_catalog.json_build_object(
    'Number', a.attnum, 'Name', a.attname, 'Type', a.atttypid::pg_catalog.int8, 'Modifier', a.atttypmod,
    'Collation', a.attcollation::pg_catalog.int8, 'NotNull', a.attnotnull, 'Virtual', a.attgenerated = 'v',
    'Custom', CASE WHEN a.atttypid >= 16384 THEN (
      SELECT pg_catalog.json_build_object('Kind', t.typtype, 'Base', t.typbasetype::pg_catalog.int8)
      FROM pg_catalog.pg_type t WHERE t.oid = a.atttypid) END,
    'Nondeterministic', CASE WHEN a.attcollation > 100 THEN (
      SELECT NOT l.collisdeterministic FROM pg_catalog.pg_collation l WHERE l.oid = a.attcollation) END) ORDER BY a.attnum)
  FROM pg_catalog.pg_attribute a WHERE a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped)`

// Only the default operator class has the equality that DISTINCT and = use.
const indexesExpression = `(SELECT pg_catalog.json_agg(pg_catalog.json_build_object(
    'Primary', i.indisprimary, 'Columns', (i.indkey::pg_catalog.int2[])[0:i.indnkeyatts - 1],
    'Operands', ARRAY(SELECT (SELECT o.opcintype::pg_catalog.int8 FROM pg_catalog.pg_opclass o WHERE o.oid = class)
                      FROM pg_catalog.unnest(i.indclass::pg_catalog.oid[]) AS class),
    'Collations', i.indcollation::pg_catalog.oid[]::pg_catalog.int8[]) ORDER BY i.indexrelid)
  FROM pg_catalog.pg_index i
  WHERE i.indrelid = c.oid AND i.indisunique AND i.indimmediate AND i.indisvalid AND i.indisready AND i.indislive
    AND NOT i.indisexclusion AND i.indpred IS NULL AND i.indexprs IS NULL
    AND (SELECT pg_catalog.bool_and(o.opcdefault) FROM pg_catalog.pg_opclass o WHERE o.oid = ANY (i.indclass::pg_catalog.oid[])))`

var foreignKeysExpression = `(SELECT pg_catalog.json_agg(pg_catalog.json_build_object(
    'Columns', k.conkey, 'Table', k.confrelid::pg_catalog.int8, 'References', k.confkey) ORDER BY k.oid)
  FROM pg_catalog.pg_constraint k
  WHERE k.conrelid = c.oid AND k.contype = 'f' AND k.convalidated AND NOT k.condeferrable AND ` + enforced + `)`

var factsQuery = `SELECT pg_catalog.json_build_object(
'Stamp', ` + stampExpression + `, 'TransformsNullEquals', ` + transformsNullEquals + `,
'Relations', ARRAY(SELECT (SELECT pg_catalog.json_build_object(
    'OID', c.oid::pg_catalog.int8, 'Name', c.relname, 'Kind', c.relkind, 'Rows', c.reltuples, 'RowSecurity', c.relrowsecurity,
    'Schema', (SELECT s.nspname FROM pg_catalog.pg_namespace s WHERE s.oid = c.relnamespace),
    'HasRules', c.relhasrules, 'Unchecked', ` + unchecked + `, 'Columns', ` + columnsExpression + `,
    'Indexes', ` + indexesExpression + `, 'ForeignKeys', ` + foreignKeysExpression + `,
    'UnprovenNotNull', (SELECT pg_catalog.json_agg(k.conkey[1]) FROM pg_catalog.pg_constraint k
                        WHERE k.conrelid = c.oid AND k.contype = 'n' AND NOT k.convalidated))
  ` + fromRelation + ` AND ` + usable + `) FROM ` + requested("relations") + ` ORDER BY r.n),
'Functions', ARRAY(SELECT (SELECT pg_catalog.json_agg(DISTINCT pg_catalog.jsonb_build_object(
    'Kind', p.prokind, 'ReturnsSet', p.proretset, 'Builtin', p.oid < 16384, 'OID', CASE WHEN p.oid >= 16384 THEN p.oid::pg_catalog.int8 END,
    'Volatile', p.provolatile = 'v' OR NOT ` + mayExecute + ` OR ` + replaced("p") + ` OR CASE WHEN p.oid >= 16384 THEN (
      SELECT pg_catalog.bool_or(s.provolatile = 'v') FROM pg_catalog.pg_proc s WHERE s.oid = ANY (
        (SELECT ARRAY[g.aggtransfn, g.aggfinalfn]::pg_catalog.oid[] FROM pg_catalog.pg_aggregate g WHERE g.aggfnoid = p.oid)::pg_catalog.oid[])) END,
    'Names', p.proargnames, 'Modes', p.proargmodes,
    'Scalar', (SELECT t.typtype IN ('b', 'e', 'r') FROM pg_catalog.pg_type t WHERE t.oid = p.prorettype)))
  ` + fromFunctions + `) FROM ` + requested("functions") + ` ORDER BY r.n),
'Operators', ARRAY(SELECT (SELECT pg_catalog.json_agg(pg_catalog.json_build_object(
    'Left', o.oprleft::pg_catalog.int8, 'Right', o.oprright::pg_catalog.int8, 'Merges', o.oprcanmerge,
    'Volatile', (SELECT p.provolatile = 'v' OR p.proretset OR ` + replaced("p") + ` ` + operatorCode + `),
    'Strict', (SELECT p.proisstrict ` + operatorCode + `)) ORDER BY o.oid)
  ` + fromOperators + `) FROM ` + requested("operators") + ` ORDER BY r.n))::pg_catalog.text`
