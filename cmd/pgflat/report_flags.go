package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/pgflat/pgflat/cmd/pgflat/internal/input"
)

const (
	reportAbout = `Usage: pgflat report --dsn DSN [flags] [FILE...]

Ranks a database's statements by what they would gain from pgflat. A FILE holds SQL, a PostgreSQL
log (stderr, csvlog or jsonlog) or an ORM's log, and - is standard input. With no FILE and nothing
piped in, it reads pg_stat_statements. It executes none of the input unless --measure is given.
The exit code is 0 for a report, 1 for a failure or a mistake in a file, and 2 for one in the flags.
`
	reportExamples = `  pgflat report --dsn postgres://localhost/shop
  pgflat report --dsn postgres://localhost/shop --measure postgresql.log
  PGHOST=db PGDATABASE=shop pgflat report -o report.html queries.sql
  kubectl logs postgres-0 | pgflat report --dsn "$DATABASE_URL" --format json
`
)

// reportCommand is the checked command line of pgflat report.
type reportCommand struct {
	dsn, format, output string
	measure             bool
	timeout             time.Duration
	top                 int
	files               []string
	reading             input.Options
}

func parseReport(args []string, std streams) (c reportCommand, err error) {
	flags := newFlagSet("report", reportAbout, reportExamples)
	flags.StringVar(&c.dsn, "dsn", "", "the database, as a URL or key=value `DSN`; PG* variables fill in the rest")
	flags.BoolVar(&c.measure, "measure", false, "execute and time both forms of each read-only statement, in read-only transactions")
	flags.DurationVar(&c.timeout, "timeout", defaultTimeout, "cancel any one statement after this `DURATION`")
	flags.StringVar(&c.format, "format", "", "the report's `FORMAT`: text, json or html (default: by the output's name, or text)")
	flags.StringVarP(&c.output, "output", "o", "", "write the report to `FILE`")
	flags.IntVar(&c.top, "top", 25, "show the first `N` statements in text and HTML, or all for 0")
	reading := addFileFlags(flags)
	if err := flags.parse(args, std); err != nil {
		return c, err
	}
	if c.reading, err = reading.options(); err != nil {
		return c, err
	}
	c.files = flags.Args()
	if c.format == "" {
		c.format = formatByName(c.output)
	}
	switch {
	case !slices.Contains([]string{"text", "json", "html"}, c.format):
		return c, usagef("unknown format %q: use text, json or html", c.format)
	case c.timeout <= 0 || c.timeout > 24*time.Hour:
		return c, usagef("--timeout must be above 0 and at most 24h")
	case c.top < 0:
		return c, usagef("--top must be 0 or more")
	case !flags.Changed("dsn") && !environmentNamesDatabase():
		return c, usagef("report needs a database: give --dsn, or set PGHOST, PGDATABASE or PGSERVICE")
	}
	if err := checkFiles(c.files); err != nil {
		return c, err
	}
	return c, c.checkOutput()
}

func formatByName(output string) string {
	switch strings.ToLower(filepath.Ext(output)) {
	case ".html", ".htm":
		return "html"
	case ".json":
		return "json"
	}
	return "text"
}

func environmentNamesDatabase() bool {
	return slices.ContainsFunc([]string{"PGHOST", "PGPORT", "PGDATABASE", "PGUSER", "PGSERVICE"}, func(name string) bool { return os.Getenv(name) != "" })
}

func (c reportCommand) writesToFile() bool { return c.output != "" && c.output != stdinName }

// checkOutput finds before the work what would lose it afterwards, or lose the input.
func (c reportCommand) checkOutput() error {
	if !c.writesToFile() {
		return nil
	}
	if _, err := os.Stat(filepath.Dir(c.output)); err != nil {
		return fmt.Errorf("cannot write %s: %w", c.output, err)
	}
	existing, err := os.Stat(c.output)
	for _, name := range c.files {
		if file, statErr := os.Stat(name); err == nil && statErr == nil && os.SameFile(existing, file) {
			return usagef("--output would overwrite the input %s", name)
		}
	}
	return nil
}
