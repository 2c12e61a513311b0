// Bench times queries on bare pgx, through pgflat, and as their reference rewrites, in one run.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/pflag"

	"github.com/pgflat/pgflat/internal/lab/cmd/harness"
	"github.com/pgflat/pgflat/internal/sandbox/pgserver"
	"github.com/pgflat/pgflat/testdata/workload"
)

func main() {
	c, err := parseFlags(os.Args[1:], os.Stdout)
	if errors.Is(err, pflag.ErrHelp) {
		return
	}
	if err != nil {
		fmt.Fprintf(os.Stderr, "bench: %v (see --help)\n", err)
		os.Exit(2)
	}
	harness.Main("bench", func(ctx context.Context) error { return run(ctx, c, os.Stdout, os.Stderr) })
}

func run(ctx context.Context, c config, out, progress io.Writer) error {
	suites, err := readSuites(c)
	if err != nil {
		return err
	}
	setupName, setup, err := readSetup(c)
	if err != nil {
		return err
	}
	return harness.WithServer(ctx, func(server *pgserver.Server, version string) error {
		_, _ = fmt.Fprintf(progress, "Loading %s into PostgreSQL %s\n", setupName, version)
		dsn, err := server.CreateDatabase(ctx, workload.Vacuumed(setup))
		if err != nil {
			return fmt.Errorf("%s: %w", setupName, err)
		}
		b := bench{config: c, dsn: dsn, progress: progress}
		if c.pool.styles != nil {
			return b.measurePools(ctx, c.describe(version), out)
		}
		return b.report(ctx, suites, c.describe(version), out)
	})
}

// report prints each suite's table once it is measured, and draws the chart if none failed.
func (b bench) report(ctx context.Context, suites []suite, conditions string, out io.Writer) error {
	var failures error
	for i := range suites {
		s := &suites[i]
		failures = errors.Join(failures, b.measureSuite(ctx, s))
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if _, err := io.WriteString(out, table(*s, conditions)); err != nil {
			return err
		}
	}
	if b.svg != "" && failures == nil {
		return os.WriteFile(b.svg, []byte(chart(suites, conditions)), 0o644)
	}
	return failures
}
