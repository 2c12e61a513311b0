package batch

import (
	"context"
	"time"

	"github.com/pgflat/pgflat/driver/internal/budget"
	"github.com/pgflat/pgflat/internal/engine/sidequery"
)

// verdict is what the server has said of a statement. Like a rewrite's facts, it is relied on for one lease.
type verdict struct {
	// pure is true if the statement writes nothing, locks nothing and calls nothing volatile, also within views and policies.
	pure bool
	// patient is true unless the server soon ends an idle session. To the server, a session whose calls are served is idle.
	patient    bool
	parameters []uint32
	at         time.Duration
}

const (
	leastIdleTimeout = 5 * freshness
	isPatient        = `SELECT (NOT EXISTS (
  SELECT FROM pg_catalog.unnest(ARRAY['idle_in_transaction_session_timeout', 'idle_session_timeout']) name,
    CAST(pg_catalog.current_setting(name, true) AS interval) timeout
  WHERE timeout > '0' AND timeout < $1::pg_catalog.text::interval))::pg_catalog.text`
)

type verdictKey struct {
	text             string // of a template, or a shape
	session, changes uint64
}

func (c *Conn) verdictKey(text string) verdictKey {
	return verdictKey{text, c.session, c.pool.changes.Load()}
}

func (c *Conn) knownVerdict(text string) *verdict {
	if v := c.pool.verdicts.Find(c.verdictKey(text)); v != nil && budget.Now()-v.at < c.pool.lease {
		return v
	}
	return nil
}

// vetTemplate judges a lookup that is about to be batched, and so its shape too.
func (t *turn) vetTemplate(ctx context.Context, template *template) *verdict {
	if v := t.knownVerdict(template.sql); v != nil {
		return v
	}
	described := &sidequery.Describe{SQL: template.sql, Parameters: template.parameters}
	return t.vet(ctx, template.sql, template.parameters, described)
}

// vetShape judges a statement that is about to go out by itself.
func (t *turn) vetShape(ctx context.Context) *verdict {
	if v := t.knownVerdict(t.shape); v != nil {
		return v
	}
	return t.vet(ctx, t.SQL, len(t.Args), nil)
}

func (t *turn) vet(ctx context.Context, sql string, parameters int, described *sidequery.Describe) *verdict {
	v, shape, template := &verdict{at: budget.Now()}, t.verdictKey(t.shape), t.verdictKey(sql)
	if budget.Room(ctx) < leastRoom {
		return v
	}
	if approachable, _ := t.side.Approachable(ctx); !approachable { // the call itself meets whatever is wrong
		return v
	}
	purity := &sidequery.Purity{SQL: sql, Parameters: parameters}
	patience := &sidequery.Lookup{SQL: isPatient, Arg: leastIdleTimeout.String()}
	questions := []sidequery.Question{purity}
	if described != nil {
		questions = append(questions, described, patience)
	}
	_, err := t.side.Ask(ctx, questions...)
	if t.spend(1); err != nil && sidequery.Transient(err) {
		return v
	}
	if v.pure = err == nil && purity.Answer; described != nil {
		v.parameters, v.patient = described.Answer.Parameters, patience.Answer == "true"
		t.pool.verdicts.Set(template, v)
	}
	if err == nil || described == nil {
		t.pool.verdicts.Set(shape, v)
	}
	return v
}
