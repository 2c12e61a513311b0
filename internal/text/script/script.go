// Package script reads files of SQL statements: setups, corpora and benchmark pairs.
//
// Comment lines above a statement say more about it:
//
//	-- name: x           names the case, which lasts until the next name
//	-- reference:        this is the reference rewrite of the statement before it
//	-- args: [1, "a"]    bind parameters, as JSON
//	-- ordered:          row order counts
//	-- elsewhere:        run it on a second connection that does not go through pgflat
//	-- sleep: 1100ms     wait first
package script

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"time"
)

// Statement is one statement of a script, with what the comments above it say.
type Statement struct {
	SQL      string   // without the comment lines above it and the semicolon
	Line     int      // where SQL starts, from 1
	Comments []string // the comment lines above it, trimmed and without their dashes

	Name      string
	Args      []any
	Reference bool
	Ordered   bool
	Elsewhere bool
	Sleep     time.Duration
}

// Note returns the value of the comment line "-- key: value" above the statement.
func (s Statement) Note(key string) (value string, found bool) {
	for _, comment := range s.Comments {
		if value, found = strings.CutPrefix(comment, key+":"); found {
			return strings.TrimSpace(value), true
		}
	}
	return "", false
}

// Title is what to call the statement in a report: its name, the comment above it, or its line.
func (s Statement) Title() string {
	if s.Name != "" {
		return s.Name
	}
	for i := len(s.Comments) - 1; i >= 0; i-- {
		if key, _, _ := strings.Cut(s.Comments[i], ":"); key != "" && key != "args" && key != "ordered" {
			return s.Comments[i]
		}
	}
	return fmt.Sprintf("line %d", s.Line)
}

// Parse splits text into statements and reads the notes above each.
func Parse(text string) ([]Statement, error) {
	statements, err := Split(text)
	if err != nil {
		return nil, err
	}
	name := ""
	for i := range statements {
		s := &statements[i]
		if value, found := s.Note("name"); found {
			name = value
		}
		s.Name = name
		if err := s.readNotes(); err != nil {
			return nil, fmt.Errorf("line %d: %w", s.Line, err)
		}
	}
	return statements, nil
}

func (s *Statement) readNotes() (err error) {
	_, s.Reference = s.Note("reference")
	_, s.Ordered = s.Note("ordered")
	_, s.Elsewhere = s.Note("elsewhere")
	if value, found := s.Note("sleep"); found {
		if s.Sleep, err = time.ParseDuration(value); err != nil {
			return fmt.Errorf("sleep wants a duration such as 1100ms: %w", err)
		}
	}
	if value, found := s.Note("args"); found {
		if s.Args, err = parseArgs(value); err != nil {
			return fmt.Errorf(`args wants a JSON array such as [1, "a"]: %w`, err)
		}
	}
	return nil
}

func parseArgs(text string) ([]any, error) {
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	var args []any
	if err := decoder.Decode(&args); err != nil {
		return nil, err
	}
	if decoder.InputOffset() < int64(len(text)) {
		return nil, errors.New("text follows the array")
	}
	return args, resolveNumbers(args)
}

// resolveNumbers keeps whole numbers whole, as a Go program would pass them.
func resolveNumbers(values []any) (err error) {
	for i, value := range values {
		switch value := value.(type) {
		case json.Number:
			if values[i], err = value.Int64(); err != nil {
				values[i], err = value.Float64()
			}
		case []any:
			err = resolveNumbers(value)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
