package driver

import (
	"context"
	"database/sql/driver"
	"errors"

	"github.com/pgflat/pgflat/internal/engine/sidequery"
)

// lateStmt is a statement that is prepared as written only if a call comes to need that.
type lateStmt struct {
	conn     driver.Conn
	query    string
	inputs   int
	prepared sidequery.Stmt
}

var errNoContext = errors.New("pgflat: a statement must be run with a context")

func (s *lateStmt) prepare(ctx context.Context) (err error) {
	if s.prepared == nil {
		s.prepared, err = sidequery.Prepare(ctx, s.conn, s.query)
	}
	return err
}

func (s *lateStmt) QueryContext(ctx context.Context, args []driver.NamedValue) (driver.Rows, error) {
	if err := s.prepare(ctx); err != nil {
		return nil, err
	}
	return s.prepared.QueryContext(ctx, args)
}

func (s *lateStmt) ExecContext(ctx context.Context, args []driver.NamedValue) (driver.Result, error) {
	if err := s.prepare(ctx); err != nil {
		return nil, err
	}
	return s.prepared.ExecContext(ctx, args)
}

func (s *lateStmt) Close() error {
	if s.prepared == nil {
		return nil
	}
	return s.prepared.Close()
}

func (s *lateStmt) NumInput() int                              { return s.inputs }
func (s *lateStmt) Exec([]driver.Value) (driver.Result, error) { return nil, errNoContext }
func (s *lateStmt) Query([]driver.Value) (driver.Rows, error)  { return nil, errNoContext }
