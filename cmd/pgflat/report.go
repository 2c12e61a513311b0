package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/pgflat/pgflat/cmd/pgflat/internal/dryrun"
	"github.com/pgflat/pgflat/cmd/pgflat/internal/input"
	"github.com/pgflat/pgflat/cmd/pgflat/internal/report"
	"github.com/pgflat/pgflat/cmd/pgflat/internal/terminal"
	"github.com/pgflat/pgflat/internal/text/units"
)

// progressDelay spares a quick run the progress line.
const progressDelay = time.Second

func runReport(ctx context.Context, args []string, std streams) error {
	c, err := parseReport(args, std)
	if err != nil {
		return err
	}
	db, err := dryrun.Connect(ctx, c.dsn, c.timeout)
	if err != nil {
		return err
	}
	defer db.Close()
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

func (c reportCommand) build(ctx context.Context, db *dryrun.Database, std streams) (*report.Report, error) {
	progress := terminal.NewProgress(std.err, progressDelay)
	defer progress.Done()
	workload := report.Workload{Database: db.Name}
	added := false
	fromFiles, err := c.read(ctx, db, std.in, func(source report.Source, s input.Statement) error {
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
	if !added && fromFiles {
		return nil, errors.New("the input holds no statement: a server logs them with log_min_duration_statement = 0, " +
			"and its log is read only in English (lc_messages = 'C')")
	}
	return report.Build(ctx, db, &workload, report.Options{Measure: c.measure, Progress: func(done, total int) {
		progress.Show(func() string { return fmt.Sprintf("judging shape %d of %d", done+1, total) })
	}})
}

// read takes the files, or else what is piped in, or else pg_stat_statements.
func (c reportCommand) read(ctx context.Context, db *dryrun.Database, stdin io.Reader, each func(report.Source, input.Statement) error) (fromFiles bool, err error) {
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
			return true, err
		}
	}
	if len(files) > 0 {
		return true, nil
	}
	source := report.Source{Name: "pg_stat_statements", Format: input.StatStatements}
	return false, db.StatStatements(ctx, func(s input.Statement) error { return each(source, s) })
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
