package sidequery

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/pgflat/pgflat/internal/engine/pgcatalog"
)

const (
	noTransaction     = "25P01"
	failedTransaction = "25P02"
	queryCanceled     = "57014"
	invalidText       = "22P02"

	noSuchStatement    = "26000"
	duplicateStatement = "42P05"
)

// InvalidStatement is the class of syntax errors and access rule violations.
const InvalidStatement = "42"

type serverError interface {
	error
	SQLState() string
}

// fieldError is a server's error as bun's driver has it, with each field under its letter in the protocol.
type fieldError interface {
	error
	Field(letter byte) string
}

// SQLState returns the code of an error that the server sent, and otherwise "".
func SQLState(err error) string {
	if err == nil {
		return ""
	}
	if server := serverError(nil); errors.As(err, &server) {
		return server.SQLState()
	}
	if server := fieldError(nil); errors.As(err, &server) {
		return server.Field('C')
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
	Guarded                   // the statement's guard found that its facts have changed
)

// RefusalOf classifies an error.
func RefusalOf(err error) Refusal {
	switch {
	case SQLState(err) == invalidText && strings.Contains(err.Error(), pgcatalog.GuardFailure):
		return Guarded
	case errorText(err, "Where", 'W') != "": // it arose in a function, a trigger or the input of a value
		return NotRefused
	case errorText(err, "Routine", 'R') == "aclcheck_error": // privileges are checked before the guard runs, and a table beneath a view may need one
		return Guarded
	case Class(err) == InvalidStatement && errorText(err, "Position", 'P') != "":
		return Invalid
	case SQLState(err) == noSuchStatement, errorText(err, "Routine", 'R') == "RevalidateCachedQuery":
		return Outdated
	}
	return NotRefused
}

// TimedOut reports whether a statement was stopped for taking too long, or was cancelled.
func TimedOut(err error) bool {
	return SQLState(err) == queryCanceled || errors.Is(err, context.DeadlineExceeded)
}

func errorText(err error, name string, letter byte) string {
	if server := fieldError(nil); errors.As(err, &server) {
		return server.Field(letter)
	}
	if field := errorField(err, name); field.IsValid() && !field.IsZero() {
		return fmt.Sprint(field)
	}
	return ""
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
