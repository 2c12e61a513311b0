package pgcatalog

import (
	"encoding/json"
	"fmt"
)

// A stamp sums up the catalog rows behind some names. It is read with the facts, and changes whenever they may have.

// replaced is true of a catalog row that another transaction is changing, or has changed since our snapshot.
// pg_xact_status wants the writer's epoch, which is taken from the snapshot. A writer older than that must have aborted.
func replaced(row string) string {
	const horizon = `pg_catalog.pg_snapshot_xmin(pg_catalog.pg_current_snapshot())`
	ahead := `(pg_catalog.age(` + horizon + `::pg_catalog.xid)::pg_catalog.int8 - pg_catalog.age(` + row + `.xmax))`
	return `CASE WHEN ` + row + `.xmax = '0' THEN false WHEN ` + ahead + ` < 0 THEN false ELSE pg_catalog.pg_xact_status((` +
		horizon + `::pg_catalog.text::pg_catalog.int8 + ` + ahead + `)::pg_catalog.text::pg_catalog.xid8) <> 'aborted' END`
}

const (
	usable               = `(pg_catalog.has_table_privilege(c.oid, 'SELECT') AND c.relispopulated)`
	transformsNullEquals = `pg_catalog.current_setting('transform_null_equals')::pg_catalog.bool`
)

// identity is the same for two sessions only if they resolve names alike, with the same rights, on the same server.
const identity = `pg_catalog.concat_ws(' ', current_user, pg_catalog.current_schemas(true), pg_catalog.current_database(),
  EXTRACT(epoch FROM pg_catalog.pg_postmaster_start_time()), CASE WHEN pg_catalog.pg_my_temp_schema() <> 0 THEN pg_catalog.pg_backend_pid() END,
  pg_catalog.current_setting('session_replication_role'), pg_catalog.current_setting('transform_null_equals'),
  pg_catalog.current_setting('row_security'), pg_catalog.current_setting('standard_conforming_strings'),
  pg_catalog.current_setting('client_encoding'))`

// sums yields the sum of each part of some catalog rows. Place also tells two versions apart that one transaction wrote.
func sums(parts []string) string {
	rows := ""
	for i, part := range parts {
		if i > 0 {
			rows += " UNION ALL "
		}
		rows += fmt.Sprintf("SELECT %d, %s", i, part)
	}
	return `(SELECT pg_catalog.json_agg(s ORDER BY part) FROM (
  SELECT part, pg_catalog.sum(` + rowHash + `) AS sum, pg_catalog.sum(pg_catalog.hashtext(place)) AS places, pg_catalog.bool_or(` + replaced("g") + `) AS changing
  FROM (` + rows + `) g (part, place, version, xmax) GROUP BY part) s)`
}

// sizeClass changes when a table grows or shrinks fourfold.
const sizeClass = `pg_catalog.floor(pg_catalog.ln(GREATEST(reltuples, 1)::pg_catalog.float8) / pg_catalog.ln(4::pg_catalog.float8))`

// stamped returns the rows of some parts of the relation c.
func stamped(parts []part) (rows []string) {
	for _, p := range parts {
		place := "ctid"
		if p == classes {
			place = sizeClass // the row moves with every TRUNCATE, and is summed by its content
		}
		rows = append(rows, place+"::pg_catalog.text, "+p.rows("= c.oid"))
	}
	return rows
}

// routineRows are all the functions, operators and casts that are not PostgreSQL's own, and the roles that give rights to them.
var routineRows = []string{
	`ctid::pg_catalog.text, pg_catalog.concat(xmin, pronamespace::pg_catalog.regnamespace), xmax FROM pg_catalog.pg_proc WHERE oid >= 16384`,
	`ctid::pg_catalog.text, xmin::pg_catalog.text, xmax FROM pg_catalog.pg_operator WHERE oid >= 16384`,
	`ctid::pg_catalog.text, xmin::pg_catalog.text, xmax FROM pg_catalog.pg_cast WHERE oid >= 16384`,
	`'', roleid::pg_catalog.text, '0' FROM pg_catalog.pg_auth_members WHERE pg_catalog.pg_has_role(roleid, 'USAGE')`,
}

const sessionFields = `'Identity', ` + identity + `, 'Version', pg_catalog.version(),
'ConformingStrings', pg_catalog.current_setting('standard_conforming_strings'), 'Encoding', pg_catalog.current_setting('client_encoding'),
'Isolation', pg_catalog.current_setting('transaction_isolation'), 'DefaultIsolation', pg_catalog.current_setting('default_transaction_isolation'),
'Wrote', pg_catalog.pg_current_xact_id_if_assigned() IS NOT NULL`

var stampExpression = `pg_catalog.json_build_object(` + sessionFields + `, 'Routines', ` + sums(routineRows) + `,
'Relations', ARRAY(SELECT (SELECT pg_catalog.json_build_object('OID', c.oid::pg_catalog.int8, 'Name', r.name,
    'HasChildren', c.relhassubclass, 'HasRules', c.relhasrules,
    'Parts', ` + sums(stamped([]part{classes, columns, keys, triggers, definitions, children, childTriggers, otherIndexes, constraints})) + `)
  ` + fromRelation + `) FROM ` + relations + ` ORDER BY r.n))::pg_catalog.text`

// Session is what a stamp tells of the session that read it.
type Session struct {
	// Identity is the same for sessions that resolve names alike.
	Identity                             string
	Version, ConformingStrings, Encoding string
	Isolation, DefaultIsolation          string
	// Wrote is true if the transaction has changed or locked a row.
	Wrote bool
}

// Stamp is the state of a session, and of the catalog rows behind the names that it asked about.
type Stamp struct {
	Session
	Routines  []partSum
	Relations []*relationStamp
}

type relationStamp struct {
	OID                   uint32
	Name                  string
	HasChildren, HasRules bool
	Parts                 []partSum
}

type partSum struct {
	Part        part
	Sum, Places int64
	Changing    bool
}

// ParseStamp reads [Facts.Stamp].
func ParseStamp(text string) (*Stamp, error) {
	s := &Stamp{}
	if err := json.Unmarshal([]byte(text), s); err != nil {
		return nil, fmt.Errorf("reading the catalog's stamp: %w", err)
	}
	return s, nil
}

// Changing reports whether a change to the schema has begun that this session does not see.
// The server resolves names by the newest catalog, so facts that were read meanwhile are worth nothing.
func (s *Stamp) Changing() bool {
	changing := false
	note := func(parts []partSum) {
		for _, p := range parts {
			changing = changing || p.Changing
		}
	}
	note(s.Routines)
	for _, r := range s.Relations {
		if r != nil {
			note(r.Parts)
		}
	}
	return changing
}

// RoutinesKey changes with any function, operator or cast that users have defined.
func (s *Stamp) RoutinesKey() string { return fmt.Sprint(s.Routines) }

// Layout changes with what may change the best plan: an index, or a table's size by a power of four.
func (s *Stamp) Layout() (layout uint64) {
	for _, r := range s.Relations {
		if r != nil {
			for _, p := range r.Parts {
				if p.Part == classes || p.Part == otherIndexes {
					layout = layout*31 + uint64(p.Places) //nolint:gosec // a hash
				}
			}
		}
	}
	return layout
}
