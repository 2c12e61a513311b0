// Differential plays corpus folders with and without pgflat, and fails on a wrong answer or on a
// rewrite that a gate had to stop.
package main

import (
	"context"
	"fmt"
	"os"
	"regexp"

	"github.com/spf13/pflag"

	"github.com/pgflat/pgflat/internal/lab/cmd/harness"
	"github.com/pgflat/pgflat/internal/lab/differential"
	"github.com/pgflat/pgflat/internal/sandbox/pgserver"
)

const usage = `Usage: go run ./internal/lab/cmd/differential [flags] FOLDER...

Plays each folder's scripts on its setup.sql, with and without pgflat, and compares the answers.

  go run ./internal/lab/cmd/differential testdata/corpora/*
  go run ./internal/lab/cmd/differential --set pgflat_cost=on --set default_query_exec_mode=exec testdata/workload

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
	harness.Main("differential", func(ctx context.Context) (err error) {
		if options.Scripts, err = regexp.Compile(*scripts); err != nil {
			return err
		}
		return harness.WithServer(ctx, func(server *pgserver.Server, version string) error {
			fmt.Println("PostgreSQL", version)
			return play(ctx, server, pflag.Args(), options, *verbose)
		})
	})
}

func play(ctx context.Context, server *pgserver.Server, dirs []string, options differential.Options, verbose bool) error {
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
