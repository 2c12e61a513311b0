package differential

import (
	"context"
	"database/sql"
	"errors"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"

	"github.com/pgflat/pgflat/internal/sandbox/compare"
	"github.com/pgflat/pgflat/internal/text/script"
)

// Verdict says how an answer stands to the original's.
type Verdict int

// The verdicts.
const (
	Same             Verdict = iota // the same rows, in an order that the statement allows
	Open                            // other rows, where SQL leaves the choice to the plan
	Nondeterministic                // two runs without pgflat differ too
	Wrong
)

func (v Verdict) String() string {
	return [...]string{"same", "left open by SQL", "nondeterministic", "WRONG"}[v]
}

// Judge decides whether got is a right answer to s, to which bare pgx answered want. It needs a bare
// pgx connection on which s would run as it did then, and rolls back all that it does there.
//
// A difference needs evidence from the server to pass. Either the rows fit the statement's own ORDER BY
// and LIMIT with ties broken another way, or the original itself answers as differently once its tables
// are shuffled and its plan is changed.
func Judge(ctx context.Context, conn *sql.Conn, s script.Statement, want, got compare.Answer) (Verdict, error) {
	apart := distanceOf(s, want, got)
	switch apart {
	case identical:
		return Same, nil
	case otherHeader:
		return Wrong, nil
	}
	var ranks *ranking
	if err := rolledBack(ctx, conn, func() { ranks = rank(ctx, conn, s, want) }); err != nil {
		return Wrong, err
	}
	switch {
	case ranks.allows(got) && apart == otherOrder:
		return Same, nil
	case ranks.allows(got):
		return Open, nil
	}
	const trials = 24
	for seed := range uint64(trials) {
		var trial compare.Answer
		if err := rolledBack(ctx, conn, func() { trial = askDisturbed(ctx, conn, s, seed) }); err != nil {
			return Wrong, err
		}
		// Ties at the top are accounted for already, so they are no evidence of a choice further down.
		if trial.Err == nil && !ranks.allows(trial) && excuses(s, want, trial, got) {
			return Open, nil
		}
	}
	return Wrong, nil
}

// uncached makes pgx plan a statement anew, and leave its statement cache alone.
func uncached(args []any) []any { return append([]any{pgx.QueryExecModeDescribeExec}, args...) }

// rolledBack runs probe in a transaction of its own, or under a savepoint in the script's.
func rolledBack(ctx context.Context, conn *sql.Conn, probe func()) error {
	begin, undo := "BEGIN", "ROLLBACK"
	err := conn.Raw(func(driverConn any) error {
		bare, ok := driverConn.(*stdlib.Conn)
		if !ok {
			return errors.New("judging an answer needs a bare pgx connection")
		}
		if bare.Conn().PgConn().TxStatus() != 'I' {
			begin, undo = "SAVEPOINT judge", "ROLLBACK TO judge; RELEASE judge"
		}
		return nil
	})
	if err != nil {
		return err
	}
	if _, err := conn.ExecContext(ctx, begin+"; SET LOCAL statement_timeout = '5s'"); err != nil {
		return err
	}
	probe()
	_, err = conn.ExecContext(ctx, undo)
	return err
}
