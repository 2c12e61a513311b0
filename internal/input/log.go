package input

import (
	"errors"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// entry is one message of a server's log, in any of its formats.
type entry struct {
	line            int
	process         string
	message, detail string
	fault           error
}

var (
	// A portal's later fetches, and the parse and bind steps, repeat an execution that is logged too.
	statementMessage = regexp.MustCompile(`^(?:duration: ([\d.]+) ms +)?(?:statement|execute (fetch from )?[^:\n]*): `)
	durationMessage  = regexp.MustCompile(`^duration: ([\d.]+) ms\s*$`)
	parameterStart   = regexp.MustCompile(`^(?:[Pp]arameters:|,) \$\d+ = `)
)

func isLegibleMessage(message string) bool {
	return statementMessage.MatchString(message) || parameterStart.MatchString(message)
}

// logReader turns entries into statements.
type logReader struct {
	each func(Statement) error
	// untimed holds each process's latest statement. With log_statement on, its
	// duration follows in a message of its own.
	untimed map[string]Statement
}

func readLog(entries func(func(entry) error) error, each func(Statement) error) error {
	r := logReader{each: each, untimed: map[string]Statement{}}
	return entries(r.read)
}

func (r *logReader) read(e entry) error {
	if e.fault != nil {
		return r.each(Statement{Line: e.line, Fault: e.fault})
	}
	e.message, e.detail = withPlainSpaces(e.message, isLegibleMessage), withPlainSpaces(e.detail, isLegibleMessage)
	latest, waiting := r.untimed[e.process]
	if match := durationMessage.FindStringSubmatch(e.message); match != nil && waiting {
		delete(r.untimed, e.process)
		latest.Calls, latest.Took = 0, milliseconds(match[1])
		return r.each(latest)
	}
	match := statementMessage.FindStringSubmatch(e.message)
	if match == nil || match[2] != "" {
		return nil
	}
	delete(r.untimed, e.process)
	statements := splitLogged(e.message[len(match[0]):], e.line)
	for _, s := range statements {
		if len(statements) == 1 {
			s.Took = milliseconds(match[1])
			s.Args = loggedParameters(e.detail)
			r.awaitDuration(e.process, s, match[1] == "")
		}
		if err := r.each(s); err != nil {
			return err
		}
	}
	return nil
}

func (r *logReader) awaitDuration(process string, s Statement, untimed bool) {
	const mostProcesses = 4096
	if len(r.untimed) >= mostProcesses {
		clear(r.untimed)
	}
	if untimed && s.Fault == nil {
		r.untimed[process] = s
	}
}

// splitLogged parts the statements of one message. Most messages hold one,
// which is already as the server takes it.
func splitLogged(sql string, line int) []Statement {
	sql = strings.TrimRight(strings.TrimSpace(sql), "; \t\n")
	if !strings.Contains(sql, ";") {
		return []Statement{{SQL: sql, Line: line, Calls: 1, Fault: checkCharacters(sql, line)}}
	}
	var statements []Statement
	_ = readScript(sql, line, func(s Statement) error { // the only errors are this function's
		statements = append(statements, s)
		return nil
	})
	return statements
}

func milliseconds(text string) time.Duration {
	const most = 1e12 // keeps the sum of many within a Duration's range
	ms, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || !(ms > 0) {
		return 0
	}
	return time.Duration(min(ms, most) * float64(time.Millisecond))
}

// loggedParameters reads "parameters: $1 = 'a', $2 = NULL". It returns nil for any other detail.
func loggedParameters(detail string) []any {
	var args []any
	for detail = strings.TrimSpace(detail); detail != ""; {
		start := parameterStart.FindString(detail)
		value, rest, err := cutLoggedValue(detail[len(start):])
		if start == "" || err != nil {
			return nil
		}
		args, detail = append(args, value), rest
	}
	return args
}

func cutLoggedValue(text string) (value any, rest string, err error) {
	if rest, isNull := strings.CutPrefix(text, "NULL"); isNull {
		return nil, rest, nil
	}
	for _, token := range tokens(text) {
		if len(token) >= 2 && token[0] == '\'' && token[len(token)-1] == '\'' {
			return strings.ReplaceAll(token[1:len(token)-1], "''", "'"), text[len(token):], nil
		}
		break
	}
	return nil, "", errors.New("no value")
}
