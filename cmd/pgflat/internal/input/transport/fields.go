package transport

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"
)

// Fields holds the strings and numbers of a JSON object, by paths such as "record.message".
type Fields map[string]string

// ParseFields returns the fields of a JSON object, or nil if text is none.
func ParseFields(text string) Fields {
	fields, _, _ := parseObject(text)
	return fields
}

// parseObject also returns the objects in the object's arrays, as a page of log events has them.
func parseObject(text string) (fields Fields, children []Fields, whole bool) {
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	var object map[string]any
	if decoder.Decode(&object) != nil {
		return nil, nil, false
	}
	fields = Fields{}
	fields.add("", object, &children)
	return fields, children, true
}

func (f Fields) add(parent string, object map[string]any, children *[]Fields) {
	const longestPath = 200
	if len(parent) > longestPath {
		return
	}
	for _, name := range slices.Sorted(maps.Keys(object)) {
		switch value := object[name].(type) {
		case string:
			f[parent+name] = value
		case json.Number:
			f[parent+name] = value.String()
		case map[string]any:
			f.add(parent+name+".", value, children)
		case []any:
			f.addArray(parent+name, value, children)
		}
	}
}

func (f Fields) addArray(path string, items []any, children *[]Fields) {
	var text []byte // journald writes a message with a control character as an array of bytes
	for _, item := range items {
		switch item := item.(type) {
		case map[string]any:
			child := Fields{}
			*children = append(*children, child)
			child.add("", item, children)
		case json.Number:
			if b, err := item.Int64(); err == nil && path == "MESSAGE" {
				text = append(text, byte(b))
			}
		}
	}
	if text != nil {
		f[path] = string(text)
	}
}

// Find returns the shortest path that ends in the first of the names that is there at all, or "".
func (f Fields) Find(names ...string) (path string) {
	for _, name := range names {
		if _, found := f[name]; found {
			return name
		}
		for p := range f {
			parent, ends := strings.CutSuffix(p, name)
			if ends && strings.HasSuffix(parent, ".") && (path == "" || len(p) < len(path) || len(p) == len(path) && p < path) {
				path = p
			}
		}
		if path != "" {
			break
		}
	}
	return path
}

// message returns the path of an envelope's text: Docker's, Google Cloud's, journald's, CloudWatch's, Loki's and others'.
func (f Fields) message() string {
	return f.Find("log", "textPayload", "MESSAGE", "message", "@message", "Message", "msg", "line", "body")
}

func (f Fields) stream() string {
	var parts []string
	for _, name := range []string{"_HOSTNAME", "_PID", "CONTAINER_ID", "stream", "logStreamName", "pod_name", "container_name", "database_id", "hostname", "host"} {
		parts = append(parts, f[f.Find(name)])
	}
	return strings.Join(parts, " ")
}

// isPartial knows the pieces of 16 KiB into which Docker cuts a line. Other tools leave out the line break of whole lines too.
func (f Fields) isPartial(path string) bool {
	const piece, slack = 16 << 10, 8
	text := f[path]
	return f["CONTAINER_PARTIAL_MESSAGE"] == "true" ||
		path == "log" && !strings.HasSuffix(text, "\n") && len(text) > piece-slack && len(text) < piece+slack
}
