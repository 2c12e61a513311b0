package dryrun

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/pgflat/pgflat/internal/text/scan"
)

type countError struct{ parameters, values int }

func (e countError) Error() string {
	return fmt.Sprintf("the number of values (%d) is not the number of parameters (%d)", e.values, e.parameters)
}

// classesAboutObjects are the SQLSTATE classes whose messages are worth showing. They can still
// quote a value, as that for 'x'::regclass or a bad tsquery does.
var classesAboutObjects = []string{"0A", "25", "3F", "42", "53", "54", "55", "57"}

var (
	// quotation allows for the marks of the server's translations.
	quotation = regexp.MustCompile(`["«»][^"«»]*["«»]`)
	word      = regexp.MustCompile(`[\pL\pN_]+`)
)

// causeOf tells why sql failed, without the values that an error may quote.
func causeOf(sql string, err error) string {
	const syntaxError, queryCanceled = "42601", "57014"
	var server *pgconn.PgError
	switch {
	case !errors.As(err, &server):
		if strings.Contains(err.Error(), "encode") {
			return "a value does not suit its parameter's type"
		}
		return err.Error()
	case server.Routine == "exec_stmt_raise": // PL/pgSQL's RAISE, which can say anything under any code
		return "a function raised SQLSTATE " + server.Code
	case server.Code == queryCanceled:
		return "it ran into the timeout"
	case server.Code == syntaxError && strings.Contains(server.Message, "at or near"):
		return "syntax error"
	case strings.HasPrefix(server.Code, "22"), server.Code == syntaxError && strings.Contains(server.Message, `: "`):
		return fmt.Sprintf("a value is not valid where it is used (SQLSTATE %s)", server.Code)
	case slices.ContainsFunc(classesAboutObjects, func(class string) bool { return strings.HasPrefix(server.Code, class) }):
		return withoutValues(server.Message, sql)
	default:
		return "the server refused it with SQLSTATE " + server.Code
	}
}

// withoutValues keeps of a message's quotations only the names that stand in sql.
func withoutValues(message, sql string) string {
	wordsOf := func(text string) []string { return word.FindAllString(strings.ToLower(text), -1) }
	names := wordsOf(scan.Mask(sql))
	return quotation.ReplaceAllStringFunc(message, func(quoted string) string {
		if slices.ContainsFunc(wordsOf(quoted), func(w string) bool { return !slices.Contains(names, w) }) {
			return "?"
		}
		return quoted
	})
}
