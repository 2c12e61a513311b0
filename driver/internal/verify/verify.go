// Package verify runs a query and its rewrite on the same data, and compares
// their answers in bounded memory.
package verify

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"time"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/internal/engine/sidequery"
	"github.com/pgflat/pgflat/pgast"
)

// Runs is the most queries that one comparison runs.
const Runs = 5

const snapshotQuery = `SELECT pg_catalog.pg_current_snapshot()::pg_catalog.text`

// ErrOpen says that the answers differ, but perhaps only as SQL or a concurrent commit allows.
var ErrOpen = errors.New("the answers differ in a way that may be allowed")

// Outcome is the result of a comparison.
type Outcome struct {
	// Difference is empty when the answers agree. It holds none of their values.
	Difference          string
	Original, Rewritten time.Duration
}

type comparison struct {
	conn     *sidequery.Conn
	original string
	tree     *pg.Node
	args     []driver.NamedValue
}

// Compare runs two read-only queries. Each run may take limit, if that is not zero. An error means that nothing was learnt.
func Compare(ctx context.Context, conn *sidequery.Conn, original, rewritten string, args []driver.NamedValue, limit time.Duration) (Outcome, error) {
	tree, err := pgast.Parse(original)
	if err != nil {
		return Outcome{}, err
	}
	defer conn.Release(ctx)
	if err := conn.Snapshot(ctx, limit); err != nil {
		return Outcome{}, err
	}
	before, err := conn.Value(ctx, snapshotQuery)
	if err != nil {
		return Outcome{}, err
	}
	outcome, err := (&comparison{conn, original, tree, args}).run(ctx, rewritten)
	if err != nil || outcome.Difference == "" {
		return outcome, err
	}
	// In the program's READ COMMITTED transaction, each statement takes a snapshot of its own.
	if after, err := conn.Value(ctx, snapshotQuery); err != nil || after != before {
		return Outcome{}, errors.Join(ErrOpen, err)
	}
	return outcome, nil
}

func (c *comparison) run(ctx context.Context, rewritten string) (Outcome, error) {
	// The rewrite goes first, so that a cold cache does not flatter it.
	got, failure := c.read(ctx, rewritten)
	if failure != nil && (sidequery.Transient(failure) || sidequery.RefusalOf(failure) == sidequery.Guarded) {
		return Outcome{}, failure
	}
	want, err := c.read(ctx, c.original)
	if err != nil {
		return Outcome{}, err
	}
	if failure != nil {
		return Outcome{Difference: "only the rewrite failed, with SQLSTATE " + sidequery.SQLState(failure)}, nil
	}
	difference, err := c.judge(ctx, want, got)
	return Outcome{Difference: difference, Original: want.took, Rewritten: got.took}, err
}

func (c *comparison) read(ctx context.Context, sql string) (*answer, error) {
	a := &answer{kept: map[uint64]int{}}
	began := time.Now()
	err := c.conn.Rows(ctx, sql, c.args, func(rows driver.Rows) error {
		defer func() { a.took = time.Since(began) }()
		return eachRow(rows, sortColumns(c.tree.GetSelectStmt(), rows.Columns()), func(row, keys uint64) {
			a.rows, a.bag, a.keys = a.rows+1, a.bag+row, chain(a.keys, keys)
			if a.rows <= maxKeptRows {
				a.kept[row]++
			}
		})
	})
	return a, err
}

func (c *comparison) judge(ctx context.Context, want, got *answer) (difference string, err error) {
	if want.sameRows(got) && want.keys == got.keys {
		return "", nil
	}
	free := freedomOf(c.tree)
	if free == anyRows || free == anyValues && want.rows == got.rows {
		return "", ErrOpen
	}
	switch {
	case want.rows != got.rows:
		difference = fmt.Sprintf("%d rows became %d", want.rows, got.rows)
	case want.sameRows(got):
		difference = "the rows came in another order"
	default:
		difference = "as many rows came, with other values"
	}
	if want.rows == got.rows && want.keys == got.keys && isPaged(c.tree.GetSelectStmt()) {
		if tied, err := c.fitsPage(ctx, got); tied || err != nil {
			return "", err
		}
	}
	if err := c.checkSteady(ctx, want); err != nil {
		return "", err
	}
	return difference, c.checkInnerPages(ctx, want)
}

// checkSteady returns ErrOpen if the original disagrees with itself, as it does with statement_timestamp() or a volatile view.
func (c *comparison) checkSteady(ctx context.Context, want *answer) error {
	again, err := c.read(ctx, c.original)
	if err == nil && (!again.sameRows(want) || again.keys != want.keys) {
		return ErrOpen
	}
	return err
}

// fitsPage reports whether the statement's own LIMIT could have let these rows through.
func (c *comparison) fitsPage(ctx context.Context, got *answer) (bool, error) {
	tree := pgast.Clone(c.tree)
	widen(tree.GetSelectStmt())
	sql, _, err := pgast.Print(tree)
	if err != nil {
		return false, err
	}
	err = c.conn.Rows(ctx, sql, c.args, func(rows driver.Rows) error {
		return eachRow(rows, nil, func(row, _ uint64) {
			if got.kept[row]--; got.kept[row] <= 0 {
				delete(got.kept, row)
			}
		})
	})
	return len(got.kept) == 0, err
}

// checkInnerPages returns ErrOpen unless the original's answer is the same with every tie let through its inner pages.
func (c *comparison) checkInnerPages(ctx context.Context, want *answer) error {
	tree := pgast.Clone(c.tree)
	pages := innerPages(tree)
	if len(pages) == 0 {
		return nil
	}
	for _, page := range pages {
		widen(page)
	}
	sql, _, err := pgast.Print(tree)
	if err != nil {
		return err
	}
	widened, err := c.read(ctx, sql)
	if err == nil && !widened.sameRows(want) {
		return ErrOpen
	}
	return err
}
