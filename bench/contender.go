package main

import (
	"context"
	"database/sql"
	"errors"
	"time"

	"github.com/pgflat/pgflat/internal/lab/differential"
	"github.com/pgflat/pgflat/internal/sandbox/compare"
	"github.com/pgflat/pgflat/internal/sandbox/timing"
	"github.com/pgflat/pgflat/internal/text/script"
)

const (
	queryCanceled       = "57014"
	fewestSettlingCalls = 6
)

// contender is one way to run a query.
type contender struct {
	name      string
	statement script.Statement
	conn      *sql.Conn
	rewrites  bool // conn leads through pgflat
	writes    bool
	timeout   time.Duration

	timedOut bool             // on its last call, so it is not called again
	answers  []compare.Answer // of the settling calls, in which pgflat may send either form
}

func (b bench) newContender(name string, conn *sql.Conn, s script.Statement) *contender {
	return &contender{name: name, statement: s, conn: conn, writes: differential.Writes(s), timeout: b.timeout}
}

// settle makes the untimed calls. Bare pgx has nothing to choose, so a slow query there gets only one.
// Nor does pgflat get all of them for a query so slow that its first few show the winner.
func (c *contender) settle(ctx context.Context, calls int, budget time.Duration) error {
	start := time.Now()
	for made := 1; made <= calls; made++ {
		err := c.call(ctx, func(db compare.Querier) error {
			answer := differential.Ask(ctx, db, c.statement)
			if answer.Err == nil {
				c.answers = append(c.answers, answer)
			}
			return answer.Err
		})
		if err != nil || !c.rewrites && (c.timedOut || time.Since(start) > budget) {
			return err
		}
		if made >= fewestSettlingCalls && time.Since(start) > time.Duration(calls)*budget {
			break
		}
	}
	// pgflat's last call may have been the trial that lost, which says nothing of the next.
	c.timedOut = c.timedOut && len(c.answers) == 0
	return nil
}

func (c *contender) time(ctx context.Context) (took time.Duration, err error) {
	if !c.timedOut {
		err = c.call(ctx, func(db compare.Querier) (err error) {
			took, err = timing.Query(ctx, db, c.statement.SQL, c.statement.Args...)
			return err
		})
	}
	if c.timedOut {
		took = c.timeout
	}
	return took, err
}

// call rolls back a write, and notes a timeout in place of returning it.
func (c *contender) call(ctx context.Context, run func(compare.Querier) error) (err error) {
	var db compare.Querier = c.conn
	if c.writes {
		tx, beginErr := c.conn.BeginTx(ctx, nil)
		if beginErr != nil {
			return beginErr
		}
		defer func() { err = errors.Join(err, tx.Rollback()) }()
		db = tx
	}
	err = run(db)
	if c.timedOut = (compare.Answer{Err: err}).SQLState() == queryCanceled; c.timedOut {
		return ctx.Err()
	}
	return err
}
