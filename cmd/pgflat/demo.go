package main

import (
	"context"

	"github.com/pgflat/pgflat/cmd/pgflat/internal/demo"
)

const (
	demoAbout = `Usage: pgflat demo [--serve]

Starts a throwaway PostgreSQL, loads a shop, and runs queries through the driver. For each it shows
the SQL before and after, the rules, both timings and that the rows match. Then it cleans up.
PGFLAT_PG_BIN names the directory of the server's binaries, or PGFLAT_TEST_DSN a running server.
`
	demoExamples = `  pgflat demo
  pgflat demo --serve
  pgflat demo --serve=127.0.0.1:8080
`
)

func runDemo(ctx context.Context, args []string, std streams) error {
	flags := newFlagSet("demo", demoAbout, demoExamples)
	serve := flags.String("serve", "", "keep running, and serve the live statistics page on this loopback `ADDRESS`")
	flags.Lookup("serve").NoOptDefVal = "127.0.0.1:0"
	if err := flags.parse(args, std); err != nil {
		return err
	}
	if flags.NArg() > 0 {
		return usagef("demo takes no arguments: an address is given as --serve=127.0.0.1:8080")
	}
	return demo.Run(ctx, std.out, demo.Options{Serve: *serve})
}
