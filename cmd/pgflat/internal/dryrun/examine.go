package dryrun

import (
	"context"
	"slices"
	"strconv"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/pgflat/pgflat/cmd/pgflat/internal/input"
	"github.com/pgflat/pgflat/internal/engine/formfinder"
)

// Examine implements Examiner. It describes and plans the statement, and does not execute it.
func (d *Database) Examine(ctx context.Context, s input.Statement) (Finding, error) {
	if f, settled := screen(s); settled {
		return f, ctx.Err()
	}
	s, err := d.retyped(ctx, s)
	if err != nil {
		return Finding{}, err
	}
	return d.examineAsGiven(ctx, s)
}

// Foresee is Examine with typical values for the parameters that the input lacks. The finding says what the
// rewrite then assumes of them. It also returns the statement as it was judged, for Measure.
func (d *Database) Foresee(ctx context.Context, s input.Statement) (input.Statement, Finding, error) {
	if f, settled := screen(s); settled {
		return s, f, ctx.Err()
	}
	s, err := d.retyped(ctx, s)
	if err != nil {
		return s, Finding{}, err
	}
	general, err := d.examineAsGiven(ctx, s)
	if err != nil || general.Status == Failed || s.Args != nil || input.HighestParameter(s.SQL) == 0 {
		return s, general, err
	}
	typical := s
	if err := d.readOnly(ctx, func() { typical.Args = d.typicalValues(ctx, s.SQL) }); err != nil || typical.Args == nil {
		return s, general, err
	}
	f, err := d.examineAsGiven(ctx, typical)
	if err != nil || f.Status == Failed || f.SQL == "" {
		return s, general, err
	}
	f.Typical = true
	f.assume(general)
	return typical, f, nil
}

// assume keeps the conditions of those forms alone that unknown values do not give.
func (f *Finding) assume(general Finding) {
	for i := range f.forms {
		if slices.ContainsFunc(general.forms, func(other Form) bool { return other.SQL == f.forms[i].SQL }) {
			f.forms[i].Conditions = nil
		}
	}
	f.Form = f.forms[0]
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
	report, err := formfinder.Examine(ctx, d.conn, s.SQL, d.rules, args...)
	if err != nil {
		return Finding{}, err
	}
	// The driver tries more forms when the statement takes far longer than its estimate allows.
	misjudged := s.Calls > 0 && report.Misjudged(s.Took/time.Duration(s.Calls))
	if misjudged && !report.Result.Changed && len(report.Rivals) > 0 {
		report.Result, report.After = report.Rivals[0].Result, report.Rivals[0].Cost
	}
	f := findingOf(s, report.Result)
	if f.Status == Rewritten {
		f.Before, f.After = report.Before, report.After
		f.forms = []Form{f.Form}
		for _, rival := range report.Rivals {
			if rival.Result != report.Result {
				f.forms = append(f.forms, formOf(rival.Result, rival.Cost))
			}
		}
	}
	switch {
	case f.Status != Rewritten:
	case report.Verdict == formfinder.Trial || report.Verdict == formfinder.Original && misjudged:
		f.Status = Trial
	case report.Verdict == formfinder.Original:
		f.Status = NotFaster
	}
	return f, nil
}

// typedArgs has the server check the statement. It gives a log's parameters,
// which are text, the Go type that the rules know a number by.
func (d *Database) typedArgs(ctx context.Context, s input.Statement) ([]any, error) {
	types, err := d.parameterTypes(ctx, s.SQL)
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

func (d *Database) parameterTypes(ctx context.Context, sql string) (types []uint32, err error) {
	err = d.withPgconn(func(conn *pgconn.PgConn) error {
		description, err := conn.Prepare(ctx, "", sql, nil)
		if err == nil {
			types = description.ParamOIDs
		}
		return err
	})
	return types, err
}
