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
	_, isExport := exportDelimiter(head)
	switch {
	case startsAsSQL.MatchString(head):
		return SQL
	case isCSVLog:
		return CSVLog
	case jsonLogLine.MatchString(head):
		return JSONLog
	case isExport:
		return StatStatements
	}
	for line := range strings.Lines(head) {
		if _, severity, _ := cutSeverity(withPlainSpaces(line)); severity == "LOG" {
			return Stderr
		}
		if _, ok := cutORMPrefix(withoutColors(line)); ok {
			return ORMLog
		}
	}
	return SQL
}
