package main

import (
	"context"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/pgflat/pgflat/cmd/pgflat/internal/dryrun"
	"github.com/pgflat/pgflat/cmd/pgflat/internal/input"
	"github.com/pgflat/pgflat/cmd/pgflat/internal/report"
	"github.com/pgflat/pgflat/cmd/pgflat/internal/terminal"
	"github.com/pgflat/pgflat/internal/text/units"
)

const (
	rewriteAbout = `Usage: pgflat rewrite [--dsn DSN] [--explain] [FILE...]

Prints each statement simplified and indented. With no FILE, or with -, it reads standard input.
With --dsn it uses that database's keys and constraints; without, it makes only the rewrites that
need none. It executes none of the input. A bad statement is printed as it is, with a message on
standard error, and the exit code is then 1. One that a log may have cut short is never printed.
`
	rewriteExamples = `  echo 'SELECT a FROM (SELECT * FROM t WHERE b > 1) s WHERE a < 5' | pgflat rewrite
  pgflat rewrite --dsn postgres://localhost/shop --explain slow.sql
  PGDATABASE=shop pgflat rewrite --dsn '' slow.sql
`
	defaultTimeout = 10 * time.Second
)

func runRewrite(ctx context.Context, args []string, std streams) error {
	flags := newFlagSet("rewrite", rewriteAbout, rewriteExamples)
	dsn := flags.String("dsn", "", "the database, as a URL or key=value `DSN`; PG* variables fill in the rest")
	explain := flags.Bool("explain", false, "list each rule that fired, and each that declined with its reason")
	reading := addFileFlags(flags)
	if err := flags.parse(args, std); err != nil {
		return err
	}
	options, err := reading.options()
	if err != nil {
		return err
	}
	if err := checkFiles(flags.Args()); err != nil {
		return err
	}
	p := printer{std: std, examiner: dryrun.Offline{}, explain: *explain}
	if flags.Changed("dsn") {
		db, err := dryrun.Connect(ctx, *dsn, defaultTimeout)
		if err != nil {
			return err
		}
		defer db.Close()
		p.examiner = db
	}
	return p.printFiles(ctx, flags.Args(), options)
}

// printer writes the rewrites of a script's statements.
type printer struct {
	std             streams
	examiner        dryrun.Examiner
	explain         bool
	printed, failed uint64
}

func (p *printer) printFiles(ctx context.Context, files []string, options input.Options) error {
	if len(files) == 0 {
		files = []string{stdinName}
		if terminal.IsInput(p.std.in) {
			p.std.warn("reading SQL from the terminal: end it with Ctrl-D")
		}
	}
	for _, name := range files {
		err := readFile(ctx, name, p.std.in, options, func(source report.Source, s input.Statement) error { return p.print(ctx, source, s) })
		if err != nil {
			return err
		}
	}
	switch {
	case p.failed > 0:
		return fmt.Errorf("could not judge %s", units.Counted(p.failed, "statement"))
	case p.printed == 0:
		p.std.warn("the input holds no statement")
	}
	return nil
}

func (p *printer) print(ctx context.Context, source report.Source, s input.Statement) error {
	if s.SQL == "" && s.Data != "" {
		_, err := io.WriteString(p.std.out, strings.TrimPrefix(s.Data, "\n")+"\n")
		return err
	}
	if s.Calls == 0 && s.Fault == nil {
		return nil // a log's duration, of a statement that came before
	}
	f, err := p.examiner.Examine(ctx, s)
	if err != nil {
		return err
	}
	if f.Status == dryrun.Failed {
		p.failed++
		p.std.warn("%s:%d: %s", source.Name, f.Line, terminal.Line(f.Cause))
	}
	text := f.Script(s, p.explain)
	if text == "" {
		return nil
	}
	if p.printed++; p.printed > 1 {
		text = "\n" + text
	}
	_, err = io.WriteString(p.std.out, text)
	return err
}
