package main

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/spf13/pflag"
)

const usage = `Usage: go run ./bench [flags] [FILE...]

Times each query of each FILE on bare pgx, through pgflat, and as its "-- reference:" rewrite if it has
one, and checks that the rows agree. Writes are rolled back. With no FILE, it times the shop's pairs.sql.
It starts a throwaway PostgreSQL, unless PGFLAT_TEST_DSN or PGFLAT_PG_BIN picks another.

  go run ./bench --svg chart.svg
  go run ./bench --params --scale 10 testdata/workload/*pairs.sql
  go run ./bench --setup schema.sql --run 'count|page' queries.sql

With --pool it times a busy pool across a network instead, in which each shape is called rarely.

  go run ./bench --pool plain,set-local --for 1m

Flags:
`

type config struct {
	files    []string
	setup    string
	filter   *regexp.Regexp
	params   bool
	scale    int
	svg      string
	settings []string
	settle   int
	budget   time.Duration
	timeout  time.Duration
	pool     poolConfig
}

func parseFlags(args []string, help io.Writer) (c config, err error) {
	flags := pflag.NewFlagSet("bench", pflag.ContinueOnError)
	flags.SortFlags = false
	flags.Usage = func() { _, _ = fmt.Fprint(help, usage, flags.FlagUsages()) }
	flags.StringVar(&c.setup, "setup", "", "the `file` that builds the database (default: setup.sql beside the first FILE, or else the shop)")
	filter := flags.String("run", "", "time only the queries whose name matches this `regexp`")
	flags.BoolVar(&c.params, "params", false, "turn literals into bind parameters")
	flags.IntVar(&c.scale, "scale", 1, "make the shop this many `times` as large")
	flags.StringVar(&c.svg, "svg", "", "draw a chart into this `file`")
	flags.StringArrayVar(&c.settings, "set", nil, "a DSN parameter, as `name=value`, such as pgflat_cost=off")
	flags.IntVar(&c.settle, "settle", 20, "untimed `calls` before the timing, in which pgflat makes its choice")
	flags.DurationVar(&c.budget, "time", 250*time.Millisecond, "how long to time each form of a query, for three calls at least")
	flags.DurationVar(&c.timeout, "timeout", 10*time.Second, "stop a call after this long, and count that as its time")
	flags.StringSliceVar(&c.pool.styles, "pool", nil, "time a pool that is used in these `styles`: all, or some of "+strings.Join(poolStyles, ", "))
	flags.IntVar(&c.pool.connections, "connections", 30, "the `number` of the pool's connections")
	flags.IntVar(&c.pool.shapes, "shapes", 200, "the `number` of its shapes")
	flags.DurationVar(&c.pool.every, "every", 3*time.Second, "how often each is called")
	flags.DurationVar(&c.pool.length, "for", 5*time.Minute, "how long each style runs")
	flags.DurationVar(&c.pool.trip, "round-trip", time.Millisecond, "the delay of the network")
	if err := flags.Parse(args); err != nil {
		return c, err
	}
	if err := c.pool.check(); err != nil {
		return c, err
	}
	if c.scale < 1 || c.settle < 1 || c.budget <= 0 || c.timeout < time.Millisecond {
		return c, errors.New("--scale, --settle, --time and --timeout must be positive")
	}
	c.files = flags.Args()
	c.filter, err = regexp.Compile(*filter)
	return c, err
}

func (p *poolConfig) check() error {
	if slices.Contains(p.styles, "all") {
		p.styles = poolStyles
	}
	if slices.ContainsFunc(p.styles, func(style string) bool { return !slices.Contains(poolStyles, style) }) {
		return fmt.Errorf("--pool takes all, or some of %s", strings.Join(poolStyles, ", "))
	}
	if p.connections < 1 || p.shapes < 1 || p.every < time.Millisecond || p.length < p.every {
		return errors.New("--connections, --shapes and --every must be positive, and --for no shorter than --every")
	}
	return nil
}

// describe names what a reader needs to repeat the run.
func (c config) describe(version string) string {
	text := fmt.Sprintf("PostgreSQL %s, %s/%s, %d cores", version, runtime.GOOS, runtime.GOARCH, runtime.NumCPU())
	if c.scale > 1 {
		text += fmt.Sprintf(", scale %d", c.scale)
	}
	if c.params {
		text += ", bind parameters"
	}
	for _, setting := range c.settings {
		text += ", " + setting
	}
	return text
}
