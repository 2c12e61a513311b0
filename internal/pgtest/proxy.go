package pgtest

import (
	"context"
	"io"
	"net"
	"net/url"
	"strings"
	"sync"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"
)

// Record puts a proxy on loopback before the server of dsn, and returns the DSN that leads through it.
// A message is recorded before it is passed on, so it is there by the time its call returns.
func Record(t testing.TB, dsn string) (proxiedDSN string, recorder *Recorder) {
	t.Helper()
	proxied, err := url.Parse(dsn)
	if err != nil {
		t.Fatal(err)
	}
	config, err := pgconn.ParseConfig(dsn)
	if err != nil {
		t.Fatal(err)
	}
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}

	p := &proxy{recorder: &Recorder{}}
	p.network, p.address = pgconn.NetworkAddress(config.Host, config.Port)
	ctx, cancel := context.WithCancel(context.Background()) // outlives t.Context, for other clean-ups
	p.workers.Go(func() { p.accept(ctx, listener) })
	cleanUp(t, func() error {
		defer p.workers.Wait()
		cancel()
		return listener.Close()
	})

	query := proxied.Query()
	query.Del("host")
	query.Del("port")
	query.Set("sslmode", "disable")
	proxied.Host, proxied.RawQuery = listener.Addr().String(), strings.ReplaceAll(query.Encode(), "+", "%20")
	return proxied.String(), p.recorder
}

type proxy struct {
	network, address string
	recorder         *Recorder
	workers          sync.WaitGroup
}

func (p *proxy) accept(ctx context.Context, listener net.Listener) {
	for {
		client, err := listener.Accept()
		if err != nil {
			return
		}
		p.workers.Go(func() { p.relay(ctx, client) })
	}
}

// relay ends both connections when either ends, so each side sees the other's faults.
func (p *proxy) relay(ctx context.Context, client net.Conn) {
	defer func() { _ = client.Close() }()
	server, err := new(net.Dialer).DialContext(ctx, p.network, p.address)
	if err != nil {
		return
	}
	defer func() { _ = server.Close() }()

	ctx, hangUp := context.WithCancel(ctx)
	defer hangUp()
	p.workers.Go(func() {
		defer hangUp()
		_, _ = io.Copy(client, server)
	})
	p.workers.Go(func() {
		defer hangUp()
		_ = p.recorder.forward(server, client)
	})
	<-ctx.Done()
}
