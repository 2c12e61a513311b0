// Package pgxrows fits batching to the rows of pgx.
package pgxrows

import (
	"bytes"
	"context"
	"database/sql/driver"
	"encoding/binary"
	"slices"
	"strconv"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/pgflat/pgflat/driver/internal/batch"
	"github.com/pgflat/pgflat/internal/engine/sidequery"
)

// Fetcher implements [batch.Fetcher]. The values of its rows are the bytes that the server sent.
type Fetcher struct{ Side *sidequery.Conn }

// Fetch implements [batch.Fetcher].
func (f Fetcher) Fetch(ctx context.Context, q batch.Query, keep func([]driver.Value) bool) (batch.Header, uint64, error) {
	args := make([]any, len(q.Args))
	for i, arg := range q.Args {
		args[i] = arg.Value
	}
	var fields header
	trips, err := f.Side.Confined(ctx, q.Limit, func() error {
		rows, err := f.Side.Pgx().Query(ctx, q.SQL, args...)
		if err != nil {
			return err
		}
		fields = slices.Clone(rows.FieldDescriptions())
		for more := true; more; {
			more = rows.Next() && keep(copyOf(rows.RawValues()))
		}
		rows.Close()
		return rows.Err()
	})
	return fields, trips, err
}

func copyOf(raw [][]byte) []driver.Value {
	row := make([]driver.Value, len(raw))
	for i, value := range raw {
		row[i] = bytes.Clone(value)
	}
	return row
}

type header []pgconn.FieldDescription

// AppendCells implements [batch.Header].
func (h header) AppendCells(cells []batch.Cell, row []driver.Value) []batch.Cell {
	for i, value := range row {
		cells = append(cells, cellOf(&h[i], value.([]byte)))
	}
	return cells
}

//nolint:gosec // the conversions restore the sign
func cellOf(field *pgconn.FieldDescription, raw []byte) batch.Cell {
	oid := field.DataTypeOID
	isInteger := oid == pgtype.Int2OID || oid == pgtype.Int4OID || oid == pgtype.Int8OID
	switch {
	case raw == nil:
	case field.Format == pgtype.TextFormatCode && isInteger:
		if n, err := strconv.ParseInt(string(raw), 10, 64); err == nil {
			return batch.Integer(n)
		}
	case isInteger && len(raw) == 2:
		return batch.Integer(int64(int16(binary.BigEndian.Uint16(raw))))
	case isInteger && len(raw) == 4:
		return batch.Integer(int64(int32(binary.BigEndian.Uint32(raw))))
	case isInteger && len(raw) == 8:
		return batch.Integer(int64(binary.BigEndian.Uint64(raw)))
	case oid == pgtype.UUIDOID && len(raw) == 16:
		return batch.Bytes(batch.AppendUUID(make([]byte, 0, 36), raw))
	case oid == pgtype.UUIDOID, oid == pgtype.TextOID, oid == pgtype.VarcharOID, oid == pgtype.BPCharOID:
		return batch.Bytes(raw)
	}
	return batch.Cell{}
}
