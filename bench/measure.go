package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/pgflat/pgflat/driver"
	"github.com/pgflat/pgflat/internal/lab/differential"
	"github.com/pgflat/pgflat/internal/sandbox/timing"
	"github.com/pgflat/pgflat/internal/text/script"
	"github.com/pgflat/pgflat/internal/text/units"
)

// Noise can make any query look slower once, so it counts as slower only this many times in a row.
const measurementsToConfirm = 4

type bench struct {
	config
	dsn      string
	progress io.Writer
}

// measureSuite fills in s.results. A query that fails is left out, and does not stop the rest.
func (b bench) measureSuite(ctx context.Context, s *suite) (failures error) {
	for i, pair := range s.pairs {
		_, _ = fmt.Fprintf(b.progress, "[%d/%d] %s ", i+1, len(s.pairs), pair.Original.Title())
		r, err := b.measurePair(ctx, pair)
		if err != nil {
			_, _ = fmt.Fprintln(b.progress, "failed")
			failures = errors.Join(failures, fmt.Errorf("%s:%d: %s: %w", s.name, pair.Original.Line, pair.Original.Title(), err))
			if ctx.Err() != nil {
				break
			}
			continue
		}
		_, _ = fmt.Fprintln(b.progress, units.Factor(r.speedUp()))
		s.results = append(s.results, r)
	}
	return failures
}

func (b bench) measurePair(ctx context.Context, pair script.Pair) (r result, err error) {
	if b.params {
		if pair, err = parameterizePair(ctx, b.dsn, pair); err != nil {
			return r, err
		}
	}
	r, err = b.measure(ctx, pair, b.budget)
	again := func(budget time.Duration) {
		_, _ = fmt.Fprint(b.progress, ". ")
		r, err = b.measure(ctx, pair, budget)
	}
	if err == nil && r.doubtfulGain() {
		again(2 * b.budget) // or only bad luck would be corrected, and the mean would flatter
	}
	for losses := 1; err == nil && r.slower() && losses < measurementsToConfirm; losses++ {
		again(b.budget << losses)
	}
	return r, err
}

func (b bench) connect(ctx context.Context) (*timing.Session, error) {
	settings := append([]string{fmt.Sprintf("statement_timeout=%d", b.timeout.Milliseconds())}, b.settings...)
	config, err := pgx.ParseConfig(differential.WithSettings(b.dsn, "pgx", settings))
	if err != nil {
		return nil, err
	}
	ours := slices.DeleteFunc(settings, func(setting string) bool { return !strings.HasPrefix(setting, "pgflat") })
	return timing.Connect(ctx, config, driver.WithSettings(strings.Join(ours, " ")))
}

// measure starts a new session each time, so that no choice or plan carries over.
func (b bench) measure(ctx context.Context, pair script.Pair, budget time.Duration) (r result, err error) {
	session, err := b.connect(ctx)
	if err != nil {
		return r, err
	}
	defer func() { err = errors.Join(err, session.Close()) }()
	flat := b.newContender("pgflat", session.Flat, pair.Original)
	flat.rewrites = true
	contenders := []*contender{b.newContender("pgx", session.Bare, pair.Original), flat}
	if pair.Reference != nil {
		contenders = append(contenders, b.newContender("the reference", session.Bare, *pair.Reference))
	}
	var calls []timing.Call
	for _, c := range contenders {
		if err := c.settle(ctx, b.settle, budget); err != nil {
			return r, fmt.Errorf("%s: %w", c.name, err)
		}
		calls = append(calls, func() (time.Duration, error) { return c.time(ctx) })
	}
	before := session.Recorder.Snapshot()
	medians, err := timing.Medians(budget, calls...)
	if err != nil {
		return r, err
	}
	r = result{name: pair.Original.Title(), bare: medians[0], flat: medians[1], timeout: b.timeout, calls: 1}
	if calls, noted := pair.Original.Note("calls"); noted {
		if r.calls, err = strconv.Atoi(calls); err != nil {
			return r, fmt.Errorf("the note on calls: %w", err)
		}
	}
	if pair.Reference != nil {
		r.reference = medians[2]
	}
	after := session.Recorder.Snapshot()
	r.rewritten = 2*(after.Rewritten-before.Rewritten) > after.Calls-before.Calls
	r.checked, err = checkAnswers(ctx, contenders)
	return r, err
}

// checkAnswers compares the answers that came in time, and reports whether pgflat's was among them.
func checkAnswers(ctx context.Context, contenders []*contender) (checked bool, err error) {
	var standard *contender
	for _, c := range contenders {
		if standard == nil && !c.rewrites && len(c.answers) > 0 {
			standard = c
		}
	}
	if standard == nil {
		return false, nil
	}
	// Telling ties from a wrong order runs the query again, and a timeout there would pass for a wrong answer.
	if _, err := standard.conn.ExecContext(ctx, "SET statement_timeout = 0"); err != nil {
		return false, err
	}
	for _, c := range contenders {
		if c == standard {
			continue
		}
		for _, answer := range c.answers {
			verdict, err := differential.Judge(ctx, standard.conn, standard.statement, standard.answers[0], answer)
			if err != nil {
				return false, err
			}
			if verdict == differential.Wrong {
				return false, fmt.Errorf("%s answers differently from %s: %s",
					c.name, standard.name, differential.Diff(standard.statement, standard.answers[0], answer))
			}
			checked = checked || c.rewrites
		}
	}
	return checked, nil
}
