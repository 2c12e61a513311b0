package sidequery

import (
	"cmp"
	"context"
	"database/sql/driver"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/pgflat/pgflat/internal/text/scan"
)

const localSettings = "SET LOCAL lock_timeout = '" + lockTimeout + "'; SET LOCAL plan_cache_mode = force_generic_plan"

// statement is one step in plain SQL. read is set if it yields rows.
type statement struct {
	sql  string
	read func(driver.Rows) error
}

// outputTypes returns the steps that ask for the types of the columns, which bun's driver does not tell. The first column gets the list.
func (d *Describe) outputTypes() []statement {
	columns := d.Answer.Columns
	names, types := make([]string, len(columns)), make([]string, len(columns))
	for i := range columns {
		names[i] = fmt.Sprint("c", i)
		types[i] = "pg_catalog.pg_typeof(" + names[i] + ")::pg_catalog.oid"
	}
	sql := fmt.Sprintf("SELECT ARRAY[%s]::pg_catalog.text FROM (SELECT) one LEFT JOIN (SELECT * FROM (%s) pgflat LIMIT 0) empty (%s) ON true",
		strings.Join(types, ", "), scan.Body(d.SQL), strings.Join(names, ", "))
	return prepare(sql, "", func(name string) []statement {
		return []statement{{execute(name, d.Parameters), textInto(&columns[0].Type)}}
	})
}

func textInto(text *string) func(driver.Rows) error {
	return withText(func(value string) error { *text = value; return nil })
}

func withText(read func(string) error) func(driver.Rows) error {
	return func(rows driver.Rows) error {
		row := make([]driver.Value, len(rows.Columns()))
		if err := rows.Next(row); err != nil || len(row) != 1 {
			return cmp.Or(err, errNoAnswer)
		}
		return read(fmt.Sprintf("%s", row[0])) // a string or bytes, as the driver likes
	}
}

// The argument is written in hexadecimal, which reads the same under any setting and encoding.
func (l *Lookup) portable(*Conn) ([]statement, error) {
	arg := "pg_catalog.convert_from(pg_catalog.decode('" + hex.EncodeToString([]byte(l.Arg)) + "', 'hex'), 'UTF8')"
	return []statement{{strings.ReplaceAll(l.SQL, "$1", arg), textInto(&l.Answer)}}, nil
}

// prepare returns the steps that ask about a statement while it is prepared. A query is wrapped, or else
// pg_stat_statements would come to show the program's own calls under the text of this PREPARE.
func prepare(sql, limit string, ask func(name string) []statement) []statement {
	name, body := probeName(), scan.Body(sql)
	if !scan.Survey(sql).Writes {
		body = "SELECT * FROM (" + body + ") pgflat" + limit
	}
	return slices.Concat([]statement{{sql: "PREPARE " + name + " AS " + body}}, ask(name), []statement{{sql: "DEALLOCATE " + name}})
}

// A query with LIMIT 0 tells its columns, and runs nothing beneath that.
func (d *Describe) portable(*Conn) ([]statement, error) {
	summary := scan.Survey(d.SQL)
	if summary.Writes && (summary.Verb == scan.VerbSelect || strings.Contains(strings.ToLower(d.SQL), "returning")) {
		return nil, fmt.Errorf("%w: SQL cannot describe the rows of a write without running it", errors.ErrUnsupported)
	}
	return prepare(d.SQL, " LIMIT 0", func(name string) []statement {
		steps := []statement{{
			`SELECT pg_catalog.to_json(parameter_types::pg_catalog.oid[]::pg_catalog.int8[])::pg_catalog.text ` +
				`FROM pg_catalog.pg_prepared_statements WHERE name = '` + name + `'`,
			withText(func(types string) error { return json.Unmarshal([]byte(types), &d.Answer.Parameters) }),
		}}
		if summary.Writes {
			return steps
		}
		return append(steps, statement{execute(name, d.Parameters), func(rows driver.Rows) error {
			d.Answer.Columns = columnsOf(rows)
			return nil
		}})
	}), nil
}

func (e *Estimate) portable(*Conn) ([]statement, error) { //nolint:unparam // Question's method
	return prepare(e.SQL, "", func(name string) []statement {
		return []statement{{analyseAgain, textInto(new(string))}, {explain + execute(name, e.Parameters), withText(e.read)}}
	}), nil
}

