package input

import (
	"encoding/json"
	"errors"
	"strings"
	"unicode/utf8"
)

func (f *File) jsonEntries(each func(entry) error) error {
	return f.lines(func(number int, line string) error {
		// The commas and brackets are those of a log that was saved as an array.
		if line = strings.Trim(line, " \t,[]"); line == "" {
			return nil
		}
		if !utf8.ValidString(line) { // the decoder would replace the bytes silently
			return each(entry{line: number, fault: checkCharacters(line, number)})
		}
		var fields struct {
			Severity string      `json:"error_severity"`
			Process  json.Number `json:"pid"`
			Message  string      `json:"message"`
			Detail   string      `json:"detail"`
		}
		if json.Unmarshal([]byte(line), &fields) != nil {
			return each(entry{line: number, fault: errors.New("this line is not one whole JSON object, as each line of a jsonlog is")})
		}
		if fields.Severity != "LOG" {
			return nil
		}
		return each(entry{line: number, process: fields.Process.String(), message: fields.Message, detail: fields.Detail})
	})
}
