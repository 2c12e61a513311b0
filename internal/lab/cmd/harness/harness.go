// Package harness holds what the benchmark and the project's checking commands share.
package harness

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/pgflat/pgflat/internal/sandbox/pgserver"
)

// Main runs a command, and exits with 1 if it fails. Ctrl-C only ends the context, so that
// the command gets to remove its server.
func Main(name string, run func(context.Context) error) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx)
	stop()
	if err != nil {
		fmt.Fprintf(os.Stderr, "%s: %v\n", name, err)
		os.Exit(1)
	}
}

// WithServer runs work on a throwaway PostgreSQL, and then removes it with its databases.
func WithServer(ctx context.Context, work func(server *pgserver.Server, version string) error) (err error) {
	server, err := pgserver.Start(ctx)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, server.Stop()) }()
	version, err := server.Version(ctx)
	if err != nil {
		return err
	}
	return work(server, version)
}