// columnsOf returns all that the driver would tell a program about the columns.
func columnsOf(rows driver.Rows) []Column {
	var columns []Column
	for i, name := range rows.Columns() {
		column := Column{Name: name}
		if typed, ok := rows.(driver.RowsColumnTypeDatabaseTypeName); ok {
			column.Type = typed.ColumnTypeDatabaseTypeName(i)
		}
		if sized, ok := rows.(driver.RowsColumnTypeLength); ok {
			column.Type += fmt.Sprintln(sized.ColumnTypeLength(i))
		}
		if scaled, ok := rows.(driver.RowsColumnTypePrecisionScale); ok {
			column.Type += fmt.Sprintln(scaled.ColumnTypePrecisionScale(i))
		}
		columns = append(columns, column)
	}
	return columns
}

func (c *Conn) askPortably(ctx context.Context, questions []Question) (answered int, err error) {
	var steps []statement
	prepares := false
	for _, question := range questions {
		more, err := question.portable(c)
		if err != nil {
			return 0, err
		}
		prepares = prepares || len(more) > 1
		last := len(more) - 1
		for more[last].read == nil {
			last--
		}
		read := more[last].read
		more[last].read = func(rows driver.Rows) (err error) {
			if err = read(rows); err == nil {
				answered++
			}
			return err
		}
		steps = append(steps, more...)
	}
	name, ask := probeName(), c.askInTurn
	if c.pq != nil {
		ask = c.askAtOnce
	}
	if err = ask(ctx, steps); err == nil && c.pq == nil {
		if steps = missingTypes(questions); len(steps) > 0 {
			if err = ask(ctx, steps); err != nil {
				answered = 0
			}
		}
	}
	if err != nil && prepares && SQLState(err) != "" {
		c.deallocate(ctx, name)
		noteFailure(err)
	}
	return answered, err
}

func missingTypes(questions []Question) (steps []statement) {
	for _, question := range questions {
		if d, ok := question.(*Describe); ok && len(d.Answer.Columns) > 0 && d.Answer.Columns[0].Type == "" {
			steps = append(steps, d.outputTypes()...)
		}
	}
	return steps
}

// askAtOnce sends one string, which is a transaction of its own outside the program's.
func (c *Conn) askAtOnce(ctx context.Context, steps []statement) error {
	script, shielded := []string{localSettings}, !c.Idle()
	for _, step := range steps {
		script = append(script, step.sql)
	}
	if shielded {
		// The savepoint goes ahead, since a syntax error stops a whole string before any of it runs.
		if err := c.exec(ctx, openSavepoint); err != nil {
			return err
		}
		script = append(script, undoSavepoint)
	}
	steps = slices.DeleteFunc(steps, func(step statement) bool { return step.read == nil })
	err := c.query(ctx, strings.Join(script, ";\n"), nil, func(rows driver.Rows) error {
		for i, step := range steps {
			if i > 0 {
				if err := nextResult(rows); err != nil {
					return err
				}
			}
			if err := step.read(rows); err != nil {
				return err
			}
		}
		return nil
	})
	if shielded && SQLState(err) != "" {
		c.broken = c.cleanUp(ctx, undoSavepoint) != nil
	}
	return err
}

func nextResult(rows driver.Rows) error {
	sets, ok := rows.(driver.RowsNextResultSet)
	if err := rows.Next(nil); !ok || !errors.Is(err, io.EOF) {
		return cmp.Or(err, errNoAnswer)
	}
	return sets.NextResultSet()
}

// askInTurn sends each query apart, for a driver that may not read several results.
func (c *Conn) askInTurn(ctx context.Context, steps []statement) error {
	if c.undo == "" {
		defer c.Release(ctx)
	}
	if err := c.shield(ctx, "READ COMMITTED", "; "+localSettings); err != nil {
		return err
	}
	return c.step(ctx, func() (err error) {
		for _, step := range steps {
			if step.read == nil {
				err = c.exec(ctx, step.sql)
			} else {
				err = c.inquire(ctx, step.sql, step.read)
			}
			if err != nil {
				break
			}
		}
		return err
	})
}

// deallocate drops a statement that an error may have left prepared: a rollback does not undo PREPARE.
func (c *Conn) deallocate(ctx context.Context, name string) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), cleanUpTimeout)
	defer cancel()
	if c.pgx != nil {
		_ = c.pgx.PgConn().Deallocate(ctx, name) // a lost connection takes the statement along
	} else if found, _ := c.value(ctx, `SELECT pg_catalog.count(*)::pg_catalog.text FROM pg_catalog.pg_prepared_statements WHERE name = '`+name+`'`); found == "1" {
		_ = c.exec(ctx, "DEALLOCATE "+name)
	}
}
