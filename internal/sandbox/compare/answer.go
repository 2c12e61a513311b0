// Package compare reads what a statement answers through database/sql, and compares two answers.
package compare

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"
)

// Answer is all that a program sees of one statement.
type Answer struct {
	Columns  []Column
	Rows     []Row
	Affected int64 // set by Exec only
	Err      error // with an error, the other fields are empty
}

// Column describes one column of a result.
type Column struct {
	Name string
	Type string // with its modifiers, as in NUMERIC(10,2)
}

// Row holds each value as text that tells apart whatever a program can: NULL from "NULL", 1.0 from 1.00.
type Row []string

func (r Row) String() string { return "(" + strings.Join(r, ", ") + ")" }

// Querier is a *sql.DB, *sql.Conn or *sql.Tx.
type Querier interface {
	QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error)
	ExecContext(ctx context.Context, query string, args ...any) (sql.Result, error)
}

// Query runs a statement that returns rows.
func Query(ctx context.Context, db Querier, query string, args ...any) Answer {
	return Read(db.QueryContext(ctx, query, args...))
}

// Exec runs a statement for its count of affected rows.
func Exec(ctx context.Context, db Querier, query string, args ...any) Answer {
	result, err := db.ExecContext(ctx, query, args...)
	if err != nil {
		return Answer{Err: err}
	}
	affected, err := result.RowsAffected()
	return Answer{Affected: affected, Err: err}
}

// Read takes the results of any Query method, and reads and closes the rows.
func Read(rows *sql.Rows, err error) Answer {
	if err != nil {
		return Answer{Err: err}
	}
	answer, err := readAll(rows)
	if err = errors.Join(err, rows.Close()); err != nil {
		return Answer{Err: err}
	}
	return answer
}

// SQLState returns the code of the server's error, or "" if the server reported none.
func (a Answer) SQLState() string {
	var coded interface{ SQLState() string }
	if errors.As(a.Err, &coded) {
		return coded.SQLState()
	}
	return ""
}

func readAll(rows *sql.Rows) (Answer, error) {
	var answer Answer
	types, err := rows.ColumnTypes()
	if err != nil {
		return answer, err
	}
	values, targets := make([]any, len(types)), make([]any, len(types))
	for i, t := range types {
		answer.Columns = append(answer.Columns, Column{Name: t.Name(), Type: typeName(t)})
		targets[i] = &values[i]
	}
	for rows.Next() {
		if err := rows.Scan(targets...); err != nil {
			return answer, err
		}
		row := make(Row, len(values))
		for i, value := range values {
			row[i] = text(value)
		}
		answer.Rows = append(answer.Rows, row)
	}
	return answer, rows.Err()
}

func typeName(t *sql.ColumnType) string {
	name := t.DatabaseTypeName()
	// pgx has no name for a user's type and gives its OID, which differs between copies of a script.
	if _, err := strconv.Atoi(name); err == nil && len(name) > 4 {
		return "USER-DEFINED"
	}
	const largestPrecision, largestLength = 1000, 10 << 20 // drivers spell "no modifier" as more than these
	if precision, scale, ok := t.DecimalSize(); ok && precision > 0 && precision <= largestPrecision {
		return fmt.Sprintf("%s(%d,%d)", name, precision, scale)
	}
	if length, ok := t.Length(); ok && length > 0 && length <= largestLength {
		return fmt.Sprintf("%s(%d)", name, length)
	}
	return name
}

func text(value any) string {
	switch value := value.(type) {
	case nil:
		return "NULL"
	case string:
		return strconv.Quote(value)
	case []byte:
		return strconv.Quote(string(value))
	case time.Time:
		return value.UTC().Format(time.RFC3339Nano)
	}
	return fmt.Sprint(value)
}
