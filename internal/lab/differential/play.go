package differential

import (
	"context"
	"database/sql"
	"errors"
	"net/url"
	"slices"
	"strings"
	"time"

	_ "github.com/jackc/pgx/v5/stdlib" // the side without pgflat

	_ "github.com/pgflat/pgflat/driver" // the side with it
	"github.com/pgflat/pgflat/internal/lab/wiretap"
	"github.com/pgflat/pgflat/internal/ledger/callstats"
	"github.com/pgflat/pgflat/internal/sandbox/pgserver"
	"github.com/pgflat/pgflat/internal/text/script"
	"github.com/pgflat/pgflat/stats"
)

// stage plays scripts, each time on a fresh copy of the template.
type stage struct {
	server   *pgserver.Server
	template string
	options  Options
}

// step runs one statement of a script.
type step func(context.Context, *sql.Conn, *Outcome) error

func (s stage) playPlain(ctx context.Context, outcomes []Outcome, run step) error {
	return s.withCopy(ctx, func(_ string, plain *sql.DB) error {
		return play(ctx, plain, plain, outcomes, run)
	})
}

func (s stage) playRewritten(ctx context.Context, outcomes []Outcome) error {
	open := s.options.Open
	if open == nil {
		open = openPgflat
	}
	return s.withCopy(ctx, func(dsn string, plain *sql.DB) (err error) {
		tap, err := wiretap.Start(dsn)
		if err != nil {
			return err
		}
		defer func() { err = errors.Join(err, tap.Close()) }()
		db, recorder, err := open(s.withSettings(tap.DSN, "pgflat"))
		if err != nil {
			return err
		}
		defer func() { err = errors.Join(err, db.Close()) }()

		ledger := (*callstats.Ledger)(recorder) // for its totals: a snapshot would copy every shape
		return play(ctx, db, plain, outcomes, func(ctx context.Context, conn *sql.Conn, o *Outcome) error {
			tap.Reset()
			before := ledger.Totals()
			o.got = Ask(ctx, conn, o.Statement)
			o.observe(before, ledger.Totals(), &tap.Recorder)
			return nil
		})
	})
}

func openPgflat(dsn string) (*sql.DB, *stats.Recorder, error) {
	db, err := sql.Open("pgflat", dsn)
	if err != nil {
		return nil, nil, err
	}
	recorder, err := stats.Of(db)
	if err != nil {
		return nil, nil, errors.Join(err, db.Close())
	}
	return db, recorder, nil
}

// observe notes what the driver did with the statement, and gives the first verdict.
func (o *Outcome) observe(before, after callstats.Totals, wire *wiretap.Recorder) {
	executed := wire.Executed()
	o.Rewritten = after.Rewritten > before.Rewritten
	if o.Rewritten && len(executed) > 0 {
		o.Sent = executed[len(executed)-1]
	}
	for _, gate := range []callstats.Reason{callstats.PrintGate, callstats.DescribeGate, callstats.Panic} {
		if after.Passed[gate] > before.Passed[gate] {
			o.CaughtBy = gate.String()
		}
	}
	for _, text := range wire.Statements() {
		if o.CaughtBy != "" && text != o.Statement.SQL && !slices.Contains(executed, text) {
			o.Refused = text // the gate had it described, and did not run it
		}
	}
	if o.Difference = Diff(o.Statement, o.want, o.got); o.Difference != "" {
		o.Verdict = Wrong
	}
}

func (s stage) withCopy(ctx context.Context, use func(dsn string, plain *sql.DB) error) error {
	dsn, err := s.server.CopyDatabase(ctx, s.template)
	if err != nil {
		return err
	}
	plain, err := sql.Open("pgx", s.withSettings(dsn, "pgx"))
	if err == nil {
		err = errors.Join(use(dsn, plain), plain.Close())
	}
	return errors.Join(err, s.server.DropDatabase(ctx, dsn))
}

func (s stage) withSettings(dsn, driverName string) string {
	// The timeout turns a rewrite that never ends into a wrong answer.
	defaults := []string{"pgflat=on", "pgflat_cost=off", "statement_timeout=60s"}
	return WithSettings(dsn, driverName, append(defaults, s.options.Settings...))
}

// WithSettings adds name=value settings to a DSN from pgserver. The last of a name wins, and only the
// driver "pgflat" gets those that are its own.
func WithSettings(dsn, driverName string, settings []string) string {
	query := url.Values{}
	for _, setting := range settings {
		if name, value, _ := strings.Cut(setting, "="); driverName == "pgflat" || !strings.HasPrefix(name, "pgflat") {
			query.Set(name, value)
		}
	}
	return dsn + "&" + strings.ReplaceAll(query.Encode(), "+", "%20")
}

func play(ctx context.Context, db, plain *sql.DB, outcomes []Outcome, run step) error {
	here, err := db.Conn(ctx)
	if err != nil {
		return err
	}
	defer func() { _ = here.Close() }() // a script may end its own session
	elsewhere, err := plain.Conn(ctx)
	if err != nil {
		return err
	}
	defer func() { _ = elsewhere.Close() }()

	for i := range outcomes {
		o, conn := &outcomes[i], here
		if o.Statement.Elsewhere {
			conn = elsewhere
		}
		if err := wait(ctx, o.Statement); err != nil {
			return err
		}
		if err := run(ctx, conn, o); err != nil {
			return err
		}
	}
	return ctx.Err()
}

func wait(ctx context.Context, s script.Statement) error {
	select {
	case <-ctx.Done():
	case <-time.After(s.Sleep):
	}
	return ctx.Err()
}
