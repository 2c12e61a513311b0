package input

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/pgflat/pgflat/cmd/pgflat/internal/input/transport"
)

var (
	severities = []string{"LOG", "DETAIL", "STATEMENT", "ERROR", "FATAL", "PANIC", "WARNING", "NOTICE", "INFO", "DEBUG", "HINT", "CONTEXT", "QUERY", "LOCATION"}
	// log_error_verbosity = verbose puts a SQLSTATE before each message.
	verboseCode = regexp.MustCompile(`^[0-9A-Z]{5}: `)
	// processID finds %p in the usual prefixes: [123], [123-4], [123]: and pid=123.
	processID = regexp.MustCompile(`(?:\[|pid=)(\d+)`)
	// databaseName finds %d in them: db=shop, database = "shop" and app@shop.
	databaseName = regexp.MustCompile(`\b(?:db|dbname|database) ?= ?"?([^\s,"\[\]]+)|\w@([\pL_][\pL\pN_$-]*)(?:[\s:,\])]|$)`)
	// labelled matches how other programs start a line, as in "cp: cannot stat".
	labelled = regexp.MustCompile(`^[\w./-]+: `)
)

// cutSeverity parts a line into log_line_prefix, which can be anything, the severity and the message. The severity
// is empty if the line has none. The server writes two spaces after it, of which a web page shows one.
func cutSeverity(line string) (prefix, severity, message string) {
	for _, colon := range []string{":  ", ": "} {
		for from := 0; ; {
			at := strings.Index(line[from:], colon)
			if at < 0 {
				break
			}
			before := line[:from+at]
			from += at + len(colon)
			if i := slices.IndexFunc(severities, func(s string) bool { return strings.HasSuffix(before, s) }); i >= 0 {
				message = line[from:]
				return strings.TrimSuffix(before, severities[i]), severities[i], message[len(verboseCode.FindString(message)):]
			}
		}
	}
	return "", "", ""
}

func isLegibleStderr(line string) bool {
	_, _, message := cutSeverity(line)
	return isLegibleMessage(message)
}

// stderrEntry is an entry whose lines are still coming.
type stderrEntry struct {
	entry
	chunks          chunks
	message, detail strings.Builder
	// open is the part that an indented line continues, or nil for a part that is of no use.
	open *strings.Builder
	// interrupted says that another program's line has come since the entry's last.
	interrupted bool
}

func (f *File) stderrEntries(each func(entry) error) error {
	return gather(bySyslogMessage(f.lines), beginStderrEntry, func(e *stderrEntry, where extent) error {
		done := e.entry
		done.line, done.message, done.detail = where.line, e.message.String(), e.detail.String()
		switch {
		case e.open == &e.message:
			done.doubt = cmp.Or(done.doubt, where.doubtAbout(done.message))
		case where.doubt != nil || where.unended && !strings.HasSuffix(done.detail, "'"):
			done.detail = ""
		}
		if done.message == "" && done.fault == nil {
			return nil
		}
		return each(done)
	})
}

func beginStderrEntry(l transport.Line) *stderrEntry {
	e := &stderrEntry{}
	if l.Damaged {
		e.fault = damage(l)
		return e
	}
	c, text := cutSyslogChunk(l.Text)
	prefix, severity, message := cutSeverity(withPlainSpaces(text, isLegibleStderr))
	e.chunks = chunks{latest: c.number, length: len(text), orphaned: c.number > 1 && severity != "LOG"}
	if severity != "LOG" || strings.HasPrefix(text, "\t") {
		return e
	}
	e.open = &e.message
	e.message.WriteString(message)
	e.during = MomentIn(prefix)
	e.process, _, _ = strings.Cut(l.Stream, syslogMessageMark)
	if e.process == "" { // only a carrier brings syslog's numbers, so these are the prefix's own
		prefix = l.Text[:len(l.Text)-len(text)] + prefix
	} else {
		prefix = strings.TrimPrefix(prefix, unsplitNumber.FindString(prefix))
	}
	if match := processID.FindStringSubmatch(prefix); match != nil {
		e.process += match[1]
	}
	if match := databaseName.FindStringSubmatch(prefix); match != nil {
		e.database = match[1] + match[2]
	}
	return e
}

func (e *stderrEntry) take(l transport.Line) bool {
	c, text := cutSyslogChunk(l.Text)
	if e.chunks.isWrapped(c, text) {
		e.chunks.follow(c, text)
		e.add("", text)
		return true
	}
	_, severity, message := cutSeverity(withPlainSpaces(text, isLegibleStderr))
	if strings.HasPrefix(text, "\t") || l.Continues && !strings.Contains(text, severity+":  ") {
		severity = ""
	}
	switch {
	case severity == "LOG" && e.chunks.orphaned && c.number == 1:
		if isLegibleStderr(text) { // its later lines came first
			e.fault = errLostLine
		}
		e.chunks.orphaned = false
	case severity == "DETAIL" && e.open == &e.message:
		e.followChunk(c, text)
		e.open, e.interrupted = &e.detail, false
		e.detail.WriteString(message)
	case severity != "" && (c.number <= 1 || severity == "LOG" || severity == "ERROR"):
		return false
	case severity != "":
		e.followChunk(c, text)
		e.open = nil
	// The server indents with a tab, which an editor may have turned into spaces.
	case c.number > 0 || l.Continues || text == "" || text[0] == '\t' || text[0] == ' ' || startsWithClause.MatchString(text):
		e.followChunk(c, text)
		e.add("\n", strings.TrimPrefix(text, "\t"))
	default:
		e.passOver(text)
	}
	return true
}

func (e *stderrEntry) followChunk(c syslogChunk, text string) {
	if !e.chunks.follow(c, text) {
		e.distrust(errLostLine)
	}
}

func (e *stderrEntry) add(separator, text string) {
	if e.interrupted && strings.TrimSpace(text) != "" {
		e.distrust(errLostLine)
	}
	if e.open != nil {
		e.open.WriteString(separator + text)
	}
}

// passOver takes a line that the server cannot have written as it stands. It is another
// program's, or a part of the statement that was wrapped, unindented or given a prefix.
func (e *stderrEntry) passOver(text string) {
	foreign := (isDated(text) || labelled.MatchString(text) || strings.HasPrefix(text, "{")) && !strings.Contains(text, "\t") && !holdsClause.MatchString(text)
	if !foreign && !e.interrupted && !strings.HasSuffix(strings.TrimSpace(e.message.String()), ";") {
		e.distrust(errStrayLine)
	}
	e.interrupted = true
}

// distrust gives up the part that is open. Without its values, a statement is still whole.
func (e *stderrEntry) distrust(why error) {
	if e.open == &e.message {
		e.doubt = cmp.Or(e.doubt, why)
	} else if e.open == &e.detail {
		e.detail.Reset()
		e.open = nil
	}
}
