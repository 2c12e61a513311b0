package probe

import (
	"cmp"
	"context"
	"database/sql/driver"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/pgflat/pgflat/internal/scan"
)

const (
	preparedName   = "pgflat_probe"
	parametersOf   = `SELECT pg_catalog.to_json(parameter_types::pg_catalog.oid[]::pg_catalog.int8[])::pg_catalog.text FROM pg_catalog.pg_prepared_statements WHERE name = '` + preparedName + `'`
	declareCursor  = "DECLARE pgflat_cursor NO SCROLL CURSOR FOR "
	describeCursor = "FETCH 0 FROM pgflat_cursor"
)

func (c *Conn) portableText(ctx context.Context, sql string, args []driver.NamedValue) (text string, err error) {
	err = c.query(ctx, sql, args, func(rows driver.Rows) error {
		row := make([]driver.Value, len(rows.Columns()))
		if err := rows.Next(row); err != nil || len(row) != 1 {
			return cmp.Or(err, errNoAnswer)
		}
		text = fmt.Sprintf("%s", row[0]) // a string or bytes, as the driver likes
		return nil
	})
	return text, err
}

// askOfPrepared runs question while sql is prepared under preparedName.
func (c *Conn) askOfPrepared(ctx context.Context, sql, question string) (answer string, err error) {
	if err := c.exec(ctx, "PREPARE "+preparedName+" AS "+sql); err != nil {
		return "", err
	}
	answer, err = c.portableText(ctx, question, nil)
	// A rollback does not undo PREPARE.
	return answer, cmp.Or(err, c.cleanUp(ctx, undoStep+"; DEALLOCATE "+preparedName))
}

// portableDescribe learns the columns from a cursor that fetches no row.
func (c *Conn) portableDescribe(ctx context.Context, sql string, args []driver.NamedValue) (d Description, err error) {
	isQuery := scan.Survey(sql).Verb == scan.VerbSelect
	if !isQuery && strings.Contains(strings.ToLower(sql), "returning") {
		return d, fmt.Errorf("%w: SQL cannot describe RETURNING without running it", errors.ErrUnsupported)
	}
	types, err := c.askOfPrepared(ctx, sql, parametersOf)
	if err != nil {
		return d, err
	}
	if err := json.Unmarshal([]byte(types), &d.Parameters); err != nil || !isQuery {
		return d, err
	}
	if err := c.query(ctx, declareCursor+sql, args, func(driver.Rows) error { return nil }); err != nil {
		return d, err
	}
	err = c.query(ctx, describeCursor, nil, func(rows driver.Rows) error {
		d.Columns = columnsOf(rows)
		return nil
	})
	return d, cmp.Or(err, c.exec(ctx, undoStep))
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
