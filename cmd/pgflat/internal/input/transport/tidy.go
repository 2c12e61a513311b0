package transport

import (
	"regexp"
	"strings"
)

var (
	colorCode = regexp.MustCompile("\x1b\\[[0-9;]*[mK]")
	// notice matches what journalctl and docker compose say for themselves.
	notice = regexp.MustCompile(`^(-- (Logs begin at|Journal begins at|Boot [0-9a-f]{32}|Reboot|No entries).* --$|Attaching to [\w.-]+(, [\w.-]+)*$|[\w.-]+ exited with code \d+$)`)
)

// IsNotice reports a line that the tool which printed the log has added.
func IsNotice(line string) bool { return notice.MatchString(line) }

// WithoutColors removes a terminal's colour codes.
func WithoutColors(line string) string {
	if !strings.Contains(line, "\x1b") {
		return line
	}
	return colorCode.ReplaceAllString(line, "")
}

// tidying removes what was meant for a reader at a terminal.
type tidying struct{}

func (tidying) take(l Line, give func(Line)) error {
	if l.Text = WithoutColors(l.Text); !IsNotice(l.Text) {
		give(l)
	}
	return nil
}

func (tidying) finish(func(Line)) {}
