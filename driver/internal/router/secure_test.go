package router

import (
	"testing"
	"time"

	"github.com/pgflat/pgflat/driver/internal/budget"
	"github.com/pgflat/pgflat/internal/engine/choice"
)

func TestANewConnectionSharesOnlyTheLeasesOfItsPeers(t *testing.T) {
	r := newRig(t, nil)
	r.call(r.session(), &Flight{}, rewritable, oneArgument)
	for r.pool.purse.Renewal() < time.Minute {
		r.pool.purse.Renewed(time.Minute) // no call below pays for one
	}
	for path, want := range map[string]bool{"public": true, "pg_catalog": false} {
		s := r.session()
		if _, err := s.conn.Pgx().Exec(t.Context(), "SET search_path = "+path); err != nil {
			t.Fatal(err)
		}
		c := &call{sql: rewritable, args: oneArgument, now: budget.Now(), left: budget.Unlimited}
		s.findShape(c)
		s.lookUp(c)
		secured := s.secure(t.Context(), c, choice.Turn{Form: 1, Saving: time.Second}, budget.Unlimited)
		if secured != want || c.renewed {
			t.Errorf("search path %s: secured = %t and renewed = %t, want %t and false", path, secured, c.renewed, want)
		}
	}
}
