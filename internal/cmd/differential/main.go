// Differential plays corpus folders with and without pgflat, and fails on a wrong answer or on a
// rewrite that a gate had to stop.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"regexp"
	"syscall"

	"github.com/spf13/pflag"

	"github.com/pgflat/pgflat/internal/differential"
	"github.com/pgflat/pgflat/internal/pgserver"
)

const usage = `Usage: go run ./internal/cmd/differential [flags] FOLDER...

Plays each folder's scripts on its setup.sql, with and without pgflat, and compares the answers.

  go run ./internal/cmd/differential testdata/corpora/*
  go run ./internal/cmd/differential --set pgflat_cost=on --set default_query_exec_mode=exec testdata/workload

Flags:
`

func main() {
	var options differential.Options
	pflag.StringArrayVar(&options.Settings, "set", nil, "a DSN parameter, as `name=value`; pgflat_cost is off unless set")
	scripts := pflag.String("scripts", "", "play only the scripts whose file name matches this `regexp`")
	verbose := pflag.BoolP("verbose", "v", false, "also list each rewrite, and each difference that is not a fault")
	pflag.Usage = func() { fmt.Fprint(os.Stderr, usage, pflag.CommandLine.FlagUsages()) }
	pflag.Parse()
	if pflag.NArg() == 0 {
		pflag.Usage()
		os.Exit(2)
	}

	var err error
	if options.Scripts, err = regexp.Compile(*scripts); err == nil {
		err = run(pflag.Args(), options, *verbose)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "differential:", err)
		os.Exit(1)
	}
}

func run(dirs []string, options differential.Options, verbose bool) (err error) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	server, err := pgserver.Start(ctx)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, server.Stop()) }()
	version, err := server.Version(ctx)
	if err != nil {
		return err
	}
	fmt.Println("PostgreSQL", version)

	faults := 0
	for _, dir := range dirs {
		report, err := differential.Run(ctx, server, dir, options)
		if err != nil {
			return err
		}
		for _, o := range report.Outcomes {
			if o.Failed() || verbose && (o.Rewritten || o.Verdict != differential.Same) {
				fmt.Println(o)
			}
		}
		fmt.Printf("%s: %s\n", dir, report.Counts)
		faults += report.Wrong + report.Caught
	}
	if faults > 0 {
		return fmt.Errorf("%d wrong or caught", faults)
	}
	return nil
}
