package faults

import (
	"context"
	"database/sql"
	"fmt"
	"strconv"
	"sync"
	"sync/atomic"

	"github.com/pgflat/pgflat/internal/sandbox/compare"
)

// call is a query of the program's, and its right answer.
type call struct {
	text string
	want compare.Answer
}

// checker judges every answer and every error. It is safe for concurrent use.
type checker struct {
	counts
	// cutOff, while it is set, tells the errors that the present fault gives any program.
	cutOff atomic.Pointer[func(error) bool]

	mu         sync.Mutex
	complaints []string
}

type sender func(ctx context.Context, text string) (*sql.Rows, error)

func through(on compare.Querier) sender {
	return func(ctx context.Context, text string) (*sql.Rows, error) { return on.QueryContext(ctx, text, 0) }
}

func prepared(stmt *sql.Stmt) sender {
	return func(ctx context.Context, _ string) (*sql.Rows, error) { return stmt.QueryContext(ctx, 0) }
}

// split takes the last column, the text that the server ran, off an answer of one row.
func split(answer compare.Answer) (rest compare.Answer, sent string) {
	if len(answer.Rows) == 1 {
		last := len(answer.Columns) - 1
		sent, answer.Columns, answer.Rows[0] = answer.Rows[0][last], answer.Columns[:last], answer.Rows[0][:last]
	}
	return answer, sent
}

// ask makes a call and judges it. It reports whether there was an answer, and whether a rewrite gave it.
func (c *checker) ask(ctx context.Context, call call, send sender) (answered, rewritten bool) {
	got, sent := split(compare.Read(send(ctx, call.text))) //nolint:rowserrcheck // Read does
	if got.Err != nil && (call.want.Err == nil || got.SQLState() != call.want.SQLState()) {
		return c.succeeded(got.Err), false
	}
	c.answers.Add(1)
	if got.Err != nil {
		return false, false
	}
	if rewritten = sent != strconv.Quote(call.text) && sent != strconv.Quote(unwitnessed); rewritten {
		c.rewritten.Add(1)
	}
	if difference := compare.Diff(call.want, got, compare.AnyOrder); difference != "" {
		c.wrong.Add(1)
		c.complain(fmt.Sprintf("a wrong answer: %.300s\nsent as %.300s\n%s", call.text, sent, difference))
	}
	return true, rewritten
}

// succeeded reports whether err is nil, and objects to it unless the present fault explains it.
func (c *checker) succeeded(err error) bool {
	switch explains := c.cutOff.Load(); {
	case err == nil:
		return true
	case explains != nil && (*explains)(err):
		c.failed.Add(1)
	default:
		c.complain("a call failed: " + err.Error())
	}
	return false
}

// tolerating runs during, in which calls may fail as explains says. Their answers must still be right.
func (c *checker) tolerating(explains func(error) bool, during func()) {
	c.cutOff.Store(&explains)
	defer c.cutOff.Store(nil)
	during()
}

func (c *checker) complain(complaint string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.complaints = append(c.complaints, complaint)
}
