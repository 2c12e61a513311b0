package input

import (
	"regexp"
	"strings"
)

var (
	colorCode = regexp.MustCompile("\x1b\\[[0-9;]*m")

	// ormPrefix matches what an ORM's logger writes before a statement.
	ormPrefix = regexp.MustCompile(`^.*?(?:` + strings.Join([]string{
		`\[[\d.]+ms\] \[rows:[-\d]+\] `,                               // GORM
		`\[bun\]\s+[\d:.]+\s+[A-Z ]+?\s+[\d.]+[nµm]?s\s+`,             // bun
		`\.(?:Query|Exec)(?:Context)?: query=`,                        // ent
		`Hibernate:\s*`, `(?:org\.|o\.)h(?:ibernate)?\.SQL\s*[-:]\s*`, // Hibernate
		`==>\s+Preparing: `,                        // MyBatis
		`prisma:query `,                            // Prisma
		`Execut(?:ing|ed) \([\w-]+\): `,            // Sequelize
		`sqlalchemy\.engine\.Engine[: ]`,           // SQLAlchemy
		`\(\d+\.\d+(?:ms)?\)\s+`,                   // Rails and Django
		`\bquery: `,                                // TypeORM
		`Executed DbCommand \(.*CommandTimeout=.*`, // EF Core
	}, "|") + `)`)

	// ormSuffix matches the arguments that some of them write after it.
	ormSuffix   = regexp.MustCompile(`(?s)(?:;? args=[\[({N].*|\s+\[\[(?:"\w+"|nil), .*| -- PARAMETERS: .*| Elapsed time: \d+ms)$`)
	startsAsDML = regexp.MustCompile(`(?is)^\s*(/\*.*?\*/\s*)*\(*\s*(select|with|insert|update|delete|merge|values)\b`)
	// continuesSQL matches a line that is indented or starts with a clause.
	continuesSQL = regexp.MustCompile(`^(\s+[^\s↳]|\)|(?i:from|where|join|left|inner|group by|order by|having|limit|offset|union|values|set|returning)\b)`)
	// efParameter is EF Core's @__name_0 or @p0.
	efParameter = regexp.MustCompile(`([\s(,=<>])@(__\w+|p\d*\b)`)
)

func withoutColors(line string) string {
	if !strings.Contains(line, "\x1b") {
		return line
	}
	return colorCode.ReplaceAllString(line, "")
}

// cutORMPrefix returns the start of the statement that a line announces. It is
// empty where the statement starts on the next line.
func cutORMPrefix(line string) (sql string, found bool) {
	prefix := ormPrefix.FindString(line)
	sql = line[len(prefix):]
	return sql, prefix != "" && (strings.TrimSpace(sql) == "" || startsAsDML.MatchString(sql))
}

func announcesSQL(line string) bool {
	_, found := cutORMPrefix(line)
	return found
}

// readORMLog picks the queries out of a program's log, and passes over its other lines.
func (f *File) readORMLog(each func(Statement) error) error {
	var lines []string
	first := 0
	flush := func() error {
		sql := ormSuffix.ReplaceAllString(strings.Join(lines, "\n"), "")
		lines = nil
		return readScript(efParameter.ReplaceAllString(sql, "$1:$2"), first, each)
	}
	err := f.lines(func(number int, line string) error {
		line = withPlainSpaces(withoutColors(line), announcesSQL)
		sql, starts := cutORMPrefix(line)
		if !starts && lines != nil && (continuesSQL.MatchString(line) || len(lines) == 1 && strings.TrimSpace(lines[0]) == "" && startsAsDML.MatchString(line)) {
			lines = append(lines, line)
			return nil
		}
		err := flush()
		if starts {
			lines, first = []string{sql}, number
		}
		return err
	})
	if err != nil {
		return err
	}
	return flush()
}
