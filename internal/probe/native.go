package probe

import (
	"cmp"
	"context"
	"database/sql/driver"
	"errors"
	"fmt"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
)

const limitLockWaits = "SELECT pg_catalog.set_config('lock_timeout', '" + lockTimeout + "', true)"

var errNoAnswer = errors.New("the server did not answer as expected")

// exchange sends one request in one round trip, and hands its result to read.
// It uses the unnamed statement, so it works in every exec mode and through a pooler.
func exchange[Result any](ctx context.Context, c *Conn, send func(*pgconn.Pipeline), read func(Result) error) (err error) {
	pipeline := c.pgx.PgConn().StartPipeline(ctx)
	defer func() { err = cmp.Or(err, pipeline.Close()) }()
	requests := 1
	if c.undo == "" {
		// The setting lasts until the pipeline's implicit transaction ends.
		pipeline.SendQueryParams(limitLockWaits, nil, nil, nil, nil)
		requests++
	}
	send(pipeline)
	if err := pipeline.Sync(); err != nil {
		return err
	}
	var last any
	for range requests {
		if last, err = pipeline.GetResults(); err != nil {
			return err
		}
	}
	result, ok := last.(Result)
	if !ok {
		return errNoAnswer
	}
	return read(result)
}

func (c *Conn) nativeText(ctx context.Context, sql string, values [][]byte, types []uint32, formats []int16) (text string, err error) {
	err = exchange(ctx, c,
		func(p *pgconn.Pipeline) { p.SendQueryParams(sql, values, types, formats, nil) },
		func(reader *pgconn.ResultReader) error {
			text, err = firstValue(reader)
			return err
		})
	return text, err
}

// firstValue reads a result of one row.
func firstValue(reader *pgconn.ResultReader) (string, error) {
	result := reader.Read()
	if result.Err != nil || len(result.Rows) != 1 || len(result.Rows[0]) == 0 {
		return "", cmp.Or(result.Err, errNoAnswer)
	}
	return string(result.Rows[0][0]), nil
}

func (c *Conn) nativeDescribe(ctx context.Context, sql string) (d Description, err error) {
	err = exchange(ctx, c,
		func(p *pgconn.Pipeline) { p.SendPrepare("", sql, nil) },
		func(described *pgconn.StatementDescription) error {
			d.Parameters = described.ParamOIDs
			for _, field := range described.Fields {
				d.Columns = append(d.Columns, Column{field.Name, fmt.Sprint(field.DataTypeOID, field.TypeModifier)})
			}
			return nil
		})
	return d, err
}

func (c *Conn) nativePlan(ctx context.Context, sql string, parameters []uint32, args []driver.NamedValue) (string, error) {
	values := make([]any, len(args))
	for i, arg := range args {
		values[i] = arg.Value
	}
	var encoded pgx.ExtendedQueryBuilder
	if encoded.Build(c.pgx.TypeMap(), &pgconn.StatementDescription{ParamOIDs: parameters}, values) != nil {
		// The exec modes that send every value as text take more than the others.
		if err := encoded.Build(c.pgx.TypeMap(), nil, values); err != nil {
			return "", err
		}
	}
	return c.nativeText(ctx, explain+sql, encoded.ParamValues, parameters, encoded.ParamFormats)
}
