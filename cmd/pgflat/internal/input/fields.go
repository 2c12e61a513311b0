package input

import (
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/pgflat/pgflat/cmd/pgflat/internal/input/transport"
)

// pair matches a field of a key=value log, as slog and logrus write it.
var pair = regexp.MustCompile(`(?:^|\s)([\w.]+)=("(?:[^"\\]|\\.)*"|\S*)`)

// fieldsOf reads a line that is JSON, ends in JSON as zap's do, or is made of key=value pairs.
func fieldsOf(l transport.Line) transport.Fields {
	if l.Fields != nil {
		return l.Fields
	}
	if at := strings.Index(l.Text, `{"`); at >= 0 && strings.HasSuffix(l.Text, "}") {
		return transport.ParseFields(l.Text[at:])
	}
	if !strings.Contains(l.Text, `="`) || !strings.Contains(l.Text, "level=") {
		return nil
	}
	fields := transport.Fields{}
	for _, match := range pair.FindAllStringSubmatch(l.Text, -1) {
		if text, err := strconv.Unquote(match[2]); err == nil {
			fields[match[1]] = text
		} else if !strings.HasPrefix(match[2], `"`) {
			fields[match[1]] = match[2]
		}
	}
	return fields
}

func loggedSQL(fields transport.Fields) string {
	for _, name := range []string{"sql", "SQL", "query", "statement", "query.text"} {
		if sql := fields[fields.Find(name)]; sql != "" && startsAsDML.MatchString(sql) {
			return sql
		}
	}
	return ""
}

// loggedDuration passes over a bare number, whose unit differs from one logger to the next.
func loggedDuration(fields transport.Fields) time.Duration {
	for _, name := range []string{"duration", "elapsed", "latency", "took", "time"} {
		if took, err := time.ParseDuration(fields[fields.Find(name)]); err == nil {
			return max(took, 0)
		}
		if path := fields.Find(name + "_ms"); path != "" {
			return milliseconds(fields[path])
		}
	}
	return 0
}
