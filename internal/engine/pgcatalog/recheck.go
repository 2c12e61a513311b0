package pgcatalog

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
)

// Recheck is the question whether a stamp still stands. A new connection, and every call on a driver that keeps
// no statements, must plan it first. So it only adds up the rows that the stamp found to matter.
type Recheck struct {
	SQL, Arg string
	// Sums is the answer while the stamp stands.
	Sums string
}

var (
	plainParts = []part{classes, columns, keys, triggers, otherIndexes, constraints}
	// A relation's first rule or child shows in pg_class, so these are asked for only where there is one.
	rareParts = []part{definitions, children, childTriggers}

	plainRecheck, fullRecheck = recheckOf(plainParts), recheckOf(slices.Concat(plainParts, rareParts))
)

func recheckOf(parts []part) string {
	total := func(first string, rows []string) string {
		return `(SELECT pg_catalog.concat_ws(' ', ` + first + `, pg_catalog.sum(` + rowHash + `), pg_catalog.sum(pg_catalog.hashtext(place)))
  FROM (SELECT ` + strings.Join(rows, " UNION ALL SELECT ") + `) g (place, version, xmax))`
	}
	return `SELECT pg_catalog.json_build_object(` + sessionFields + `, 'Sums', ` + total("0", routineRows) + ` || ARRAY(SELECT ` + total("c.oid", stamped(parts)) + `
  FROM (SELECT pg_catalog.to_regclass(name)::pg_catalog.oid AS oid FROM pg_catalog.unnest($1::pg_catalog.text::pg_catalog.text[]) name OFFSET 0) c))::pg_catalog.text`
}

var arrayEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`)

// Recheck returns the question for a stamp of these names.
func (s *Stamp) Recheck(names Names) Recheck {
	query, quoted, sums := plainRecheck, make([]string, len(s.Relations)), []string{totalOf(0, s.Routines)}
	for i, r := range s.Relations {
		var name, sum string
		if r != nil {
			name, sum = r.Name, totalOf(r.OID, r.Parts)
		} else if i < len(names.Relations) {
			name = names.Relations[i].String()
		}
		quoted[i], sums = `"`+arrayEscapes.Replace(name)+`"`, append(sums, sum)
		if r != nil && (r.HasChildren || r.HasRules) {
			query = fullRecheck
		}
	}
	return Recheck{SQL: query, Arg: "{" + strings.Join(quoted, ",") + "}", Sums: strings.Join(sums, ",")}
}

func totalOf(oid uint32, parts []partSum) string {
	if len(parts) == 0 {
		return fmt.Sprint(oid)
	}
	var sum, places int64
	for _, p := range parts {
		sum, places = sum+p.Sum, places+p.Places
	}
	return fmt.Sprint(oid, sum, places)
}

// Answered reads the answer to r. It returns the session that gave it, and the recheck of the stamp that stands there now.
func (r Recheck) Answered(text string) (Session, Recheck, error) {
	var answer struct {
		Session
		Sums []string
	}
	if err := json.Unmarshal([]byte(text), &answer); err != nil {
		return Session{}, r, fmt.Errorf("reading the catalog's sums: %w", err)
	}
	r.Sums = strings.Join(answer.Sums, ",")
	return answer.Session, r, nil
}

// SessionQuery asks only who a session is. It ignores its argument.
const SessionQuery = `SELECT pg_catalog.json_build_object(` + sessionFields + `, 'Arg', $1::pg_catalog.text)::pg_catalog.text`

// ParseSession reads the answer to SessionQuery.
func ParseSession(text string) (session Session, err error) {
	if err := json.Unmarshal([]byte(text), &session); err != nil {
		return session, fmt.Errorf("reading the session's identity: %w", err)
	}
	return session, nil
}
