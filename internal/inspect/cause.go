package inspect

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"
)

type countError struct{ parameters, values int }

func (e countError) Error() string {
	return fmt.Sprintf("the number of values (%d) is not the number of parameters (%d)", e.values, e.parameters)
}

// classesWithoutValues are the SQLSTATE classes whose messages name objects only.
var classesWithoutValues = []string{"0A", "25", "3F", "42", "53", "54", "55", "57"}

// causeOf tells why a statement failed, without the values that an error may quote.
func causeOf(err error) string {
	const syntaxError, queryCanceled = "42601", "57014"
	var server *pgconn.PgError
	switch {
	case !errors.As(err, &server):
		if strings.Contains(err.Error(), "encode") {
			return "a value does not suit its parameter's type"
		}
		return err.Error()
	case server.Code == queryCanceled:
		return "it ran into the timeout"
	case server.Code == syntaxError && strings.Contains(server.Message, "at or near"):
		return "syntax error"
	case strings.HasPrefix(server.Code, "22"):
		return fmt.Sprintf("a value is not valid where it is used (SQLSTATE %s)", server.Code)
	case slices.ContainsFunc(classesWithoutValues, func(class string) bool { return strings.HasPrefix(server.Code, class) }):
		return server.Message
	default:
		return "the server refused it with SQLSTATE " + server.Code
	}
}
