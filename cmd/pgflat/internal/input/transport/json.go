package transport

import (
	"encoding/json"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"
)

// maxValues bounds the memory of a decoded object, in which a value takes far more than its text.
const maxValues = 500_000

var (
	opensJSON = regexp.MustCompile(`^\s*(\[\s*)?\{\s*("|$)|^\s*\[\s*$`)
	// withinJSON matches the lines of an indented object.
	withinJSON = regexp.MustCompile(`^\s*([\[\]{}"]|(-?[\d.]+|true|false|null),?\s*$|$)`)
)

// objects is the layer that finds JSON objects, one a line or indented over many,
// alone or in an array, and opens those that are envelopes. Other lines pass through.
type objects struct {
	isRecord func(Fields) bool
	// indented says that the file is JSON from its start, so that an indented brace is not some message's.
	indented bool

	first         Line // where the open object starts
	text          strings.Builder
	depth, values int
	latest        string // the stream of the latest line given
}

func jsonIn(head []Line, isRecord func(Fields) bool) layer {
	first := true
	for _, l := range head {
		if strings.TrimSpace(l.Text) == "" {
			continue
		}
		if l.Fields == nil && !l.Damaged && opensJSON.MatchString(l.Text) && (first || l.Text[0] == '{' && json.Valid([]byte(l.Text))) {
			return &objects{isRecord: isRecord, indented: first}
		}
		first = false
	}
	return nil
}

func (o *objects) take(l Line, give func(Line)) error {
	if o.depth > 0 && l.Stream == o.first.Stream {
		startsAnew := strings.HasPrefix(l.Text, `{"`) && !strings.HasSuffix(strings.TrimSpace(o.first.Text), "[")
		if !startsAnew && withinJSON.MatchString(l.Text) {
			return o.scan(l, give)
		}
		o.finish(give)
	}
	text := strings.TrimSpace(l.Text)
	mayOpen := o.depth == 0 && l.Fields == nil && !l.Damaged && text != "" && (o.indented || l.Text[0] == '{')
	switch {
	case mayOpen && opensJSON.MatchString(strings.TrimPrefix(text, ",")):
		return o.scan(l, give)
	case mayOpen && strings.Trim(text, "[], ") == "":
	case l.Fields == nil && o.depth == 0 && isEndOfObject(text):
		o.damaged(l, give)
	default:
		o.latest = l.Stream
		give(l)
	}
	return nil
}

// isEndOfObject knows an object whose start was cut off, as by tail -c.
func isEndOfObject(text string) bool {
	return strings.HasSuffix(text, "}") && strings.Contains(text, `":`) && strings.Count(text, "}") > strings.Count(text, "{")
}

// scan follows the braces of one line. No JSON string spans two.
func (o *objects) scan(l Line, give func(Line)) error {
	from, inString := 0, false
	for i := 0; i < len(l.Text); i++ {
		switch c := l.Text[i]; {
		case inString && c == '\\':
			i++
		case c == '"':
			inString = !inString
		case inString:
		case c == ',' && o.depth > 0:
			if o.values++; o.values > maxValues {
				return fmt.Errorf("line %d starts a JSON object with more than the limit of %d values", o.first.Number, maxValues)
			}
		case c == '{':
			if o.depth++; o.depth == 1 {
				o.first, from = l, i
			}
		case c == '}' && o.depth > 0:
			if o.depth--; o.depth == 0 {
				o.text.WriteString(l.Text[from : i+1])
				o.finish(give)
			}
		}
	}
	if o.depth > 0 {
		if o.text.WriteString(l.Text[from:] + " "); o.text.Len() > MaxLine {
			return tooLong(o.first.Number)
		}
	}
	if inString {
		o.finish(give)
	}
	return nil
}

// finish gives what the open object holds, whole or not.
func (o *objects) finish(give func(Line)) {
	l := Line{Number: o.first.Number, Stream: o.first.Stream, Text: o.text.String()}
	o.text.Reset()
	if o.depth, o.values = 0, 0; l.Text == "" {
		return
	}
	fields, children, whole := parseObject(l.Text)
	if !whole || !utf8.ValidString(l.Text) { // the decoder would replace the bytes silently
		o.damaged(l, give)
		return
	}
	if o.isRecord(fields) || fields.message() != "" || len(children) == 0 {
		children = []Fields{fields}
	} else {
		l.Text = "{}" // each child would bring the whole list with it
	}
	for _, child := range children {
		o.open(l, child, give)
	}
}

func (o *objects) damaged(l Line, give func(Line)) {
	l.Damaged, l.Stream = true, o.latest
	give(l)
}

func (o *objects) open(l Line, fields Fields, give func(Line)) {
	path := fields.message()
	if path == "" || o.isRecord(fields) {
		l.Fields, o.latest = fields, l.Stream
		give(l)
		return
	}
	l.Text, l.Cut = strings.TrimSuffix(fields[path], "\n"), fields.isPartial(path)
	l.Stream += "/" + fields.stream()
	o.latest = l.Stream
	giveEach(l, give)
}
