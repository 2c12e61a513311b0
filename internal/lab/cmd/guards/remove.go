package main

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"

	"github.com/pgflat/pgflat/internal/engine/rules"
	"github.com/pgflat/pgflat/internal/lab/cmd/guards/toggle"
	"github.com/pgflat/pgflat/internal/lab/cmd/harness"
	"github.com/pgflat/pgflat/internal/lab/rulecase"
	"github.com/pgflat/pgflat/internal/sandbox/pgserver"
)

const caseFolder = "testdata/rules"

// removal is the worst that became of any case without one condition.
type removal struct {
	condition
	verdict rulecase.Verdict
	// witness names that case, and says what it became.
	witness string
}

func removeEach(ctx context.Context, conditions []condition) (removals []removal, err error) {
	files, err := rulecase.ReadFolder(caseFolder)
	if err != nil {
		return nil, err
	}
	err = harness.WithServer(ctx, func(server *pgserver.Server, _ string) error {
		return withRunner(ctx, server, func(runner *rulecase.Runner) error {
			affected, err := findAffected(ctx, runner, files)
			for i := 0; i < len(conditions) && err == nil; i++ {
				removals = append(removals, removal{condition: conditions[i]})
				err = removals[i].try(ctx, runner, i, affected[i])
			}
			return err
		})
	})
	return removals, err
}

func withRunner(ctx context.Context, server *pgserver.Server, work func(*rulecase.Runner) error) (err error) {
	setup, err := rulecase.ReadSetup(caseFolder)
	if err != nil {
		return err
	}
	dsn, err := server.CreateDatabase(ctx, setup)
	if err != nil {
		return err
	}
	db, err := sql.Open("pgx", dsn)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	conn, err := db.Conn(ctx)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, conn.Close()) }()
	runner, err := rulecase.NewRunner(ctx, conn, rules.All())
	if err != nil {
		return err
	}
	return work(runner)
}

// findAffected runs every case with all conditions in place. Removing one can only change the cases in which it held.
func findAffected(ctx context.Context, runner *rulecase.Runner, files []*rulecase.File) (map[int][]*rulecase.Case, error) {
	affected := map[int][]*rulecase.Case{}
	for _, file := range files {
		for _, c := range runner.Runnable(file) {
			toggle.Remove(toggle.None)
			outcome, err := runner.Run(ctx, c)
			if err == nil && outcome.Verdict != rulecase.Passed {
				err = errors.New(outcome.Problem)
			}
			if err != nil {
				return nil, fmt.Errorf("%s:%d fails with every guard in place: %w", file.Path, c.Line, err)
			}
			for condition := range toggle.Held() {
				affected[condition] = append(affected[condition], c)
			}
		}
	}
	return affected, nil
}

func (r *removal) try(ctx context.Context, runner *rulecase.Runner, number int, cases []*rulecase.Case) error {
	for _, c := range cases {
		toggle.Remove(number)
		outcome, err := runner.Run(ctx, c)
		if err != nil {
			return fmt.Errorf("%s.sql:%d: %w", c.Subject, c.Line, err)
		}
		if outcome.Verdict > r.verdict {
			r.verdict, r.witness = outcome.Verdict, fmt.Sprintf("%s.sql:%d becomes %s", c.Subject, c.Line, cmp.Or(outcome.Got.SQL, "itself"))
		}
		if r.verdict == rulecase.Wrong {
			break
		}
	}
	return nil
}
