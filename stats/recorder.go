// Package stats shows what pgflat did with a program's queries, what that
// saved, and what the program could do better.
//
// Every pool has a [Recorder], which [Of] returns. Its views are a [Snapshot],
// a page to mount like pprof, a log/slog value and an expvar variable. None of
// them holds a literal, a bind parameter or a comment of any query.
//
// Importing the package registers nothing and listens nowhere.
package stats

import (
	"context"
	"database/sql"
	"fmt"
	"log/slog"

	"github.com/pgflat/pgflat/internal/ledger/callstats"
)

// Recorder collects the figures of one or more pools, in bounded memory. It is
// safe for concurrent use.
type Recorder callstats.Ledger

// Option is a setting of [New].
type Option struct{ apply func(*callstats.Config) }

// New returns an empty recorder, to pass to the driver's WithStats option.
func New(options ...Option) *Recorder {
	var config callstats.Config
	for _, option := range options {
		if option.apply != nil {
			option.apply(&config)
		}
	}
	return (*Recorder)(callstats.New(config))
}

// WithLogger sends the recorder's events to logger: a mismatch in verify mode
// (Error), a new N+1 finding (Info) and a new rewrite (Debug). Without it they
// go to [slog.Default], where only a mismatch is above Debug.
func WithLogger(logger *slog.Logger) Option {
	return Option{func(c *callstats.Config) { c.Logger = logger }}
}

// WithMaxShapes keeps at most n shapes, and forgets the least used. The
// default, for which a number below 1 stands too, is 1,000.
func WithMaxShapes(n int) Option {
	return Option{func(c *callstats.Config) { c.MaxShapes = n }}
}

// WithNPlusOneThreshold sets how many different keys one query must be run
// with to be an N+1 finding. The default is 10. A number below 2 turns the
// detection off.
func WithNPlusOneThreshold(keys int) Option {
	if keys < 2 {
		keys = -1
	}
	return Option{func(c *callstats.Config) { c.Repeats = keys }}
}

// Of returns the recorder of a pool that was opened through pgflat. It fails
// for any other pool, and where another driver wraps pgflat's. There, make the
// recorder with [New].
func Of(db *sql.DB) (*Recorder, error) {
	if source, ok := db.Driver().(interface{ Stats() *Recorder }); ok {
		if r := source.Stats(); r != nil {
			return r, nil
		}
	}
	return nil, fmt.Errorf("pgflat: the pool's driver is %T, which keeps no pgflat statistics: "+
		"open it with sql.Open(\"pgflat\", ...), or pass a recorder to driver.WithStats", db.Driver())
}

// MarkRequest returns a context that stands for one unit of work, such as an
// HTTP request. Its queries are searched for N+1 patterns together, on
// whichever connections they run, and with pgflat_batch=on its loops are
// batched. Transactions need no mark.
func MarkRequest(ctx context.Context) context.Context { return callstats.MarkRequest(ctx) }

func (r *Recorder) ledger() *callstats.Ledger { return (*callstats.Ledger)(r) }
