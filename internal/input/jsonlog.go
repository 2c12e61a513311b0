package input

import (
	"encoding/json"
	"errors"
	"strings"
	"unicode/utf8"
)

// jsonEntries reads one object a line, as the server writes them, or indented
// over many and within an array, as jq does.
func (f *File) jsonEntries(each func(entry) error) error {
	var object []string
	first := 0
	flush := func() error {
		text := strings.Trim(strings.Join(object, "\n"), " \t,[]")
		if object = nil; text == "" {
			return nil
		}
		return each(jsonEntry(text, first))
	}
	err := f.lines(func(number int, line string) error {
		line = strings.TrimSpace(line)
		if object != nil && (strings.HasPrefix(line, `"`) || strings.HasPrefix(line, "}")) {
			object = append(object, line)
			return nil
		}
		err := flush()
		object, first = []string{line}, number
		return err
	})
	if err != nil {
		return err
	}
	return flush()
}

func jsonEntry(text string, line int) entry {
	if !utf8.ValidString(text) { // the decoder would replace the bytes silently
		return entry{line: line, fault: checkCharacters(text, line)}
	}
	var fields struct {
		Severity string      `json:"error_severity"`
		Process  json.Number `json:"pid"`
		Message  string      `json:"message"`
		Detail   string      `json:"detail"`
	}
	if json.Unmarshal([]byte(text), &fields) != nil {
		return entry{line: line, fault: errors.New("this line is not one whole JSON object, as each line of a jsonlog is")}
	}
	if fields.Severity != "LOG" {
		return entry{}
	}
	return entry{line: line, process: fields.Process.String(), message: fields.Message, detail: fields.Detail}
}
