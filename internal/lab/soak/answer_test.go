package soak

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/pgflat/pgflat/internal/lab/generate"
	"github.com/pgflat/pgflat/internal/sandbox/compare"
)

// answer is what the server says to a statement. Its columns and parameters are all that gate 2 compares.
type answer struct {
	compare.Answer
	parameters []uint32
	// tables are the rows that a write left behind.
	tables compare.Answer
}

// ask runs a call on the bare connection, and undoes it if it writes.
func (d *database) ask(ctx context.Context, call generate.Call, writes bool) answer {
	if !writes {
		return d.send(ctx, call)
	}
	defer d.begin(usualPlan)()
	a := d.send(ctx, call)
	if a.Err == nil {
		a.tables = d.send(ctx, generate.Call{SQL: generate.Contents}).Answer
		d.must(a.tables.Err)
	}
	return a
}

func (d *database) send(ctx context.Context, call generate.Call) answer {
	if len(call.Args) == 0 {
		return answer{Answer: read(d.conn.ExecParams(ctx, call.SQL, nil, nil, nil, nil))}
	}
	statement, err := d.conn.Prepare(ctx, "", call.SQL, nil)
	if err != nil {
		return answer{Answer: compare.Answer{Err: fmt.Errorf("%w: %w", errUnprepared, err)}}
	}
	values := make([][]byte, len(call.Args))
	for i, arg := range call.Args {
		if arg != nil {
			values[i] = fmt.Append([]byte{}, arg)
		}
	}
	return answer{Answer: read(d.conn.ExecPrepared(ctx, "", values, nil, nil)), parameters: statement.ParamOIDs}
}

func (d *database) describe(sql string) []compare.Column {
	statement, err := d.conn.Prepare(d.t.Context(), "", sql, nil)
	d.must(err)
	return columnsOf(statement.Fields)
}

func columnsOf(fields []pgconn.FieldDescription) (columns []compare.Column) {
	for _, field := range fields {
		columns = append(columns, compare.Column{Name: field.Name, Type: fmt.Sprint(field.DataTypeOID, "/", field.TypeModifier)})
	}
	return columns
}

func read(reader *pgconn.ResultReader) (a compare.Answer) {
	a.Columns = columnsOf(reader.FieldDescriptions())
	for reader.NextRow() {
		row := make(compare.Row, len(a.Columns))
		for i, value := range reader.Values() {
			if row[i] = "NULL"; value != nil {
				row[i] = `"` + string(value) + `"`
			}
		}
		a.Rows = append(a.Rows, row)
	}
	tag, err := reader.Close()
	if a.Affected = tag.RowsAffected(); err != nil {
		return compare.Answer{Err: err}
	}
	return a
}

var errUnprepared = errors.New("not prepared")

// isDataError reports whether a valid statement failed on a value: by a division or a cast, a subquery's second row, a
// domain's check or a function's RAISE.
func isDataError(a compare.Answer) bool {
	var failure *pgconn.PgError
	return errors.As(a.Err, &failure) && !errors.Is(a.Err, errUnprepared) &&
		(strings.HasPrefix(failure.Code, "22") || slices.Contains([]string{"21000", "23514", "P0001"}, failure.Code))
}

// difference describes how got departs from what is certain about want.
func difference(q generate.Query, want, got answer) string {
	if diff := rowDifference(q, want.Answer, got.Answer); diff != "" || want.Err != nil {
		return diff
	}
	if diff := compare.Diff(want.tables, got.tables, compare.AnyOrder); diff != "" {
		return "in the tables afterwards: " + diff
	}
	return ""
}

func rowDifference(q generate.Query, want, got compare.Answer) string {
	if isDataError(want) && !q.KeepsErrors && (got.Err == nil || isDataError(got)) {
		return ""
	}
	all := make([]int, len(want.Columns))
	for i := range all {
		all[i] = i
	}
	if diff := compare.DiffHeader(want, got); diff != "" {
		return diff
	}
	if diff := compare.Diff(project(want, all, q.Canonical), project(got, all, q.Canonical), compare.AnyOrder); diff != "" {
		return diff
	}
	return compare.Diff(project(want, q.SortedBy, q.SortKey), project(got, q.SortedBy, q.SortKey), compare.SameOrder)
}

func project(a compare.Answer, columns []int, spell func(column int, value string) string) compare.Answer {
	projected := compare.Answer{Affected: a.Affected}
	for _, row := range a.Rows {
		values := make(compare.Row, len(columns))
		for i, column := range columns {
			if values[i] = row[column]; values[i] != "NULL" {
				values[i] = `"` + spell(column, strings.Trim(values[i], `"`)) + `"`
			}
		}
		projected.Rows = append(projected.Rows, values)
	}
	return projected
}
