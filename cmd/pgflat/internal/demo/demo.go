// Package demo shows pgflat at work on a throwaway shop.
package demo

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"

	"github.com/pgflat/pgflat/cmd/pgflat/internal/terminal"
	"github.com/pgflat/pgflat/internal/sandbox/pgserver"
	"github.com/pgflat/pgflat/testdata/workload"
)

// Options are the choices of a run.
type Options struct {
	// Serve, if set, is an address on loopback, such as "127.0.0.1:0". After the tour, the demo keeps
	// traffic running and serves the stats page there, until the context ends.
	Serve string
}

// Run starts a server, loads the shop, and shows what pgflat does to some queries. It removes the server
// before it returns. When ctx ends it returns ctx's error, or nil if it had begun to serve.
func Run(ctx context.Context, out io.Writer, options Options) (err error) {
	var listener net.Listener
	if options.Serve != "" {
		if listener, err = listen(ctx, options.Serve); err != nil {
			return err
		}
		defer func() { _ = listener.Close() }() // serving has closed it, if it got that far
	}
	screen := &screen{out: out, colors: terminal.ColorsFor(out)}
	screen.note("Starting a throwaway PostgreSQL...")
	server, err := pgserver.Start(ctx)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, server.Stop(), screen.err) }()
	version, err := server.Version(ctx)
	if err != nil {
		return err
	}
	screen.note(fmt.Sprintf("Loading a shop of 20,000 customers and 100,000 orders into PostgreSQL %s...", version))
	dsn, err := server.CreateDatabase(ctx, workload.Vacuumed(workload.Shop(1)))
	if err != nil {
		return err
	}
	shop, err := openShop(ctx, dsn)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, shop.Close()) }()

	exhibits, err := readExhibits()
	if err != nil {
		return err
	}
	if err := shop.tour(ctx, screen, exhibits); err != nil || listener == nil {
		return err
	}
	return shop.serve(ctx, screen, listener, exhibits)
}
