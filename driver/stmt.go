package driver

import (
	"context"
	"database/sql/driver"
	"errors"
	"slices"

	"github.com/pgflat/pgflat/internal/engine/sidequery"
)

// maxPreparedForms bounds the rewrites that stay prepared for one statement, as its schema changes.
const maxPreparedForms = 4

// middlewareStmt leaves out sqlmw's ColumnConverter, which the wrapped statement may not have.
type middlewareStmt interface {
	driver.Stmt
	driver.StmtQueryContext
	driver.StmtExecContext
	driver.NamedValueChecker
}

// stmt is prepared as written, so that its errors and arguments are the
// wrapped driver's. Each execution is routed anew, and so follows the schema.
type stmt struct {
	middlewareStmt
	query       string
	interceptor *interceptor
}

func (s *stmt) QueryContext(ctx context.Context, args []driver.NamedValue) (driver.Rows, error) {
	if s.interceptor.session.Batching() != nil {
		return s.interceptor.queryBatched(ctx, s.query, args, func() (driver.Rows, error) { return s.middlewareStmt.QueryContext(ctx, args) })
	}
	return s.interceptor.collect(s.middlewareStmt.QueryContext(ctx, args))
}

func (s *stmt) Close() error {
	released := s.interceptor.prepared.release(s.query)
	if err := s.middlewareStmt.Close(); err != nil {
		return err
	}
	return released
}

// preparedTexts holds a connection's open statements by their text, which is all that sqlmw's hooks are told.
type preparedTexts map[string]*preparedText

type preparedText struct {
	statements int
	rewritten  bool
	forms      []preparedForm
}

type preparedForm struct {
	sql  string
	stmt sidequery.Stmt
}

func (p preparedTexts) add(query string) {
	if p[query] == nil {
		p[query] = &preparedText{}
	}
	p[query].statements++
}

func (p preparedTexts) release(query string) (err error) {
	text := p[query]
	if text == nil {
		return nil
	}
	if text.statements--; text.statements == 0 {
		delete(p, query)
		for _, form := range text.forms {
			err = errors.Join(err, form.stmt.Close())
		}
	}
	return err
}

// runner is a statement, prepared or not.
type runner interface {
	driver.StmtQueryContext
	driver.StmtExecContext
}

// directConn runs texts that were not prepared.
type directConn interface {
	driver.QueryerContext
	driver.ExecerContext
}

type unprepared struct {
	conn directConn
	sql  string
}

func (u unprepared) QueryContext(ctx context.Context, args []driver.NamedValue) (driver.Rows, error) {
	return u.conn.QueryContext(ctx, u.sql, args)
}

func (u unprepared) ExecContext(ctx context.Context, args []driver.NamedValue) (driver.Result, error) {
	return u.conn.ExecContext(ctx, u.sql, args)
}

// formOf returns the way to run a rewrite of a prepared query. Many programs prepare a statement for one call,
// so the rewrite is left to pgx's cache, and on lib/pq it is prepared only for its second.
func (i *interceptor) formOf(ctx context.Context, query, form string) (runner, error) {
	text, side := i.prepared[query], i.session.Conn()
	first := !text.rewritten
	text.rewritten = true
	if conn, ok := i.inner.(directConn); ok && (side.CachesStatements() || side.IsPq() && first) {
		return unprepared{conn, form}, nil
	}
	return text.form(ctx, i.inner, form)
}

// form returns the statement for a rewrite, which is prepared at its first use.
func (t *preparedText) form(ctx context.Context, conn driver.Conn, sql string) (sidequery.Stmt, error) {
	if i := slices.IndexFunc(t.forms, func(f preparedForm) bool { return f.sql == sql }); i >= 0 {
		return t.forms[i].stmt, nil
	}
	if len(t.forms) == maxPreparedForms {
		_ = t.forms[0].stmt.Close() // a broken connection fails the Prepare below
		t.forms = slices.Delete(t.forms, 0, 1)
	}
	prepared, err := sidequery.Prepare(ctx, conn, sql)
	if err == nil {
		t.forms = append(t.forms, preparedForm{sql, prepared})
	}
	return prepared, err
}
