package transport

import (
	"fmt"
	"regexp"
	"strings"
)

const (
	clock     = `\d\d:\d\d:\d\d(?:[.,]\d+)?`
	timestamp = `\d{4}-\d\d-\d\dT` + clock + `(?:Z|[+-]\d\d:?\d\d)`
	priority  = `(?:(?:\d+ )?<\d+>)?`
	process   = `[\w./@-]+\[[\w.-]+\]`
)

// prefix is what some carrier writes before every line. The group "stream" of its
// pattern says who wrote the line, and "partial" that the next piece belongs to it.
type prefix struct {
	pattern *regexp.Regexp
	// escapes says that control characters may stand as rsyslog writes them.
	escapes bool
}

func newPrefix(pattern string, escapes bool) prefix {
	return prefix{regexp.MustCompile(`^` + pattern), escapes}
}

// prefixes has the narrower patterns first.
var prefixes = []prefix{
	// Kubernetes' files under /var/log/pods
	newPrefix(timestamp+` +(?P<stream>stdout|stderr) +(?:F|(?P<partial>P))(?: |$)`, false),
	// syslog by RFC 5424, as Heroku's drains get it too
	newPrefix(`(?:\d+ )?<\d+>1 \S+ (?P<stream>\S+ \S+ \S+) \S+(?: -| (?:\[[\w@.]+(?: [^\]]*)?\])+)?(?: |$)`, true),
	// classic syslog, and journalctl
	newPrefix(priority+`\pL{3} +\d+ +`+clock+` +(?P<stream>\S+ +[\w./@-]+(?:\[\d+\])?): ?`, true),
	// rsyslog's precise times, journalctl's other outputs, and heroku logs
	newPrefix(priority+`(?:`+timestamp+`|\pL{3} \d{4}-\d\d-\d\d `+clock+` \S+|\[ *\d+\.\d+\]|\d+\.\d{6}) +(?P<stream>(?:\S+ +)?`+process+`): ?`, true),
	// kubectl logs --prefix
	newPrefix(`\[(?P<stream>pod/[^\]\s]+)\] ?`, false),
	// docker compose logs, and docker service logs
	newPrefix(`(?P<stream>[\w.@-]+) +\| ?`, false),
	// the --timestamps of docker and kubectl
	newPrefix(timestamp+`(?: |$)`, false),
}

// prefixIn returns the layer for the prefix that most lines of head have, or nil.
func prefixIn(head []Line) layer {
	for _, p := range prefixes {
		if p.prevailsIn(head) {
			return &prefixed{prefix: p}
		}
	}
	if p, found := learnPrefix(head); found && p.prevailsIn(head) {
		return &prefixed{prefix: p}
	}
	return nil
}

func (p prefix) prevailsIn(head []Line) bool {
	with, without := 0, 0
	for _, l := range head {
		if _, _, _, found := p.cut(l.Text); found {
			with++
		} else if l.Text != "" && l.Text[0] != ' ' && l.Text[0] != '\t' {
			without++
		}
	}
	return with > 0 && with >= without
}

func (p prefix) cut(line string) (text, stream string, partial, found bool) {
	const longest = 512
	start := line[:min(len(line), longest)]
	at := p.pattern.FindStringSubmatchIndex(start)
	if at == nil {
		// A web page turns spaces into no-break ones, all through the line.
		if plain := strings.ReplaceAll(start, "\u00A0", " "); plain != start && p.pattern.MatchString(plain) {
			return p.cut(strings.ReplaceAll(line, "\u00A0", " "))
		}
		return line, "", false, false
	}
	group := func(name string) string {
		if i := p.pattern.SubexpIndex(name); i > 0 && at[2*i] >= 0 {
			return line[at[2*i]:at[2*i+1]]
		}
		return ""
	}
	return line[at[1]:], withoutTimes(group("stream")), group("partial") != "", true
}

var anyTime = regexp.MustCompile(`(?:\d{4}-\d\d-\d\d[T ])?` + clock)

func withoutTimes(text string) string {
	if !strings.Contains(text, ":") {
		return text
	}
	return anyTime.ReplaceAllString(text, "")
}

// learnPrefix finds a prefix of no known carrier. The server starts the later lines of a message with a
// tab, so what stands before such a tab, and before the first line of a message too, is a prefix.
func learnPrefix(head []Line) (p prefix, found bool) {
	const mostWords, mostLinesBack = 8, 20
	for i, l := range head {
		before, _, hasTab := strings.Cut(l.Text, " \t")
		words := len(strings.Fields(before))
		if !hasTab || words == 0 || words > mostWords || strings.Contains(before, "\t") {
			continue
		}
		for _, earlier := range head[max(0, i-mostLinesBack):i] {
			if rest, same := strings.CutPrefix(withoutTimes(earlier.Text), withoutTimes(before)+" "); same && strings.Contains(rest, "LOG: ") {
				return newPrefix(fmt.Sprintf(`(?P<stream>(?:\S+ +){%d}\S+)(?: |$)`, words-1), false), true
			}
		}
	}
	return prefix{}, false
}

// prefixed is the layer that takes off one prefix.
type prefixed struct {
	prefix
	latest string // the stream of the latest line that had the prefix
}

func (p *prefixed) take(l Line, give func(Line)) error {
	text, stream, partial, found := p.cut(l.Text)
	if found {
		p.latest = stream
		l.Text, l.Cut = text, l.Cut || partial
	}
	l.Stream += "/" + p.latest
	if !p.escapes || !strings.Contains(l.Text, "#0") {
		give(l)
		return nil
	}
	l.Text = escaped.ReplaceAllStringFunc(l.Text, func(code string) string {
		if character, known := controls[code]; known {
			return character
		}
		return code
	})
	giveEach(l, give)
	return nil
}

func (*prefixed) finish(func(Line)) {}

var (
	// escaped also matches a quoted colour such as '#011fff', so that it stays.
	escaped  = regexp.MustCompile(`'#[0-9a-fA-F]+'|#0(?:11|12|15|33)`)
	controls = map[string]string{"#011": "\t", "#012": "\n", "#015": "", "#033": "\x1b"}
)

// giveEach gives the lines of a message that may have several. Past so many, the rest stays one, to bound memory.
func giveEach(message Line, give func(Line)) {
	const mostLines = 100_000
	lines := strings.SplitN(message.Text, "\n", mostLines)
	for i, text := range lines {
		l, last := message, i == len(lines)-1
		l.Text, l.Continues = strings.TrimSuffix(text, "\r"), l.Continues || i > 0
		l.Cut, l.Unended = l.Cut && last, l.Unended && last
		give(l)
	}
}
