package main

import (
	"context"
	"database/sql"
	sqldriver "database/sql/driver"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/lib/pq"

	"github.com/pgflat/pgflat/driver"
	"github.com/pgflat/pgflat/internal/lab/wiretap"
	"github.com/pgflat/pgflat/internal/sandbox/compare"
	"github.com/pgflat/pgflat/internal/sandbox/timing"
	"github.com/pgflat/pgflat/internal/text/units"
	"github.com/pgflat/pgflat/stats"
)

// poolConfig describes a busy pool across a network, in which each shape is called rarely.
type poolConfig struct {
	styles              []string
	connections, shapes int
	every, length, trip time.Duration
}

// poolStyles are the ways in which programs use a pool.
var poolStyles = []string{"plain", "set-local", "repeatable-read", "pgxpool", "short-lived", "pq"}

// side is the pool of bare pgx or of pgflat, and what its calls took.
type side struct {
	style string
	db    *sql.DB
	// held has the connections in the order of their turns. database/sql would use the same few again and again.
	held    chan *sql.Conn
	closers []func() error

	mu    sync.Mutex
	times []time.Duration
	err   error
}

func (s *side) connector(ctx context.Context, dsn string, connections int) (sqldriver.Connector, error) {
	switch s.style {
	case "pq":
		return pq.NewConnector(dsn)
	case "pgxpool":
		pool, err := pgxpool.New(ctx, fmt.Sprintf("%s&pool_max_conns=%d", dsn, connections))
		if err != nil {
			return nil, err
		}
		s.closers = append(s.closers, func() error { pool.Close(); return nil })
		return stdlib.GetPoolConnector(pool), nil
	}
	config, err := pgx.ParseConfig(dsn)
	if err != nil {
		return nil, err
	}
	return stdlib.GetConnector(*config), nil
}

// open wraps the pool in pgflat if it gets options.
func (s *side) open(ctx context.Context, dsn string, connections int, options ...driver.Option) error {
	connector, err := s.connector(ctx, dsn, connections)
	if err == nil && options != nil {
		connector, err = driver.NewConnector(connector, options...)
	}
	if err != nil {
		return err
	}
	s.db = sql.OpenDB(connector)
	s.db.SetMaxOpenConns(connections)
	s.closers = append(s.closers, s.db.Close)
	if s.style == "pgxpool" || s.style == "short-lived" {
		s.db.SetMaxIdleConns(0)
		return nil
	}
	s.held = make(chan *sql.Conn, connections)
	for range connections {
		conn, err := s.db.Conn(ctx)
		if err != nil {
			return err
		}
		s.closers = append(s.closers, conn.Close)
		s.held <- conn
	}
	return nil
}

func (s *side) close() (err error) {
	for _, closer := range slices.Backward(s.closers) {
		err = errors.Join(err, closer())
	}
	return err
}

func (s *side) call(ctx context.Context, shape poolShape, customer int) {
	began := time.Now()
	err := s.query(ctx, shape, customer)
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.times = append(s.times, time.Since(began)); s.err == nil {
		s.err = err
	}
}

func (s *side) query(ctx context.Context, shape poolShape, customer int) error {
	ask := func(on compare.Querier) error {
		_, err := timing.Query(ctx, on, shape.sql, emailOf(customer))
		return err
	}
	if s.held == nil {
		return ask(s.db)
	}
	conn := <-s.held
	defer func() { s.held <- conn }()
	if s.style == "plain" || s.style == "pq" {
		return ask(conn)
	}
	options := &sql.TxOptions{}
	if s.style == "repeatable-read" {
		options.Isolation = sql.LevelRepeatableRead
	}
	tx, err := conn.BeginTx(ctx, options)
	if err != nil {
		return err
	}
	if s.style == "set-local" {
		_, err = tx.ExecContext(ctx, fmt.Sprintf("SET LOCAL app.tenant = %d", customer))
	}
	return errors.Join(err, ask(tx), tx.Commit())
}

func (s *side) figures() (mean, p99 time.Duration) {
	slices.Sort(s.times)
	for _, took := range s.times {
		mean += took / time.Duration(len(s.times))
	}
	return mean, s.times[len(s.times)*99/100]
}

// measurePools prints a row for each style. Both sides of a row get the same calls in the same run, from the first on.
func (b bench) measurePools(ctx context.Context, conditions string, out io.Writer) (err error) {
	tap, err := wiretap.Start(b.dsn)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, tap.Close()) }()
	tap.SetRoundTrip(b.pool.trip)
	rows := [][]string{{"style", "calls", "pgx mean", "pgflat mean", "ratio", "pgx p99", "pgflat p99", "large gains rewritten"}}
	for _, style := range b.pool.styles {
		_, _ = fmt.Fprintf(b.progress, "%s, for %v\n", style, b.pool.length)
		row, err := b.measurePool(ctx, tap, style)
		if err != nil {
			return fmt.Errorf("%s: %w", style, err)
		}
		rows = append(rows, row)
	}
	_, err = fmt.Fprintf(out, "\n%d connections, %d shapes of which one in %d gains much, each called every %v for %v, round trip %v (%s)\n\n%s",
		b.pool.connections, b.pool.shapes, gainEvery, b.pool.every, b.pool.length, b.pool.trip, conditions, layOut(rows))
	return err
}

func (b bench) measurePool(ctx context.Context, tap *wiretap.Tap, style string) (row []string, err error) {
	bare, flat, recorder := &side{style: style}, &side{style: style}, stats.New()
	defer func() { err = errors.Join(err, bare.close(), flat.close()) }()
	if err := errors.Join(bare.open(ctx, tap.DSN, b.pool.connections),
		flat.open(ctx, tap.DSN, b.pool.connections, driver.WithStats(recorder), driver.WithSettings(strings.Join(b.settings, " ")))); err != nil {
		return nil, err
	}
	shapes, gaining := poolShapes(b.pool.shapes), 0
	// The sides take turns, so that neither waits for a core on the other's account.
	tick := time.NewTicker(b.pool.every / time.Duration(2*len(shapes)))
	defer tick.Stop()
	var calls sync.WaitGroup
	for n := 0; n < 2*len(shapes)*int(b.pool.length/b.pool.every) && ctx.Err() == nil; n++ {
		<-tick.C
		s, shape := bare, shapes[(n/2+gainEvery/2)%len(shapes)]
		if n%2 == 1 {
			if s, shape = flat, shapes[n/2%len(shapes)]; shape.gains {
				gaining++
			}
		}
		calls.Go(func() { s.call(ctx, shape, n*7919) })
		tap.Reset()
	}
	calls.Wait()
	if err := errors.Join(bare.err, flat.err, ctx.Err()); err != nil {
		return nil, err
	}
	var rewritten uint64
	for _, shape := range recorder.Snapshot().Shapes {
		if strings.Contains(shape.Original.SQL, gainMark) {
			rewritten += shape.Rewritten.Calls
		}
	}
	bareMean, bareP99 := bare.figures()
	flatMean, flatP99 := flat.figures()
	return []string{
		style, fmt.Sprint(len(flat.times)), units.Duration(bareMean), units.Duration(flatMean), units.Factor(float64(flatMean) / float64(bareMean)),
		units.Duration(bareP99), units.Duration(flatP99), fmt.Sprintf("%.0f%%", 100*float64(rewritten)/float64(gaining)),
	}, nil
}
