package sidequery

import (
	"context"
	"database/sql/driver"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/jackc/pgx/v5/pgproto3"
)

// bracket is the statements that go before and after another.
type bracket struct{ before, after []string }

// bracketTags are the command tags of those statements, beside a savepoint's own.
var bracketTags = map[string]bool{"BEGIN": true, "SET": true, "ROLLBACK": true}

// around takes a simple query, or messages that end in Sync.
func (b *bracket) around(messages []byte) pgproto3.FrontendMessage {
	if messages[0] == 'Q' {
		return &pgproto3.Query{String: script(b.before, []string{string(messages[headerSize:len(messages)-1]) + "\n"}, b.after)}
	}
	var all []byte
	for _, sql := range b.before {
		all = append(all, aside(sql)...)
	}
	all = append(all, messages[:len(messages)-len(syncMessage)]...)
	for _, sql := range b.after {
		all = append(all, aside(sql)...)
	}
	return encoded{bytes: append(all, syncMessage...)}
}

// confinement returns the bracket within which a query writes nothing, waits for no lock, runs for at most limit, and fails alone.
func (c *Conn) confinement(ctx context.Context, limit time.Duration) (*bracket, error) {
	if err := c.ready(ctx); err != nil {
		return nil, err
	}
	b := &bracket{[]string{openSavepoint}, []string{backToSavepoint, releaseSavepoint}}
	if c.Idle() {
		if !c.mayBegin(ctx) {
			return nil, ErrNoTransaction
		}
		b = &bracket{[]string{"BEGIN"}, []string{"ROLLBACK"}}
	}
	// The costs of many small lookups can add up to where the server would compile them.
	b.before = append(b.before, "SET LOCAL transaction_read_only = on", "SET LOCAL jit = off", "SET LOCAL lock_timeout = '"+lockTimeout+"'",
		"SET LOCAL statement_timeout = "+strconv.FormatInt(limit.Milliseconds()+1, 10))
	return b, nil
}

func script(statements ...[]string) string { return strings.Join(slices.Concat(statements...), "; ") }

func (c *Conn) leave(ctx context.Context, b *bracket) {
	c.broken = c.cleanUp(ctx, script(b.after)) != nil
}

// Confined calls query, which sends one read through the wrapped driver and closes its rows. The read runs for
// at most limit, and leaves the transaction as it was whatever happens. On pgx that takes no further round trip.
func (c *Conn) Confined(ctx context.Context, limit time.Duration, query func() error) (trips uint64, err error) {
	b, err := c.confinement(ctx, limit)
	if err != nil {
		return 0, err
	}
	if c.pgx == nil {
		if err = c.exec(ctx, script(b.before)); c.neverEntered(err) {
			return 1, err
		}
		defer c.leave(ctx, b)
		if err != nil {
			return 2, err
		}
		if c.IsPq() || c.IsBun() { // they prepare the query first
			return 4, query()
		}
		return 3, query()
	}
	r := c.mount()
	r.bracket.Store(b)
	r.armed.Store(true)
	defer func() {
		c.Sent()
		if r.bracket.Store(nil); !c.pgx.IsClosed() && c.pgx.PgConn().TxStatus() == 'E' {
			c.leave(ctx, b)
			trips++
		}
	}()
	sent := r.flushes.Load()
	err = query()
	return r.flushes.Load() - sent, err
}

// neverEntered reports whether err has refused a bracket's first statement.
func (c *Conn) neverEntered(err error) bool {
	state := SQLState(err)
	if state == noTransaction {
		c.Ended()
	}
	return state == noTransaction || state == failedTransaction
}

// ConfinedRows is Confined for a query through database/sql's interfaces.
func (c *Conn) ConfinedRows(ctx context.Context, limit time.Duration, sql string, args []driver.NamedValue, read func(driver.Rows) error,
) (trips uint64, err error) {
	if values, ok := spelled(args); ok && c.pq != nil {
		return c.confinedAtOnce(ctx, limit, sql, values, read)
	}
	return c.Confined(ctx, limit, func() error {
		queryer, ok := c.inner.(driver.QueryerContext)
		if !ok || c.IsBun() {
			return c.query(ctx, sql, args, read)
		}
		rows, err := queryer.QueryContext(ctx, sql, args)
		return readAndClose(rows, err, read)
	})
}

// confinedAtOnce sends one string. With bind parameters, lib/pq would take four round trips.
func (c *Conn) confinedAtOnce(ctx context.Context, limit time.Duration, sql, values string, read func(driver.Rows) error) (trips uint64, err error) {
	b, err := c.confinement(ctx, limit)
	if err != nil {
		return 0, err
	}
	name := probeName()
	err = c.query(ctx, script(b.before, []string{"PREPARE " + name + " AS " + sql + "\n", "EXECUTE " + name + values, "DEALLOCATE " + name}, b.after), nil, read)
	// The server parses the whole string before it runs any of it.
	const syntaxError = "42601"
	if state := SQLState(err); state == "" || c.neverEntered(err) {
		return 1, err
	} else if state == syntaxError && !c.hasFailed(ctx) {
		return 2, err
	}
	c.leave(ctx, b)
	c.deallocate(ctx, name)
	noteFailure(err)
	return 4, err
}

func (c *Conn) hasFailed(ctx context.Context) bool {
	return SQLState(c.cleanUp(ctx, "SELECT")) == failedTransaction
}

// spelled returns args as EXECUTE takes them: as literals of no type, which read the same under any setting.
func spelled(args []driver.NamedValue) (list string, ok bool) {
	if len(args) == 0 {
		return "", true
	}
	values := make([]string, len(args))
	for i, arg := range args {
		var text string
		switch v := arg.Value.(type) {
		case nil:
			values[i] = "NULL"
			continue
		case int64:
			text = strconv.FormatInt(v, 10)
		case bool:
			text = strconv.FormatBool(v)
		case string:
			text = v
		default:
			return "", false
		}
		// lib/pq sends a string for bytea as its bytes, where a literal's backslash would begin an escape.
		if !utf8.ValidString(text) || strings.ContainsAny(text, "\x00\\") {
			return "", false
		}
		values[i] = "'" + strings.ReplaceAll(text, "'", "''") + "'"
	}
	return "(" + strings.Join(values, ", ") + ")", true
}
