package pgxflat

import (
	"context"
	"reflect"

	"github.com/jackc/pgx/v5"

	"github.com/pgflat/pgflat/driver/internal/router"
)

// sparing returns the context in which to route sql. In the modes that describe no statement, pgx knows
// the types of a text's parameters only if the program has prepared it under its own name. It would not know a rewrite's.
func (l *link) sparing(ctx context.Context, sql string) context.Context {
	if mode := l.session.Conn().ExecMode(); mode != pgx.QueryExecModeExec && mode != pgx.QueryExecModeSimpleProtocol {
		return ctx
	}
	// pgx has no method that tells, and a hook may have prepared it unseen.
	prepared := reflect.ValueOf(l.conn).Elem().FieldByName("preparedStatements")
	if prepared.Kind() == reflect.Map && prepared.Len() > 0 && prepared.MapIndex(reflect.ValueOf(sql)).IsValid() {
		return router.AsWritten(ctx)
	}
	return ctx
}
