package dryrun

import (
	"context"
	"errors"
	"regexp"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/pgflat/pgflat/cmd/pgflat/internal/input"
)

const (
	indeterminateType = "42P18"
	ambiguousFunction = "42725"
	undefinedFunction = "42883"
	mostGuesses       = 200
)

var (
	anyParameter  = regexp.MustCompile(`\$\d+\b`)
	caseParameter = regexp.MustCompile(`(?i)\bTHEN\s+\$\d+\b`)
)

// retyped mends a text of pg_stat_statements. Its literals lost their types when
// they became $n, so each one that the server cannot infer gets a likely one.
func (d *Database) retyped(ctx context.Context, s input.Statement) (input.Statement, error) {
	for guesses := 0; s.Normalized && guesses < mostGuesses; guesses++ {
		var refusal error
		if err := d.readOnly(ctx, func() { _, refusal = d.parameterTypes(ctx, s.SQL) }); err != nil {
			return s, err
		}
		guess := guessType(s.SQL, refusal)
		if guess == s.SQL {
			break
		}
		s.SQL = guess
	}
	return s, nil
}

// guessType casts the parameter that the server's error is about, if it finds one.
func guessType(sql string, refusal error) string {
	var server *pgconn.PgError
	if !errors.As(refusal, &server) {
		return sql
	}
	characters := []rune(sql)
	from := len(string(characters[:min(max(int(server.Position)-1, 0), len(characters))]))
	switch {
	case server.Code == indeterminateType: // json_build_object($1, a)
		if name := anyParameter.FindString(server.Message); name != "" {
			return castFirst(sql, 0, regexp.MustCompile(regexp.QuoteMeta(name)+`\b`), "text")
		}
	case server.Code == ambiguousFunction: // generate_series($1, $2)
		return castFirst(sql, from, anyParameter, "int")
	case server.Code == undefinedFunction && strings.Contains(server.Message, "(text)"): // sum(CASE WHEN a THEN $1 END)
		return castFirst(sql, from, caseParameter, "int")
	}
	return sql
}

// castFirst casts the first match after from that has no cast yet.
func castFirst(sql string, from int, parameter *regexp.Regexp, typeName string) string {
	for _, match := range parameter.FindAllStringIndex(sql[from:], -1) {
		if end := from + match[1]; !strings.HasPrefix(sql[end:], "::") {
			return sql[:end] + "::" + typeName + sql[end:]
		}
	}
	return sql
}
