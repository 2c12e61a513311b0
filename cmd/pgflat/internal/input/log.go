package input

import (
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// entry is one message of a server's log, in any of its formats.
type entry struct {
	line              int
	process, database string
	message, detail   string
	during            Period
	fault             error
	// doubt says why the message may be incomplete.
	doubt error
}

var (
	// A portal's later fetches, and the parse and bind steps, repeat an execution that is logged too.
	statementMessage = regexp.MustCompile(`^(?:duration: ([\d.]+) ms +)?(?:statement|execute (fetch from )?[^:\n]*):\s`)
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
	bytes   int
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
		r.forget(e.process)
		latest.Calls, latest.Took = 0, milliseconds(match[1])
		return r.each(latest)
	}
	match := statementMessage.FindStringSubmatch(e.message)
	if match == nil || match[2] != "" {
		return nil
	}
	r.forget(e.process)
	sql := e.message[len(match[0]):]
	if e.doubt == nil && looksCut(sql) {
		e.doubt = errCutShort
	}
	if e.doubt != nil {
		return r.each(Statement{Line: e.line, Database: e.database, Took: milliseconds(match[1]), Fault: e.doubt})
	}
	statements := splitLogged(sql, e.line)
	for _, s := range statements {
		s.Database, s.During = e.database, e.during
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

func (r *logReader) forget(process string) {
	r.bytes -= len(r.untimed[process].SQL)
	delete(r.untimed, process)
}

func (r *logReader) awaitDuration(process string, s Statement, untimed bool) {
	const mostProcesses = 4096
	if len(r.untimed) >= mostProcesses || r.bytes > 4*maxStatement {
		clear(r.untimed)
		r.bytes = 0
	}
	if untimed && s.Fault == nil {
		r.untimed[process] = s
		r.bytes += len(s.SQL)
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
	ms, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil {
		return 0
	}
	return ofMilliseconds(ms)
}

func ofMilliseconds(ms float64) time.Duration {
	const most = 1e12 // keeps the sum of many within a Duration's range
	if !(ms > 0) {
		return 0
	}
	return time.Duration(math.Round(min(ms, most) * float64(time.Millisecond)))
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
