// Command pgflat shows what the pgflat driver does with SQL, and what a database would gain from it.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/spf13/pflag"
)

const mainHelp = `pgflat rewrites PostgreSQL queries into simpler, faster ones with the same answers.

Usage:
  pgflat demo [--serve]                   see it work, on a throwaway PostgreSQL
  pgflat rewrite [--dsn DSN] [FILE...]    print simplified SQL
  pgflat report --dsn DSN [FILE...]       rank what a database would gain
  pgflat --version

Examples:
  echo 'SELECT a FROM (SELECT * FROM t) s' | pgflat rewrite
  pgflat report --dsn postgres://localhost/shop postgresql.log

"pgflat COMMAND --help" tells more.
`

// The exit codes.
const (
	exitOK          = 0
	exitFailed      = 1
	exitUsage       = 2
	exitInterrupted = 130
)

// streams are a command's standard input, output and error.
type streams struct {
	in       io.Reader
	out, err io.Writer
}

// warn has nowhere to tell of its own failure.
func (s streams) warn(format string, args ...any) {
	_, _ = fmt.Fprintf(s.err, "pgflat: "+format+"\n", args...)
}

// usageError is a mistake in the command line.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	code := run(ctx, os.Args[1:], streams{os.Stdin, os.Stdout, os.Stderr})
	stop()
	os.Exit(code)
}

func run(ctx context.Context, args []string, std streams) int {
	switch err := dispatch(ctx, args, std); {
	case err == nil, errors.Is(err, pflag.ErrHelp):
		return exitOK
	case ctx.Err() != nil:
		return exitInterrupted
	case errors.As(err, &usageError{}):
		std.warn("%v", err)
		return exitUsage
	default:
		std.warn("%v", err)
		return exitFailed
	}
}

func dispatch(ctx context.Context, args []string, std streams) error {
	if len(args) == 0 {
		return usagef("a command is needed\n\n%s", strings.TrimSpace(mainHelp))
	}
	switch command, rest := args[0], args[1:]; command {
	case "demo":
		return runDemo(ctx, rest, std)
	case "rewrite":
		return runRewrite(ctx, rest, std)
	case "report":
		return runReport(ctx, rest, std)
	case "--version", "-V", "version":
		_, err := fmt.Fprintln(std.out, "pgflat", version())
		return err
	case "--help", "-h", "help":
		if len(rest) > 0 && rest[0] != "--help" {
			return dispatch(ctx, []string{rest[0], "--help"}, std)
		}
		_, err := io.WriteString(std.out, mainHelp)
		return err
	default:
		// A connection string in the wrong place may hold a password.
		name, _, _ := strings.Cut(command, "=")
		name, _, _ = strings.Cut(name, ":")
		return usagef("unknown command %q: the commands are demo, rewrite and report", name)
	}
}

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
