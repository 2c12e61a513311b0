package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/pgflat/pgflat/cmd/pgflat/internal/input"
	"github.com/pgflat/pgflat/cmd/pgflat/internal/report"
)

const stdinName = "-"

// fileFlags say how to read files, alike for every command.
type fileFlags struct{ format, encoding *string }

func addFileFlags(flags flagSet) fileFlags {
	return fileFlags{
		format:   flags.String("input", "auto", "the `KIND` of input: sql, stderr, csvlog, jsonlog, orm or pg_stat_statements"),
		encoding: flags.String("encoding", "", "the `NAME` of the files' encoding, such as windows-1252 (UTF-8 and UTF-16 are detected)"),
	}
}

func (f fileFlags) options() (input.Options, error) {
	format, err := input.ParseFormat(*f.format)
	if err = errors.Join(err, input.CheckEncoding(*f.encoding)); err != nil {
		return input.Options{}, usageError{err}
	}
	return input.Options{Format: format, Encoding: *f.encoding}, nil
}

// checkFiles finds a mistyped name before any work is done.
func checkFiles(names []string) error {
	for _, name := range names {
		if name == stdinName {
			continue
		}
		info, err := os.Stat(name)
		var pathErr *fs.PathError
		switch {
		case err != nil && (strings.Contains(name, "://") || strings.Contains(name, "=")):
			return usagef("an argument is no file, and looks like a connection string: give that with --dsn")
		case errors.As(err, &pathErr):
			return fmt.Errorf("%s: %w", name, pathErr.Err)
		case err == nil && info.IsDir():
			return fmt.Errorf("%s is a directory: name the files in it", name)
		}
	}
	return nil
}

// readFile calls each for every statement of a file, or of standard input.
func readFile(ctx context.Context, name string, stdin io.Reader, options input.Options, each func(report.Source, input.Statement) error) error {
	r := stdin
	if name == stdinName {
		name = "stdin"
	} else {
		file, err := os.Open(name)
		if err != nil {
			return err
		}
		defer func() { _ = file.Close() }() // it was only read
		r = file
	}
	text := interruptible(ctx, r)
	defer func() { _ = text.Close() }() // a pipe's Close does not fail
	file, err := input.Open(text, options)
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	var eachErr error
	err = file.Read(func(s input.Statement) error {
		eachErr = each(report.Source{Name: name, Format: file.Format}, s)
		return eachErr
	})
	if err != nil && eachErr == nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return err
}

// interruptible lets Ctrl-C end a read that waits for a terminal or a pipe.
func interruptible(ctx context.Context, r io.Reader) io.ReadCloser {
	reader, writer := io.Pipe()
	stop := context.AfterFunc(ctx, func() { writer.CloseWithError(ctx.Err()) })
	go func() {
		defer stop()
		_, err := io.Copy(writer, r)
		writer.CloseWithError(err)
	}()
	return reader
}
