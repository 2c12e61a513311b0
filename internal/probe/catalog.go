package probe

import (
	"context"

	"github.com/jackc/pgx/v5"
)

const (
	catalogSettings = limitLockWaits + ", pg_catalog.set_config('plan_cache_mode', 'force_generic_plan', true)"
	// In a smaller statement cache, our statements would crowd out the program's.
	minCacheCapacity = 32

	noSuchStatement    = "26000"
	duplicateStatement = "42P05"
)

// ExecMode returns pgx's default exec mode, or zero without pgx.
func (c *Conn) ExecMode() pgx.QueryExecMode {
	if c.mode == 0 && c.pgx != nil {
		config := c.pgx.Config()
		c.mode, c.uncached = config.DefaultQueryExecMode, config.StatementCacheCapacity < minCacheCapacity
	}
	return c.mode
}

// Catalog is a catalog.Querier. Those queries take many times longer to plan
// than to run, so they join the program's in pgx's statement cache, if it uses that.
func (c *Conn) Catalog(ctx context.Context, sql, arg string) (text string, err error) {
	if c.ExecMode() != pgx.QueryExecModeCacheStatement || c.uncached {
		return c.Text(ctx, sql, arg)
	}
	err = c.step(ctx, func() error {
		var batch pgx.Batch
		batch.Queue(catalogSettings)
		batch.Queue(sql, arg).QueryRow(func(row pgx.Row) error { return row.Scan(&text) })
		return c.pgx.SendBatch(ctx, &batch).Close()
	})
	if state := SQLState(err); state == noSuchStatement || state == duplicateStatement {
		// DISCARD ALL, or a pooler, takes prepared statements away from this session.
		c.uncached = true
		return c.Text(ctx, sql, arg)
	}
	return text, err
}
