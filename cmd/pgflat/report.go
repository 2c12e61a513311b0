package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/pgflat/pgflat/internal/input"
	"github.com/pgflat/pgflat/internal/inspect"
	"github.com/pgflat/pgflat/internal/report"
	"github.com/pgflat/pgflat/internal/terminal"
	"github.com/pgflat/pgflat/internal/units"
	"github.com/pgflat/pgflat/pgast"
)

// progressDelay spares a quick run the progress line.
const progressDelay = time.Second

func runReport(ctx context.Context, args []string, std streams) error {
	c, err := parseReport(args, std)
	if err != nil {
		return err
	}
	db, err := inspect.Connect(ctx, c.dsn, c.timeout)
	if err != nil {
		return err
	}
	defer db.Close()
	pgast.WaitReady()
	r, err := c.build(ctx, db, std)
	if err != nil {
		return err
	}
	if err := c.write(r, std.out); err != nil || r.Faults == 0 {
		return err
	}
	return fmt.Errorf("could not judge %s, which the report lists; the first is %s: %s",
		units.Counted(r.ProblemCount, "statement"), terminal.Line(r.Problems[0].Where), terminal.Line(r.Problems[0].Cause))
}

func (c reportCommand) build(ctx context.Context, db *inspect.Database, std streams) (*report.Report, error) {
	progress := terminal.NewProgress(std.err, progressDelay)
	defer progress.Done()
	var workload report.Workload
	added := false
	err := c.read(ctx, db, std.in, func(source report.Source, s input.Statement) error {
		added = true
		workload.Add(source, s)
		progress.Show(func() string {
			return fmt.Sprintf("reading %s: %s", source.Name, units.Counted(workload.Calls(), "statement"))
		})
		return ctx.Err()
	})
	if err != nil {
		return nil, err
	}
	if !added && len(c.files) > 0 {
		return nil, errors.New("the input holds no statement: a server logs them with log_min_duration_statement = 0, " +
			"and its log is read only in English (lc_messages = 'C')")
	}
	return report.Build(ctx, db, &workload, report.Options{Measure: c.measure, Progress: func(done, total int) {
		progress.Show(func() string { return fmt.Sprintf("judging shape %d of %d", done+1, total) })
	}})
}

// read takes the files, or else what is piped in, or else pg_stat_statements.
func (c reportCommand) read(ctx context.Context, db *inspect.Database, stdin io.Reader, each func(report.Source, input.Statement) error) error {
	files := c.files
	if len(files) == 0 && c.reading.Format != input.StatStatements && !terminal.IsInput(stdin) {
		text := interruptible(ctx, stdin)
		defer func() { _ = text.Close() }() // a pipe's Close does not fail
		var first [1]byte
		if _, err := io.ReadFull(text, first[:]); err == nil {
			files, stdin = []string{stdinName}, io.MultiReader(bytes.NewReader(first[:]), text)
		}
	}
	for _, name := range files {
		if err := readFile(ctx, name, stdin, c.reading, each); err != nil {
			return err
		}
	}
	if len(files) > 0 {
		return nil
	}
	source := report.Source{Name: "pg_stat_statements", Format: input.StatStatements}
	return db.StatStatements(ctx, func(s input.Statement) error { return each(source, s) })
}

func (c reportCommand) write(r *report.Report, stdout io.Writer) error {
	var text bytes.Buffer
	var err error
	switch c.format {
	case "json":
		err = r.WriteJSON(&text)
	case "html":
		err = r.WriteHTML(&text, c.top)
	default:
		err = r.WriteText(&text, c.top, terminal.ColorsFor(stdout) && terminal.Colors(!c.writesToFile()))
	}
	if err != nil {
		return err
	}
	if c.writesToFile() {
		return os.WriteFile(c.output, text.Bytes(), 0o666)
	}
	_, err = text.WriteTo(stdout)
	return err
}
