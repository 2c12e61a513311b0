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

// DropPosition clears the place that a server's error points at, and reports
// whether it had one. It works by name, to serve lib/pq without importing it.
func DropPosition(err error) bool {
	var server serverError
	if !errors.As(err, &server) {
		return false
	}
	fields := reflect.Indirect(reflect.ValueOf(server))
	if fields.Kind() != reflect.Struct {
		return false
	}
	position := fields.FieldByName("Position")
	if !position.CanSet() || position.IsZero() {
		return false
	}
	position.SetZero()
	return true
}
