package rulecase

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/stdlib"

	"github.com/pgflat/pgflat/internal/engine/pgcatalog"
	"github.com/pgflat/pgflat/internal/sandbox/compare"
)

// A role that every server has, and that row security binds. Guessed row counts would otherwise set off JIT compilation.
const session = "SET ROLE pg_read_all_data; SET jit = off; SET statement_timeout = '20s'"

// writtenTable is the one table that cases may change.
const writtenTable = "notes"

// database is one connection to the tables of the setup file.
type database struct {
	conn  *sql.Conn
	facts map[string]*pgcatalog.Facts
}

func (d *database) ask(ctx context.Context, query, arg string) (answer string, err error) {
	err = d.conn.QueryRowContext(ctx, query, arg).Scan(&answer)
	return answer, err
}

func (d *database) readFacts(ctx context.Context, names pgcatalog.Names) (facts *pgcatalog.Facts, err error) {
	if d.facts[names.Key()] == nil {
		d.facts[names.Key()], err = pgcatalog.Read(ctx, d.ask, names)
	}
	return d.facts[names.Key()], err
}

func (d *database) describe(ctx context.Context, text string) (description *pgconn.StatementDescription, err error) {
	err = d.conn.Raw(func(conn any) error {
		description, err = conn.(*stdlib.Conn).Conn().PgConn().Prepare(ctx, "", text, nil)
		return err
	})
	return description, err
}

func (d *database) parameterTypes(ctx context.Context, text string) ([]pgcatalog.Type, error) {
	description, err := d.describe(ctx, text)
	if err != nil {
		return nil, err
	}
	return pgcatalog.TypesOf(description.ParamOIDs), nil
}

// effect is all that a statement shows and does.
type effect struct {
	signature       []string
	answer, written compare.Answer
}

// execute runs a statement, and takes back what it did.
func (d *database) execute(ctx context.Context, text string, args []any) (e effect, err error) {
	description, err := d.describe(ctx, text)
	if refusal := (*pgconn.PgError)(nil); errors.As(err, &refusal) {
		return effect{answer: compare.Answer{Err: err}}, nil
	} else if err != nil {
		return e, err
	}
	for i, oid := range description.ParamOIDs {
		e.signature = append(e.signature, fmt.Sprintf("$%d:%d", i+1, oid))
	}
	for _, field := range description.Fields {
		e.signature = append(e.signature, fmt.Sprintf("%s:%d(%d)", field.Name, field.DataTypeOID, field.TypeModifier))
	}
	tx, err := d.conn.BeginTx(ctx, nil)
	if err != nil {
		return e, err
	}
	// Without the statement cache, a plan never depends on how often a text has run.
	args = append([]any{pgx.QueryExecModeDescribeExec}, args...)
	if len(description.Fields) == 0 {
		e.answer = compare.Exec(ctx, tx, text, args...)
	} else {
		e.answer = compare.Query(ctx, tx, text, args...)
	}
	if e.answer.Err == nil {
		e.written = compare.Query(ctx, tx, "TABLE "+writtenTable)
	}
	return e, errors.Join(e.written.Err, tx.Rollback())
}

// diff describes the first difference from the effect of the original, or returns "".
func (e effect) diff(want effect, order compare.Order) string {
	if diff := compare.Diff(want.answer, e.answer, order); diff != "" {
		return diff
	}
	if !slices.Equal(want.signature, e.signature) {
		return fmt.Sprintf("the types are %v, want %v", e.signature, want.signature)
	}
	if diff := compare.Diff(want.written, e.written, compare.AnyOrder); diff != "" {
		return "in " + writtenTable + ", " + diff
	}
	return ""
}
