// Package faults holds only tests. Each puts a pool through one kind of fault,
// with 64 goroutines and a check on every answer. `make test-faults` runs them
// under the race detector, and prints the counts.
package faults

import (
	"context"
	"fmt"
	"os"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/pgflat/pgflat/internal/sandbox/pgserver"
)

// patience bounds the wait for something that is sure to happen.
const patience = 2 * time.Minute

// counts is what some tests have seen.
type counts struct {
	answers, rewritten, wrong atomic.Int64
	// failed calls met a fault that the program would have met without pgflat.
	failed atomic.Int64
	faults atomic.Int64
}

const (
	summaryLabel  = "in all: "
	summaryFormat = "%d answers checked, %d rewritten, %d wrong (%d calls cut off); %d faults survived"
)

// fields lists the counts in the order of summaryFormat.
func (c *counts) fields() []*atomic.Int64 {
	return []*atomic.Int64{&c.answers, &c.rewritten, &c.wrong, &c.failed, &c.faults}
}

func (c *counts) add(other *counts) {
	for i, field := range other.fields() {
		c.fields()[i].Add(field.Load())
	}
}

func (c *counts) String() string {
	var values []any
	for _, field := range c.fields() {
		values = append(values, field.Load())
	}
	return fmt.Sprintf(summaryFormat, values...)
}

// scan reads what String wrote.
func (c *counts) scan(text string) error {
	var n [5]int64
	_, err := fmt.Sscanf(text, summaryFormat, &n[0], &n[1], &n[2], &n[3], &n[4])
	for i, field := range c.fields() {
		field.Store(n[i])
	}
	return err
}

var (
	total counts

	// The tests make roles and restart the server, so it is never someone else's.
	server      *pgserver.Server
	startServer = sync.OnceValue(func() (err error) {
		if server, err = pgserver.Start(context.Background(), pgserver.Dedicated()); err == nil {
			_, err = server.CreateDatabase(context.Background(), roles)
		}
		return err
	})
)

func TestMain(m *testing.M) {
	code := m.Run()
	if total.answers.Load() > 0 {
		fmt.Println(summaryLabel + total.String())
	}
	if server != nil {
		if err := server.Stop(); err != nil {
			fmt.Fprintln(os.Stderr, "stopping PostgreSQL:", err)
			code = 1
		}
	}
	os.Exit(code)
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// await returns once pending has nothing left to report.
func await(t testing.TB, pending func() error) {
	t.Helper()
	deadline := time.Now().Add(patience)
	for err := pending(); err != nil; err = pending() {
		if time.Now().After(deadline) {
			t.Fatal(err)
		}
		time.Sleep(5 * time.Millisecond)
	}
}
