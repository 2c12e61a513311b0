package input

import (
	"errors"
	"regexp"
	"strings"
	"time"

	"github.com/pgflat/pgflat/cmd/pgflat/internal/input/transport"
)

var (
	// ormPrefixes match what each ORM's logger writes before a statement, with any duration as a
	// group. They are many times faster apart than as one pattern, since each starts with fixed text.
	ormPrefixes = []*regexp.Regexp{
		regexp.MustCompile(`\[([\d.]+ms)\] \[rows:[-\d]+\] `), // GORM
		regexp.MustCompile(`\[bun\]\s+[\d:.]+\s+[A-Z ]+?\s+((?:[\d.]+[hmnµs]+)+)\s+`),
		regexp.MustCompile(`\.(?:Query|Exec)(?:Context)?: query=`), // ent
		regexp.MustCompile(`Hibernate:\s*`),
		regexp.MustCompile(`\.h(?:ibernate)?\.SQL\s*[-:]\s*`),
		regexp.MustCompile(`==>\s+Preparing: `), // MyBatis
		regexp.MustCompile(`prisma:query `),
		regexp.MustCompile(`Execut(?:ing|ed) \([\w-]+\): `), // Sequelize
		regexp.MustCompile(`sqlalchemy\.engine\.Engine[: ]`),
		regexp.MustCompile(`\((\d+\.\d+(?:ms)?)\)\s+`),                         // Rails and Django
		regexp.MustCompile(`query: `),                                          // TypeORM
		regexp.MustCompile(`Executed DbCommand \((\d+ms)?.*CommandTimeout=.*`), // EF Core
	}

	// ormSuffix matches the arguments, the time or the error that some of them write after it.
	ormSuffix = regexp.MustCompile(`^(?: args=[\[({N]|\s+\[\[(?:"\w+"|nil), | -- PARAMETERS: | Elapsed time: (\d+ms)|[ \t]+\*?[a-z]\w*\.\w+: )`)
	// fromCache marks the statements that Rails answered without the server.
	fromCache   = regexp.MustCompile(`\bCACHE\b[^(]*\([\d.]+ms\)\s+$`)
	startsAsDML = regexp.MustCompile(`(?is)^\s*(/\*.*?\*/\s*|--[^\n]*\n\s*)*\(*\s*(select|with|insert|update|delete|merge|values)\b`)
)

// announcement is what the first line of a logged statement says.
type announcement struct {
	// sql is the start of the statement, which is empty if that is on the next line.
	sql  string
	took time.Duration
	// whole says that the statement stood in a field, so no later line belongs to it.
	whole, cached bool
}

func announced(l transport.Line) (a announcement, found bool) {
	line := transport.WithoutColors(l.Text)
	fields := fieldsOf(l)
	if sql := loggedSQL(fields); sql != "" {
		return announcement{sql: sql, took: loggedDuration(fields), whole: true}, true
	}
	if path := fields.Find("msg", "message"); path != "" { // GORM's message has the caller on a line before the statement
		if a, found = announced(transport.Line{Text: strings.Replace(fields[path], "\n[", " [", 1)}); found {
			a.whole = true
			return a, true
		}
	}
	if l.Fields != nil {
		return a, false
	}
	prefix, took := firstORMPrefix(line)
	if prefix == "" {
		if plain := strings.ReplaceAll(line, noBreakSpace, " "); plain != line { // copied from a web page
			return announced(transport.Line{Text: plain})
		}
		return a, false
	}
	a = announcement{sql: line[len(prefix):], took: duration(took), cached: fromCache.MatchString(prefix)}
	return a, strings.TrimSpace(a.sql) == "" || startsAsDML.MatchString(a.sql) || strings.HasPrefix(a.sql, "-- name: ")
}

// firstORMPrefix returns the line up to where a statement would start, or "".
func firstORMPrefix(line string) (prefix, took string) {
	start := len(line)
	for _, pattern := range ormPrefixes {
		at := pattern.FindStringSubmatchIndex(line)
		if at == nil || at[0] >= start {
			continue
		}
		if start, prefix, took = at[0], line[:at[1]], ""; len(at) > 2 && at[2] >= 0 {
			took = line[at[2]:at[3]]
		}
	}
	return prefix, took
}

// duration takes a number with no unit for seconds, as Django writes them.
func duration(text string) time.Duration {
	took, err := time.ParseDuration(text)
	if err != nil {
		took, _ = time.ParseDuration(text + "s")
	}
	return took
}

// ormEntry is a logged statement, and the lines after it that may be its own.
type ormEntry struct {
	announcement
	found bool
	fault error
	text  strings.Builder
	lines int
}

func beginORMEntry(l transport.Line) *ormEntry {
	e := &ormEntry{lines: 1}
	if l.Damaged {
		e.fault = damage(l)
		return e
	}
	e.announcement, e.found = announced(l)
	e.text.WriteString(e.sql)
	return e
}

func (e *ormEntry) take(l transport.Line) bool {
	if !e.found || e.whole || l.Fields != nil {
		return false
	}
	if _, found := announced(l); found {
		return false
	}
	// Ever more rarely, see whether the statement has ended and only the program's other output is coming.
	const fewLines = 32
	if e.lines++; e.lines >= fewLines && e.lines&(e.lines-1) == 0 {
		if _, rest := cutLoggedSQL(e.text.String()); strings.Count(rest, "\n") > fewLines/2 {
			return false
		}
	}
	e.text.WriteString("\n" + transport.WithoutColors(l.Text))
	return true
}

// readORMLog picks the queries out of a program's log, and passes over its other lines.
func (f *File) readORMLog(each func(Statement) error) error {
	return gather(f.lines, beginORMEntry, func(e *ormEntry, where extent) error {
		switch {
		case e.fault != nil:
			return each(Statement{Line: where.line, Fault: e.fault})
		case !e.found || e.cached:
			return nil
		}
		sql, rest := cutLoggedSQL(e.text.String())
		if suffix := ormSuffix.FindStringSubmatch(rest); suffix != nil && e.took == 0 {
			e.took = duration(suffix[1])
		}
		doubt := where.doubtAbout(sql)
		switch {
		case strayClause.MatchString(rest):
			doubt = errLostLine
		case e.whole || strings.TrimSpace(rest) != "" && errors.Is(doubt, errUnended):
			doubt = nil
		}
		if doubt == nil && looksCut(sql) {
			doubt = errCutShort
		}
		if doubt != nil {
			return each(Statement{Line: where.line, Took: e.took, Fault: doubt})
		}
		return readScript(withNamedParameters(sql), where.line, func(s Statement) error {
			s.Took, e.took = e.took, 0
			return each(s)
		})
	})
}
