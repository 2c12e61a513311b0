package probe

import (
	"cmp"
	"context"
	"fmt"
	"hash/crc32"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
)

const (
	catalogSettings = limitLockWaits + ", pg_catalog.set_config('plan_cache_mode', 'force_generic_plan', true)"

	noSuchStatement    = "26000"
	duplicateStatement = "42P05"
)

// ExecMode returns pgx's default exec mode, or zero without pgx.
func (c *Conn) ExecMode() pgx.QueryExecMode {
	if c.mode == 0 && c.pgx != nil {
		c.mode = c.pgx.Config().DefaultQueryExecMode
	}
	return c.mode
}

// LostStatements reports whether prepared statements have been taken away from the session.
func (c *Conn) LostStatements() bool { return c.unprepared }

// Catalog is a pgcatalog.Querier. Those queries take many times longer to plan
// than to run, so they stay prepared, if the program's statements do.
func (c *Conn) Catalog(ctx context.Context, sql, arg string) (text string, err error) {
	if c.ExecMode() != pgx.QueryExecModeCacheStatement || c.unprepared {
		return c.Text(ctx, sql, arg)
	}
	err = c.step(ctx, func() error {
		text, err = c.preparedText(ctx, sql, arg)
		return err
	})
	if state := SQLState(err); state == noSuchStatement || state == duplicateStatement {
		// DISCARD ALL, or a pooler, takes prepared statements away from this session.
		c.unprepared = true
		return c.Text(ctx, sql, arg)
	}
	return text, err
}

// preparedText prepares sql, if need be, after the settings and in the same round trip.
// A batch of pgx's would prepare it first, and so wait for a locked catalog without limit.
func (c *Conn) preparedText(ctx context.Context, sql, arg string) (text string, err error) {
	pipeline := c.pgx.PgConn().StartPipeline(ctx)
	defer func() { err = cmp.Or(err, pipeline.Close()) }()
	settingsName := c.sendPrepared(pipeline, catalogSettings, nil)
	name := c.sendPrepared(pipeline, sql, [][]byte{[]byte(arg)})
	if err := pipeline.Sync(); err != nil {
		return "", err
	}
	if _, err := c.receivePrepared(pipeline, catalogSettings, settingsName); err != nil {
		return "", err
	}
	return c.receivePrepared(pipeline, sql, name)
}

func (c *Conn) sendPrepared(pipeline *pgconn.Pipeline, sql string, values [][]byte) (name string) {
	name, prepared := c.names[sql]
	if !prepared {
		// Behind a pooler, another version of pgflat may have prepared its own text.
		name = fmt.Sprintf("pgflat_catalog_%08x", crc32.ChecksumIEEE([]byte(sql)))
		pipeline.SendPrepare(name, sql, nil)
	}
	pipeline.SendQueryPrepared(name, values, nil, nil)
	return name
}

// receivePrepared reads the answers to sendPrepared, and returns the first value of the one row.
func (c *Conn) receivePrepared(pipeline *pgconn.Pipeline, sql, name string) (string, error) {
	if _, prepared := c.names[sql]; !prepared {
		if _, err := pipeline.GetResults(); err != nil {
			return "", err
		}
		c.names[sql] = name
	}
	results, err := pipeline.GetResults()
	reader, ok := results.(*pgconn.ResultReader)
	if err != nil || !ok {
		return "", cmp.Or(err, errNoAnswer)
	}
	return firstValue(reader)
}
