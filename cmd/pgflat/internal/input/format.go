package input

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/pgflat/pgflat/cmd/pgflat/internal/input/transport"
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

var startsAsSQL = regexp.MustCompile(`(?i)^\s*(--|/\*|\\|\(*(select|with|insert|update|delete|merge|values|table|create|alter|drop|set|begin|explain|do|copy)(\s|;|\*|\())`)

// detectBare knows the formats that nothing wraps, and whose lines must stay as they are.
func detectBare(head []transport.Line) Format {
	head = slices.DeleteFunc(slices.Clone(head), func(l transport.Line) bool { return transport.IsNotice(l.Text) })
	// The tail of a log may start within a statement, on one of the lines that the server indents.
	if text := textOf(head); startsAsSQL.MatchString(text) && (text[0] != '\t' || !slices.ContainsFunc(head, isServers)) {
		return SQL
	}
	// A log may hold a query of pg_stat_statements' columns, and an export a log's words.
	if _, _, line := findHeader(textOf(head)); line > 0 && detectLog(head[:line]) == Auto && !slices.ContainsFunc(head[:line], isServers) {
		return StatStatements
	}
	return Auto
}

// detect reads on through a log until a line tells its format, and leaves out what it has passed.
func detect(head []transport.Line, rest transport.Source) (Format, []transport.Line, transport.Source) {
	if detectLog(head) == Auto && !isSomeLog(head) {
		return SQL, head, rest
	}
	for ; len(head) > 0; head, rest = rest.Head() {
		if format := detectLog(head); format != Auto {
			return format, head, rest
		}
	}
	return Stderr, nil, rest
}

// detectLog lets the first telling line decide.
func detectLog(head []transport.Line) Format {
	if _, isCSVLog := csvLogDelimiter(textOf(head)); isCSVLog {
		return CSVLog
	}
	for _, l := range head {
		if _, severity := serverRecord(fieldsOf(l)); severity != "" || l.Damaged && strings.Contains(l.Text, `"error_severity"`) {
			return JSONLog
		}
		if isLegibleStderr(strings.ReplaceAll(l.Text, noBreakSpace, " ")) {
			return Stderr
		}
		if _, found := announced(l); found {
			return ORMLog
		}
	}
	return Auto
}

// isServers reports a line that starts a message of PostgreSQL's, of any kind.
func isServers(l transport.Line) bool {
	_, severity, _ := cutSeverity(l.Text)
	return severity != "" && strings.Contains(l.Text, severity+":  ")
}

// isSomeLog tells a log in which no statement has come yet from a script that starts with a mistake.
func isSomeLog(head []transport.Line) bool {
	logged, others := 0, 0
	for _, l := range head {
		switch {
		case l.Stream != "" || l.Fields != nil || l.Damaged || isServers(l) || isDated(l.Text) || strings.Contains(l.Text, "level="):
			logged++
		case strings.TrimSpace(l.Text) != "" && !indented.MatchString(l.Text):
			others++
		}
	}
	return logged > others
}

func textOf(lines []transport.Line) string {
	var text strings.Builder
	for _, l := range lines {
		text.WriteString(l.Text + "\n")
	}
	return text.String()
}
