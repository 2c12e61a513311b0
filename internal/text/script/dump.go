package script

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/xi2/xz"
)

// SetupName is the file that builds a corpus's database. A large one may be packed, as setup.sql.xz.
const SetupName = "setup.sql"

// FindSetup returns the path of the setup in a folder, or "" if it has none.
func FindSetup(folder string) string {
	for _, name := range []string{SetupName, SetupName + ".xz"} {
		if _, err := os.Stat(filepath.Join(folder, name)); err == nil {
			return filepath.Join(folder, name)
		}
	}
	return ""
}

// ReadSetup is ReadText for a file that may be packed with xz.
func ReadSetup(path string) (string, error) {
	if filepath.Ext(path) != ".xz" {
		return ReadText(path)
	}
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer func() { _ = file.Close() }()
	var text strings.Builder
	unpacked, err := xz.NewReader(file, 0)
	if err == nil {
		_, err = io.Copy(&text, unpacked)
	}
	if err != nil {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	return text.String(), nil
}

// Step is a statement of a setup. A COPY ... FROM stdin has the rows that follow it, as a dump writes them.
type Step struct {
	Statement
	Copies bool
	Rows   string
}

var copyLine = regexp.MustCompile(`(?m)^COPY [^\n]* FROM stdin[^\n]*;\n`)

// SplitSetup is Split for a text that may hold rows.
func SplitSetup(text string) (steps []Step, err error) {
	for line := 0; text != ""; {
		sql, rest, found := text, "", copyLine.FindStringIndex(text)
		if found != nil {
			sql, rest = text[:found[1]], text[found[1]-1:]
		}
		statements, err := Split(sql)
		if err != nil {
			return nil, err
		}
		for _, s := range statements {
			s.Line += line
			steps = append(steps, Step{Statement: s})
		}
		if found == nil {
			break
		}
		last := &steps[len(steps)-1]
		rows, after, ended := strings.Cut(rest, "\n\\.")
		if !ended {
			return nil, fmt.Errorf(`line %d: the rows of this COPY lack the line \. at their end`, last.Line)
		}
		last.Copies, last.Rows = true, strings.TrimPrefix(rows, "\n")
		line, text = line+strings.Count(text[:len(text)-len(after)], "\n"), after
	}
	return steps, nil
}
