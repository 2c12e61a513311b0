package input

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/pgflat/pgflat/cmd/pgflat/internal/input/transport"
)

// For syslog the server cuts a message into chunks, at each line break and else at a space within 900 bytes.
// It starts each with "[message-chunk]", before which Heroku puts the database's label.
const longestChunk = 900

var (
	chunkNumber   = regexp.MustCompile(`^(?:\[[A-Za-z][\w-]*\] +)?\[(\d+)-(\d{1,9})\](?: |$)`)
	unsplitNumber = regexp.MustCompile(`^\[\d+\] `)
)

// syslogChunk is a line's place in its message. Its zero value is that of a line that tells none.
type syslogChunk struct {
	message string
	number  int
}

func cutSyslogChunk(line string) (c syslogChunk, text string) {
	if !strings.HasPrefix(line, "[") {
		return c, line
	}
	match := chunkNumber.FindStringSubmatch(line)
	if match == nil {
		return c, line
	}
	number, _ := strconv.Atoi(match[2]) // nine digits at most
	return syslogChunk{match[1], number}, line[len(match[0]):]
}

const syslogMessageMark = "\x00"

// bySyslogMessage gives each numbered message a stream of its own, so that a chunk finds it even if it comes late.
func bySyslogMessage(lines transport.Source) transport.Source {
	var stream, message string // of the latest line
	return func() (transport.Line, error) {
		l, err := lines()
		if c, _ := cutSyslogChunk(l.Text); c.number > 0 {
			message = syslogMessageMark + c.message
		} else if l.Stream != stream {
			message = ""
		}
		stream = l.Stream
		l.Stream += message
		return l, err
	}
}

// chunks follows the chunks of one message.
type chunks struct {
	latest, length int
	// orphaned says that the first chunk has not come.
	orphaned bool
}

// follow reports whether c is the chunk that was due.
func (s *chunks) follow(c syslogChunk, text string) bool {
	if c.number == 0 {
		return true
	}
	due := c.number == s.latest+1
	s.latest, s.length = c.number, len(text)
	return due
}

// isWrapped reports a chunk that goes on with the line of the one before, which had no room for its first word.
func (s *chunks) isWrapped(c syslogChunk, text string) bool {
	if c.number < 2 || c.number != s.latest+1 || text == "" || text[0] == '\t' {
		return false
	}
	const widestCharacter = 4
	if text[0] == ' ' {
		word, _, _ := strings.Cut(text[1:], " ")
		return s.length+1+len(word) > longestChunk-widestCharacter
	}
	_, severity, _ := cutSeverity(text)
	return s.length > longestChunk-widestCharacter && severity == ""
}
