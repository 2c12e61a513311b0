package input

import (
	"regexp"
	"slices"
	"strings"
)

var (
	severities = []string{"LOG", "DETAIL", "STATEMENT", "ERROR", "FATAL", "PANIC", "WARNING", "NOTICE", "INFO", "DEBUG", "HINT", "CONTEXT", "QUERY", "LOCATION"}
	// log_error_verbosity = verbose puts a SQLSTATE before each message.
	verboseCode = regexp.MustCompile(`^[0-9A-Z]{5}: `)
	// processID finds %p in the usual prefixes: [123], [123-4], [123]: and pid=123.
	processID = regexp.MustCompile(`(?:\[|pid=)(\d+)`)
)

// cutSeverity parts a line into log_line_prefix, which can be anything, the
// severity and the message. The severity is empty if the line has none.
func cutSeverity(line string) (prefix, severity, message string) {
	for from := 0; ; {
		at := strings.Index(line[from:], ":  ")
		if at < 0 {
			return "", "", ""
		}
		before := line[:from+at]
		from += at + len(":  ")
		if i := slices.IndexFunc(severities, func(s string) bool { return strings.HasSuffix(before, s) }); i >= 0 {
			return strings.TrimSuffix(before, severities[i]), severities[i], line[from:]
		}
	}
}

func isLegibleStderr(line string) bool {
	_, _, message := cutSeverity(line)
	return isLegibleMessage(message)
}

// stderrEntry is an entry whose lines are still coming.
type stderrEntry struct {
	entry
	messageLines, detailLines []string
	// open is the part that an indented line continues, or nil for a part that is of no use.
	open *[]string
}

func (f *File) stderrEntries(each func(entry) error) error {
	var e stderrEntry
	flush := func() error {
		if e.messageLines == nil {
			return nil
		}
		done := e.entry
		done.message, done.detail = strings.Join(e.messageLines, "\n"), strings.Join(e.detailLines, "\n")
		e = stderrEntry{}
		return each(done)
	}
	err := f.lines(func(number int, line string) error {
		prefix, severity, message := cutSeverity(withPlainSpaces(line, isLegibleStderr))
		// The server indents with a tab, which an editor may have turned into spaces.
		if strings.HasPrefix(line, "\t") || severity == "" && (line == "" || line[0] == ' ') {
			if e.open != nil {
				*e.open = append(*e.open, strings.TrimPrefix(line, "\t"))
			}
			return nil
		}
		if severity == "DETAIL" && e.messageLines != nil && e.detailLines == nil {
			e.detailLines, e.open = []string{message}, &e.detailLines
			return nil
		}
		if err := flush(); err != nil || severity != "LOG" {
			return err
		}
		e.line, e.open = number, &e.messageLines
		e.messageLines = []string{message[len(verboseCode.FindString(message)):]}
		if match := processID.FindStringSubmatch(prefix); match != nil {
			e.process = match[1]
		}
		return nil
	})
	if err != nil {
		return err
	}
	return flush()
}
