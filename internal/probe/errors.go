package probe

import (
	"errors"
	"reflect"
	"slices"
)

const (
	noTransaction     = "25P01"
	failedTransaction = "25P02"
	queryCanceled     = "57014"
)

// InvalidStatement is the class of syntax errors and access rule violations.
const InvalidStatement = "42"

type serverError interface {
	error
	SQLState() string
}

// SQLState returns the code of an error that the server sent, and otherwise "".
func SQLState(err error) string {
	if err == nil {
		return ""
	}
	if server := serverError(nil); errors.As(err, &server) {
		return server.SQLState()
	}
	return ""
}

// Class returns the first two characters of SQLState.
func Class(err error) string {
	state := SQLState(err)
	return state[:min(2, len(state))]
}

// Transient reports whether err tells of the moment, and not of the statement:
// a lost connection, a cancel, a lock, a failed transaction, a lack of resources.
func Transient(err error) bool {
	return !errors.Is(err, errors.ErrUnsupported) &&
		slices.Contains([]string{"", "08", "25", "26", "40", "53", "55", "57", "58"}, Class(err))
}

// Refusal tells why the server did not begin to run a statement.
type Refusal uint8

// The refusals.
const (
	NotRefused Refusal = iota // or not known to be
	Invalid                   // analysis failed
	Outdated                  // the prepared statement is gone, or no longer fits the schema
)

// RefusalOf classifies an error.
func RefusalOf(err error) Refusal {
	isSet := func(name string) bool {
		field := errorField(err, name)
		return field.IsValid() && !field.IsZero()
	}
	switch {
	case isSet("Where"): // it arose in a function, a trigger or the input of a value
		return NotRefused
	case Class(err) == InvalidStatement && isSet("Position"):
		return Invalid
	case SQLState(err) == noSuchStatement, errorField(err, "Routine").String() == "RevalidateCachedQuery":
		return Outdated
	}
	return NotRefused
}

// DropPosition clears the place that a server's error points at.
func DropPosition(err error) {
	if position := errorField(err, "Position"); position.CanSet() {
		position.SetZero()
	}
}

// errorField finds a field of a server's error by name, to serve lib/pq without importing it.
func errorField(err error, name string) reflect.Value {
	var server serverError
	if errors.As(err, &server) {
		if fields := reflect.Indirect(reflect.ValueOf(server)); fields.Kind() == reflect.Struct {
			return fields.FieldByName(name)
		}
	}
	return reflect.Value{}
}
