// Package wiretap is a proxy on loopback that lists the SQL on its way to a PostgreSQL server.
package wiretap

import (
	"context"
	"net"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/jackc/pgx/v5/pgconn"
)

// Tap is a running proxy. It records a message before it passes it on, so the record is complete by
// the time a client's call returns.
type Tap struct {
	Recorder
	// DSN leads to the database through the proxy.
	DSN string

	roundTrip        atomic.Int64
	network, address string
	listener         net.Listener
	hangUp           context.CancelFunc
	workers          sync.WaitGroup
}

// Start puts a proxy before the server of dsn, a URL. That server must take connections without TLS.
func Start(dsn string) (*Tap, error) {
	config, err := pgconn.ParseConfig(dsn)
	if err != nil {
		return nil, err
	}
	proxied, err := url.Parse(dsn)
	if err != nil {
		return nil, err
	}
	listener, err := new(net.ListenConfig).Listen(context.Background(), "tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	query := proxied.Query()
	query.Del("host")
	query.Del("port")
	query.Set("sslmode", "disable")
	proxied.Host, proxied.RawQuery = listener.Addr().String(), strings.ReplaceAll(query.Encode(), "+", "%20")

	ctx, hangUp := context.WithCancel(context.Background())
	t := &Tap{DSN: proxied.String(), listener: listener, hangUp: hangUp}
	t.network, t.address = pgconn.NetworkAddress(config.Host, config.Port)
	t.workers.Go(func() { t.accept(ctx) })
	return t, nil
}

// Close ends the proxy and every connection through it.
func (t *Tap) Close() error {
	defer t.workers.Wait()
	t.hangUp()
	return t.listener.Close()
}

func (t *Tap) accept(ctx context.Context) {
	for {
		client, err := t.listener.Accept()
		if err != nil {
			return
		}
		t.workers.Go(func() { t.relay(ctx, client) })
	}
}

// relay ends both connections when either ends, so each side sees the other's faults.
func (t *Tap) relay(ctx context.Context, client net.Conn) {
	defer func() { _ = client.Close() }()
	server, err := new(net.Dialer).DialContext(ctx, t.network, t.address)
	if err != nil {
		return
	}
	defer func() { _ = server.Close() }()

	ctx, hangUp := context.WithCancel(ctx)
	defer hangUp()
	t.workers.Go(func() {
		defer hangUp()
		t.answer(client, server)
	})
	t.workers.Go(func() {
		defer hangUp()
		_ = t.forward(server, client)
	})
	<-ctx.Done()
}
