package pgcatalog

import "strconv"

// Each name is looked up in a subquery of its own, through an index, so the
// size of the schema does not matter. None of this locks a user's table, but for those beneath a view, which the statement is about to lock.

// requested lists one array of the argument. The planner takes unnest for ten
// rows and a JSON function for a hundred, which would be enough to start the JIT compiler.
func requested(list string) string {
	return numbered(argument(list))
}

func argument(list string) string {
	return `ARRAY(SELECT pg_catalog.json_array_elements_text($1::pg_catalog.text::pg_catalog.json -> '` + list + `'))`
}

func numbered(names string) string {
	return `pg_catalog.unnest(` + names + `) WITH ORDINALITY AS r (name, n)`
}

// unchecked is true of a table that also yields rows which its constraints do not govern. pg_inherits is not asked: a kept snapshot would not show a new child there.
const unchecked = `CASE c.relkind
  WHEN 'p' THEN EXISTS (SELECT FROM pg_catalog.pg_foreign_table f
                        WHERE (SELECT p.relispartition FROM pg_catalog.pg_class p WHERE p.oid = f.ftrelid))
                AND NOT EXISTS (SELECT FROM pg_catalog.pg_index i WHERE i.indrelid = c.oid AND i.indisunique)
  WHEN 'f' THEN true
  ELSE c.relhassubclass END`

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
	return `(SELECT pg_catalog.bool_and(g.tgenabled IN ('O', 'A')) FROM pg_catalog.pg_trigger g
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

const mayExecute = `pg_catalog.has_function_privilege(p.oid, 'EXECUTE')`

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

const indexedExpression = `ARRAY(SELECT DISTINCT pg_catalog.unnest((i.indkey::pg_catalog.int2[])[0:i.indnkeyatts - 1])
  FROM pg_catalog.pg_index i WHERE i.indrelid = c.oid AND i.indisvalid ORDER BY 1)`

var foreignKeysExpression = `(SELECT pg_catalog.json_agg(pg_catalog.json_build_object(
    'Columns', k.conkey, 'Table', k.confrelid::pg_catalog.int8, 'References', k.confkey,
    'OnDelete', k.confdeltype, 'OnUpdate', k.confupdtype) ORDER BY k.oid)
  FROM pg_catalog.pg_constraint k
  WHERE k.conrelid = c.oid AND k.contype = 'f' AND k.convalidated AND NOT k.condeferrable AND ` + enforced + `)`

// beforeTriggers joins the kinds of the BEFORE ... FOR EACH ROW triggers of a table, and of its partitions as far as a foreign key is followed.
const beforeTriggers = `(SELECT pg_catalog.bit_or(g.tgtype) FROM pg_catalog.pg_trigger g
  WHERE g.tgtype::pg_catalog.int4 & 3 = 3 AND g.tgrelid = ANY (CASE WHEN c.relkind <> 'p' THEN ARRAY[c.oid] ELSE c.oid || ARRAY(
    SELECT pg_catalog.unnest(h.inhrelid || ARRAY(SELECT l.inhrelid FROM pg_catalog.pg_inherits l WHERE l.inhparent = h.inhrelid))
    FROM pg_catalog.pg_inherits h WHERE h.inhparent = c.oid) END))`

// isCompiled is true of a function whose language is internal or C.
const isCompiled = `p.prolang IN (12, 13)`

// A domain, or an array of one, accepts a built-in type, and a variadic argument has no one position.
const customPositions = `CASE WHEN p.oid >= 16384 AND p.provariadic = 0 THEN ARRAY(
      SELECT a.n - 1 FROM pg_catalog.unnest(p.proargtypes::pg_catalog.oid[]) WITH ORDINALITY AS a (type, n)
      WHERE a.type >= 16384 AND (SELECT t.typtype <> 'd' AND t.typelem = 0 FROM pg_catalog.pg_type t WHERE t.oid = a.type)) END`

const castsExpression = `(SELECT pg_catalog.json_agg(pg_catalog.json_build_object(
    'Source', x.castsource::pg_catalog.int8, 'Target', x.casttarget::pg_catalog.int8, 'Implicit', x.castcontext = 'i',
    'Opaque', x.castmethod = 'i' OR (SELECT NOT (p.proisstrict AND ` + isCompiled + `) FROM pg_catalog.pg_proc p WHERE p.oid = x.castfunc),
    'Volatile', (SELECT p.provolatile = 'v' FROM pg_catalog.pg_proc p WHERE p.oid = x.castfunc)) ORDER BY x.oid)
  FROM pg_catalog.pg_cast x WHERE x.oid >= 16384)`

var factsQuery = `SELECT pg_catalog.json_build_object(
'Stamp', ` + stampExpression + `, 'TransformsNullEquals', ` + transformsNullEquals + `,
'Relations', ARRAY(SELECT (SELECT pg_catalog.json_build_object(
    'OID', c.oid::pg_catalog.int8, 'Name', c.relname, 'Kind', c.relkind, 'Rows', c.reltuples, 'RowSecurity', c.relrowsecurity,
    'Schema', (SELECT s.nspname FROM pg_catalog.pg_namespace s WHERE s.oid = c.relnamespace),
    'Visible', pg_catalog.pg_table_is_visible(c.oid), 'Definition', ` + definitionExpression + `, 'Indexed', ` + indexedExpression + `,
    'HasEffects', ` + hasEffects + `, 'HasRules', c.relhasrules, 'BeforeTriggers', ` + beforeTriggers + `,
    'Unchecked', ` + unchecked + `, 'Columns', ` + columnsExpression + `,
    'Indexes', ` + indexesExpression + `, 'ForeignKeys', ` + foreignKeysExpression + `,
    'UnprovenNotNull', (SELECT pg_catalog.json_agg(k.conkey[1]) FROM pg_catalog.pg_constraint k
                        WHERE k.conrelid = c.oid AND k.contype = 'n' AND NOT k.convalidated))
  ` + fromRelation + ` AND ` + usable + `) FROM ` + relations + ` ORDER BY r.n),
'Functions', ARRAY(SELECT (SELECT pg_catalog.json_agg(DISTINCT pg_catalog.jsonb_build_object(
    'Kind', p.prokind, 'ReturnsSet', p.proretset, 'Builtin', p.oid < 16384, 'OID', CASE WHEN p.oid >= 16384 THEN p.oid::pg_catalog.int8 END,
    'Volatile', p.provolatile = 'v' OR NOT ` + mayExecute + ` OR CASE WHEN p.oid >= 16384 THEN (
      SELECT pg_catalog.bool_or(s.provolatile = 'v') FROM pg_catalog.pg_proc s WHERE s.oid = ANY (
        (SELECT ARRAY[g.aggtransfn, g.aggfinalfn]::pg_catalog.oid[] FROM pg_catalog.pg_aggregate g WHERE g.aggfnoid = p.oid)::pg_catalog.oid[])) END,
    'Strict', p.proisstrict AND p.prokind = 'f' AND p.provariadic = 0 AND NOT p.proretset, 'Custom', ` + customPositions + `,
    'Fewest', CASE WHEN p.oid >= 16384 THEN p.pronargs - p.pronargdefaults END,
    'Most', CASE WHEN p.oid < 16384 THEN NULL WHEN p.provariadic = 0 THEN p.pronargs ELSE 32767 END,
    'Names', p.proargnames, 'Modes', p.proargmodes,
    'Scalar', (SELECT t.typtype IN ('b', 'e', 'r') FROM pg_catalog.pg_type t WHERE t.oid = p.prorettype)))
  ` + fromFunctions + `) FROM ` + requested("functions") + ` ORDER BY r.n),
'Casts', ` + castsExpression + `,
'Operators', ARRAY(SELECT (SELECT pg_catalog.json_agg((SELECT pg_catalog.json_build_object(
    'Left', o.oprleft::pg_catalog.int8, 'Right', o.oprright::pg_catalog.int8, 'Merges', o.oprcanmerge,
    'Volatile', p.provolatile = 'v' OR p.proretset, 'Compiled', ` + isCompiled + `, 'Strict', p.proisstrict)
    ` + operatorCode + `) ORDER BY o.oid)
  ` + fromOperators + `) FROM ` + requested("operators") + ` ORDER BY r.n))::pg_catalog.text`
