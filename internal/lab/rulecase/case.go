// Package rulecase reads and runs the cases in testdata/rules: one file for each rule, named after it.
//
// A case is a statement in the format of package script. Unless a note says otherwise, the file's rule must fire.
//
//	-- name: x            what the case shows
//	-- declines: reason   the rule must decline, for this reason
//	-- advice: text       and with this advice
//	-- stays:             the rule must neither fire nor decline
//	-- skipped: reason    the whole statement must be left alone, for this reason
//	-- fails: 22012       the statement fails on purpose, with this SQLSTATE
//	-- empty:             the statement returns no rows on purpose
//	-- icu:               the case has a meaning only on a server with ICU
//	-- offline:           rewrite without the catalog
//	-- off: a, b          turn these rules off
//	-- only: a, b         turn all off but the file's rule and these
//
// If any rule changes the statement, the result follows it under "-- becomes:", with the rules that fired.
// A file that is named after no rule holds cases on which any rule may fire.
package rulecase

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pgflat/pgflat/internal/text/script"
)

// ReadSetup returns the SQL that creates the tables of a folder's cases: its setup.sql, then each file in tables/.
func ReadSetup(folder string) (string, error) {
	more, err := filepath.Glob(filepath.Join(folder, "tables", "*.sql"))
	if err != nil {
		return "", err
	}
	var setup strings.Builder
	for _, path := range append([]string{filepath.Join(folder, script.SetupName)}, more...) {
		text, err := script.ReadText(path)
		if err != nil {
			return "", err
		}
		setup.WriteString(text + "\n")
	}
	return setup.String(), nil
}

var knownNotes = []string{"name", "args", "ordered", "declines", "advice", "stays", "skipped", "fails", "empty", "icu", "offline", "off", "only"}

// Case is a statement with what is expected of it.
type Case struct {
	script.Statement
	// Subject is the name of its file, without the extension.
	Subject string
	Want    Expectation
}

// Expectation is the text that a case holds about the rules' work.
type Expectation struct{ SQL, Fired, Reason, Advice string }

// Has reports whether the case has this note.
func (c *Case) Has(note string) bool {
	_, found := c.Note(note)
	return found
}

// Fires reports whether the case is one on which its rule must fire.
func (c *Case) Fires() bool {
	return !slices.ContainsFunc([]string{"declines", "stays", "skipped"}, c.Has)
}

func (c *Case) list(note string) []string {
	value, _ := c.Note(note)
	return strings.Fields(strings.ReplaceAll(value, ",", " "))
}

// File is the cases of one subject.
type File struct {
	Path, Subject string
	Cases         []*Case
}

// ReadFolder reads every file of cases in a folder.
func ReadFolder(folder string) ([]*File, error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	var files []*File
	for _, entry := range entries {
		subject, isSQL := strings.CutSuffix(entry.Name(), ".sql")
		if !isSQL || entry.Name() == script.SetupName {
			continue
		}
		file := &File{Path: filepath.Join(folder, entry.Name()), Subject: subject}
		statements, err := script.ReadFile(file.Path)
		if err != nil {
			return nil, err
		}
		for _, s := range statements {
			if err := file.add(s); err != nil {
				return nil, fmt.Errorf("%s:%d: %w", file.Path, s.Line, err)
			}
		}
		files = append(files, file)
	}
	return files, nil
}

func (f *File) add(s script.Statement) error {
	if fired, found := s.Note("becomes"); found && len(f.Cases) > 0 {
		want := &f.Cases[len(f.Cases)-1].Want
		want.SQL, want.Fired = OneLine(s.SQL), fired
		return nil
	}
	c := &Case{Statement: s, Subject: f.Subject}
	if !c.Has("name") || slices.ContainsFunc(f.Cases, func(other *Case) bool { return other.Name == c.Name }) {
		return fmt.Errorf("a case needs a name of its own, and %q is not one", c.Name)
	}
	for _, comment := range s.Comments {
		if key, _, isNote := strings.Cut(comment, ":"); isNote && !strings.Contains(key, " ") && !slices.Contains(knownNotes, key) {
			return fmt.Errorf("%q is not one of the notes %s", key, strings.Join(knownNotes, ", "))
		}
	}
	c.Want.Reason, _ = c.Note("declines")
	c.Want.Advice, _ = c.Note("advice")
	f.Cases = append(f.Cases, c)
	return nil
}

// Write stores the cases with their present expectations.
func (f *File) Write() error {
	texts := make([]string, len(f.Cases))
	for i, c := range f.Cases {
		texts[i] = c.text()
	}
	return os.WriteFile(f.Path, []byte(strings.Join(texts, "\n")), 0o644)
}

func (c *Case) text() string {
	var lines []string
	for _, comment := range c.Comments {
		switch key, _, _ := strings.Cut(comment, ":"); key {
		case "advice":
		case "declines":
			if lines = append(lines, "-- declines: "+c.Want.Reason); c.Want.Advice != "" {
				lines = append(lines, "-- advice: "+c.Want.Advice)
			}
		default:
			lines = append(lines, "-- "+comment)
		}
	}
	if lines = append(lines, c.SQL+";"); c.Want.SQL != "" {
		lines = append(lines, "-- becomes: "+c.Want.Fired, Wrap(c.Want.SQL, 130)+";")
	}
	return strings.Join(lines, "\n") + "\n"
}

// OneLine puts single spaces between the words of a statement.
func OneLine(sql string) string { return strings.Join(strings.Fields(sql), " ") }

var clauseWords = []string{"FROM", "WHERE", "LEFT", "CROSS", "GROUP", "HAVING", "ORDER", "UNION", "AND", "(SELECT"}

// Wrap breaks a statement into lines of about this width, before a clause where it can.
func Wrap(sql string, width int) string {
	var lines []string
	for sql = OneLine(sql); len(sql) > width; {
		at := strings.LastIndex(sql[:width], " ")
		clause := 0
		for _, word := range clauseWords {
			clause = max(clause, strings.LastIndex(sql[:width], " "+word+" "))
		}
		if clause > width/3 {
			at = clause
		}
		if at < 0 {
			break
		}
		lines, sql = append(lines, sql[:at]), sql[at+1:]
	}
	return strings.Join(append(lines, sql), "\n  ")
}
