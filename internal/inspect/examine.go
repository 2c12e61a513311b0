package inspect

import (
	"context"
	"slices"
	"strconv"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/pgflat/pgflat/internal/input"
	"github.com/pgflat/pgflat/internal/planner"
)

// Examine implements Examiner. It describes and plans the statement, and does not execute it.
func (d *Database) Examine(ctx context.Context, s input.Statement) (Finding, error) {
	if f, settled := screen(s); settled {
		return f, ctx.Err()
	}
	if s.Normalized {
		return d.examineNormalized(ctx, s)
	}
	return d.examineAsGiven(ctx, s)
}

func (d *Database) examineAsGiven(ctx context.Context, s input.Statement) (f Finding, err error) {
	err = d.readOnly(ctx, func() {
		var examineErr error
		if f, examineErr = d.examine(ctx, s); examineErr != nil {
			f = refused(s, examineErr)
		}
	})
	return f, err
}

func (d *Database) examine(ctx context.Context, s input.Statement) (Finding, error) {
	args, err := d.typedArgs(ctx, s)
	if err != nil {
		return Finding{}, err
	}
	report, err := planner.Examine(ctx, d.conn, s.SQL, d.rules, args...)
	if err != nil {
		return Finding{}, err
	}
	f := findingOf(s, report.Result)
	f.Before, f.After = report.Before, report.After
	switch {
	case f.Status != Rewritten:
	case report.Verdict == planner.Trial:
		f.Status = Trial
	case report.Verdict == planner.Original:
		f.Status = NotFaster
	}
	return f, nil
}

// typedArgs has the server check the statement. It gives a log's parameters,
// which are text, the Go type that the rules know a number by.
func (d *Database) typedArgs(ctx context.Context, s input.Statement) ([]any, error) {
	var types []uint32
	err := d.withPgconn(func(conn *pgconn.PgConn) error {
		description, err := conn.Prepare(ctx, "", s.SQL, nil)
		if err == nil {
			types = description.ParamOIDs
		}
		return err
	})
	if err != nil || s.Args == nil {
		return nil, err
	}
	if len(s.Args) != len(types) {
		return nil, countError{len(types), len(s.Args)}
	}
	args := slices.Clone(s.Args)
	for i, arg := range args {
		text, _ := arg.(string)
		if n, err := strconv.ParseInt(text, 10, 64); err == nil && slices.Contains([]uint32{pgtype.Int2OID, pgtype.Int4OID, pgtype.Int8OID}, types[i]) {
			args[i] = n
		}
	}
	return args, nil
}
