package input

import (
	"errors"
	"regexp"
	"strings"
	"time"
)

// pg_stat_statements puts $n for every literal, also where the grammar takes none.
var (
	typedLiteral = regexp.MustCompile(`(?i)\b(interval|date|time|timestamp|timestamptz|uuid|jsonb?|text|numeric|timestamp with(?:out)? time zone)\s+(\$\d+)`)
	intervalUnit = regexp.MustCompile(`(?i)\binterval\s+(\$\d+)\s+(year|month|day|hour|minute|second)\b`)
	extractField = regexp.MustCompile(`(?i)\bextract\s*\(\s*(\$\d+)\s+from\b`)
)

// prepareCommand starts the text of a statement that was run with EXECUTE.
var prepareCommand = regexp.MustCompile(`(?is)^\s*PREPARE\s+(?:"[^"]*"|\w+)\s*(?:\(.*?\))?\s*AS\s`)

// hiddenQuery is what a role sees of another role's statement.
const hiddenQuery = "<insufficient privilege>"

// FromStatStatements returns the statement for a row of pg_stat_statements.
func FromStatStatements(query string, calls int64, took time.Duration) Statement {
	s := Statement{Calls: calls, Took: took, Normalized: true}
	if query == hiddenQuery {
		s.Fault = errors.New("the statements of other roles are hidden: GRANT pg_read_all_stats to this role")
		return s
	}
	query = prepareCommand.ReplaceAllString(query, "")
	query = intervalUnit.ReplaceAllString(query, "CAST($1 AS interval $2)")
	query = typedLiteral.ReplaceAllString(query, "CAST($2 AS $1)")
	query = extractField.ReplaceAllString(query, `pg_catalog."extract"($1,`)
	s.SQL = strings.TrimRight(strings.TrimSpace(query), ";")
	return s
}
