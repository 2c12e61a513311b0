package demo

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"time"

	"github.com/pgflat/pgflat/internal/sandbox/compare"
)

const trafficPause = 250 * time.Millisecond

// orders.referrer_id may be NULL, so this NOT IN must stay, and the page gives advice.
const customersWhoReferredNobody = `SELECT c.id FROM customers AS c
WHERE c.city = 'London' AND c.id NOT IN (SELECT o.referrer_id FROM orders AS o WHERE o.status = 'returned')`

// listen refuses any address that another machine could reach. No host means 127.0.0.1.
func listen(ctx context.Context, address string) (net.Listener, error) {
	host, port, err := net.SplitHostPort(address)
	if host == "" || host == "localhost" {
		host = "127.0.0.1"
	}
	if ip, _ := netip.ParseAddr(host); err != nil || !ip.IsLoopback() {
		return nil, fmt.Errorf("cannot serve on %q: want an address on loopback, such as 127.0.0.1:8080", address)
	}
	return new(net.ListenConfig).Listen(ctx, "tcp", net.JoinHostPort(host, port))
}

// serve keeps traffic running and serves the page, until ctx ends or either fails.
func (s *shop) serve(ctx context.Context, screen *screen, listener net.Listener, exhibits []exhibit) error {
	server := &http.Server{Handler: s.Recorder.Handler(), ReadHeaderTimeout: 10 * time.Second}
	defer func() { _ = server.Close() }()
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()

	for round := 0; screen.err == nil; round++ {
		err := s.traffic(ctx, exhibits)
		if ctx.Err() != nil {
			break
		}
		if err != nil {
			return err
		}
		if round == 0 {
			screen.printf("\nThe live page is at %s (Ctrl-C stops it)\n", screen.colors.Bold("http://"+listener.Addr().String()+"/"))
		}
		select {
		case err := <-failed:
			return err
		case <-ctx.Done():
		case <-time.After(trafficPause):
		}
	}
	return nil
}

// traffic is one round of a small application's queries.
func (s *shop) traffic(ctx context.Context, exhibits []exhibit) error {
	var err error
	for _, e := range exhibits {
		err = errors.Join(err, compare.Query(ctx, s.Flat, e.statement.SQL).Err)
	}
	_, loopErr := loadOrdersOneByOne(ctx, s.Flat)
	return errors.Join(err, compare.Query(ctx, s.Flat, customersWhoReferredNobody).Err, loopErr)
}
