package scan

import (
	"errors"
	"fmt"
)

// Why a statement is not parsed. No message quotes the statement, whose values may be secret.
var (
	ErrTooLarge        = errors.New("statement is longer than 1 MB")
	ErrTooDeep         = errors.New("statement is nested too deeply")
	ErrNUL             = errors.New("statement holds a NUL byte")
	ErrNotOneStatement = errors.New("text is not exactly one statement")
	ErrSyntax          = errors.New("syntax error")
	ErrEncoding        = fmt.Errorf("%w: text is not valid UTF-8", ErrSyntax)
)

// SyntaxError is an ErrSyntax with a place.
type SyntaxError struct {
	Position int // in characters, from 1
}

func (e *SyntaxError) Error() string {
	return fmt.Sprintf("%v at character %d", ErrSyntax, e.Position)
}

// Unwrap returns ErrSyntax.
func (e *SyntaxError) Unwrap() error { return ErrSyntax }
