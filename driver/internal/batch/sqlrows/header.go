package sqlrows

import (
	"database/sql/driver"
	"reflect"
	"slices"
	"strings"

	"github.com/pgflat/pgflat/driver/internal/batch"
)

// header is all that a driver has told of a result's columns. Drivers forget that with the last row.
type header struct {
	names []string
	types []columnType
}

// columnType holds database/sql's own answers where the driver has none.
type columnType struct {
	scanType                        reflect.Type
	name                            string
	length, precision, scale        int64
	nullable                        bool
	hasLength, hasScale, tellsNulls bool
}

// columnsOf asks rows that are still open.
func columnsOf(rows driver.Rows) *header {
	c := &header{names: slices.Clone(rows.Columns())}
	for i := range c.names {
		c.types = append(c.types, typeOf(rows, i))
	}
	return c
}

func typeOf(rows driver.Rows, i int) columnType {
	t := columnType{scanType: reflect.TypeFor[any]()}
	if rows, ok := rows.(driver.RowsColumnTypeScanType); ok {
		t.scanType = rows.ColumnTypeScanType(i)
	}
	if rows, ok := rows.(driver.RowsColumnTypeDatabaseTypeName); ok {
		t.name = rows.ColumnTypeDatabaseTypeName(i)
	}
	if rows, ok := rows.(driver.RowsColumnTypeLength); ok {
		t.length, t.hasLength = rows.ColumnTypeLength(i)
	}
	if rows, ok := rows.(driver.RowsColumnTypeNullable); ok {
		t.nullable, t.tellsNulls = rows.ColumnTypeNullable(i)
	}
	if rows, ok := rows.(driver.RowsColumnTypePrecisionScale); ok {
		t.precision, t.scale, t.hasScale = rows.ColumnTypePrecisionScale(i)
	}
	return t
}

// AppendCells implements [batch.Header].
func (*header) AppendCells(cells []batch.Cell, row []driver.Value) []batch.Cell {
	return appendCells(cells, row)
}

func appendCells(cells []batch.Cell, row []driver.Value) []batch.Cell {
	for _, v := range row {
		var cell batch.Cell
		switch v := v.(type) {
		case int64:
			cell = batch.Integer(v)
		case string:
			cell = batch.Text(v)
		case []byte:
			cell = batch.Bytes(v)
		}
		cells = append(cells, cell)
	}
	return cells
}

// scalars are the types whose values pgx scans as database/sql does.
var scalars = strings.Fields("BOOL BPCHAR BYTEA DATE FLOAT4 FLOAT8 INT2 INT4 INT8 NAME NUMERIC OID TEXT TIMESTAMP TIMESTAMPTZ UUID VARCHAR")

// scansItself reports whether the driver would fill destinations that no driver.Value can, as pgx does for arrays from Go 1.27 on.
func scansItself(rows driver.Rows) bool {
	if _, scans := rows.(interface{ NextRow() error }); !scans {
		return false
	}
	return slices.ContainsFunc(columnsOf(rows).types, func(t columnType) bool { return !slices.Contains(scalars, t.name) })
}

// Described answers database/sql's questions about columns, from what it has kept or else from the rows.
type Described struct {
	kept *header
	rows driver.Rows
}

// Describe keeps what rows tell of their columns now.
func Describe(rows driver.Rows) Described { return Described{kept: columnsOf(rows)} }

// Columns implements [driver.Rows].
func (d *Described) Columns() []string {
	if d.kept == nil {
		return d.rows.Columns()
	}
	return slices.Clone(d.kept.names) // database/sql hands the slice to the program
}

func (d *Described) typeOf(i int) columnType {
	if d.kept == nil {
		d.kept = columnsOf(d.rows)
	}
	return d.kept.types[i]
}

// ColumnTypeScanType implements [driver.RowsColumnTypeScanType].
func (d *Described) ColumnTypeScanType(i int) reflect.Type { return d.typeOf(i).scanType }

// ColumnTypeDatabaseTypeName implements [driver.RowsColumnTypeDatabaseTypeName].
func (d *Described) ColumnTypeDatabaseTypeName(i int) string { return d.typeOf(i).name }

// ColumnTypeLength implements [driver.RowsColumnTypeLength].
func (d *Described) ColumnTypeLength(i int) (length int64, ok bool) {
	t := d.typeOf(i)
	return t.length, t.hasLength
}

// ColumnTypeNullable implements [driver.RowsColumnTypeNullable].
func (d *Described) ColumnTypeNullable(i int) (nullable, ok bool) {
	t := d.typeOf(i)
	return t.nullable, t.tellsNulls
}

// ColumnTypePrecisionScale implements [driver.RowsColumnTypePrecisionScale].
func (d *Described) ColumnTypePrecisionScale(i int) (precision, scale int64, ok bool) {
	t := d.typeOf(i)
	return t.precision, t.scale, t.hasScale
}
