package input

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// Format is a kind of file.
type Format string

// The formats.
const (
	Auto           Format = ""
	SQL            Format = "sql"
	Stderr         Format = "stderr"
	CSVLog         Format = "csvlog"
	JSONLog        Format = "jsonlog"
	ORMLog         Format = "orm"
	StatStatements Format = "pg_stat_statements"
)

// ParseFormat returns the format that a user named.
func ParseFormat(name string) (Format, error) {
	if name == "auto" {
		return Auto, nil
	}
	if !slices.Contains([]Format{SQL, Stderr, CSVLog, JSONLog, ORMLog, StatStatements}, Format(name)) {
		return Auto, fmt.Errorf("unknown input format %q: use auto, sql, stderr, csvlog, jsonlog, orm or pg_stat_statements", name)
	}
	return Format(name), nil
}

var (
	startsAsSQL = regexp.MustCompile(`(?i)^\s*(--|/\*|\\|\(*(select|with|insert|update|delete|merge|values|table|create|alter|drop|set|begin|explain|do|copy)(\s|;|\*|\())`)
	jsonLogLine = regexp.MustCompile(`(?m)^\s*[{\[]?\s*\{?(.*[,{]\s*)?"(error_severity|backend_type)"\s*:`)
)

func detect(head string) Format {
	_, isCSVLog := csvLogDelimiter(head)
	switch {
	case startsAsSQL.MatchString(head):
		return SQL
	case isCSVLog:
		return CSVLog
	case jsonLogLine.MatchString(head):
		return JSONLog
	}
	// The first telling line decides: a log may hold a query of pg_stat_statements' columns, and an export a log's words.
	_, _, headerLine := findHeader(head)
	for i, line := range strings.Split(head, "\n") {
		line = strings.ReplaceAll(withoutColors(line), noBreakSpace, " ")
		switch _, severity, _ := cutSeverity(line); {
		case severity == "LOG":
			return Stderr
		case announcesSQL(line):
			return ORMLog
		case i+1 == headerLine:
			return StatStatements
		}
	}
	return SQL
}
