package demo

import (
	"context"
	"database/sql"
	"errors"
	"slices"
	"time"

	"github.com/pgflat/pgflat/internal/sandbox/timing"
)

const (
	loopCustomers    = 200
	someCustomers    = "SELECT id FROM customers ORDER BY id LIMIT $1"
	ordersOfCustomer = "SELECT id FROM orders WHERE customer_id = $1 ORDER BY id"
)

// loopExhibit is a loop of lookups, and what batching did for one run of it.
type loopExhibit struct {
	exhibit
	served, batches uint64
}

func (s *shop) measureLoop(ctx context.Context) (loopExhibit, error) {
	before := s.Recorder.Snapshot().Batching
	want, bareErr := loadOrdersOneByOne(ctx, s.Bare)
	got, err := loadOrdersOneByOne(ctx, s.Flat)
	if err = errors.Join(bareErr, err); err != nil {
		return loopExhibit{}, err
	} else if !slices.Equal(want, got) {
		return loopExhibit{}, errors.New("the rows differ")
	}
	after := s.Recorder.Snapshot().Batching
	timed := func(conn *sql.Conn) timing.Call {
		return func() (time.Duration, error) {
			began := time.Now()
			_, err := loadOrdersOneByOne(ctx, conn)
			return time.Since(began), err
		}
	}
	medians, err := timing.Medians(timingBudget, timed(s.Bare), timed(s.Flat))
	if err != nil {
		return loopExhibit{}, err
	}
	shown := exhibit{title: "A loop with one query for each customer", rows: len(want), bare: medians[0], flat: medians[1]}
	return loopExhibit{shown, after.Served - before.Served, after.Batches - before.Batches}, nil
}

// loadOrdersOneByOne is an N+1 loop, which the page finds too.
func loadOrdersOneByOne(ctx context.Context, conn *sql.Conn) (orders []int, err error) {
	tx, err := conn.BeginTx(ctx, nil)
	if err != nil {
		return nil, err
	}
	customers, err := appendIDs(ctx, nil, tx, someCustomers, loopCustomers)
	for i := 0; i < len(customers) && err == nil; i++ {
		orders, err = appendIDs(ctx, orders, tx, ordersOfCustomer, customers[i])
	}
	return orders, errors.Join(err, tx.Rollback())
}

func appendIDs(ctx context.Context, ids []int, tx *sql.Tx, query string, arg int) ([]int, error) {
	rows, err := tx.QueryContext(ctx, query, arg)
	if err != nil {
		return nil, err
	}
	defer func() { _ = rows.Close() }() // Err has what matters
	for rows.Next() {
		var id int
		if err := rows.Scan(&id); err != nil {
			return nil, err
		}
		ids = append(ids, id)
	}
	return ids, rows.Err()
}
