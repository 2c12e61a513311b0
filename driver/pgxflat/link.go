package pgxflat

import (
	"context"
	"database/sql/driver"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/pgflat/pgflat/driver/internal/budget"
	"github.com/pgflat/pgflat/driver/internal/router"
	"github.com/pgflat/pgflat/driver/internal/setup"
)

// link ties a pgx connection to its session, for as long as the connection lives.
type link struct {
	conn    *pgx.Conn
	session *router.Session
	pooled  *pgxpool.Conn // while it is lent to us
	spare   *flight
	named   []driver.NamedValue // a buffer for queryBatched

	// loans counts the times that pgxpool has lent the connection since we last had it.
	loans int
	// exposed is true once the borrower holds the pgx connection itself.
	exposed bool
}

const linkKey = "pgxflat"

// linkOf returns nil for a connection that we have never borrowed.
func linkOf(conn *pgx.Conn) *link {
	l, _ := conn.PgConn().CustomData()[linkKey].(*link)
	return l
}

func borrow(pooled *pgxpool.Conn, core *setup.Core) *link {
	conn := pooled.Conn()
	l := linkOf(conn)
	if l == nil {
		core.Announce()
		l = &link{conn: conn, session: core.NewSession(sideConn{conn: conn})}
		conn.PgConn().CustomData()[linkKey] = l
	}
	if l.loans > 1 { // somebody has used the pool underneath
		l.session.Unobserved()
	}
	l.pooled, l.loans = pooled, 0
	return l
}

func (l *link) release() {
	l.catchUp()
	l.closeIfBroken()
	l.session.Reset()
	l.exposed = false
	l.pooled.Release()
}

func (l *link) expose() *pgx.Conn {
	l.exposed = true
	l.session.Batching().Unobserved() // other connections cannot wait for catchUp
	return l.conn
}

// catchUp takes account of what may have run on an exposed connection.
func (l *link) catchUp() {
	if l.exposed {
		l.session.Unobserved()
	}
}

func (l *link) closeIfBroken() {
	if l.session.Conn().Broken() {
		cancelled, cancel := context.WithCancel(context.Background())
		cancel()
		_ = l.conn.Close(cancelled) // it is of no more use either way
	}
}

// watched returns config with hooks that tell a session what happens to its connection between loans.
func watched(config *pgxpool.Config) *pgxpool.Config {
	config = config.Copy()
	prepare := config.PrepareConn
	if before := config.BeforeAcquire; prepare == nil && before != nil { //nolint:staticcheck // programs still set it
		prepare = func(ctx context.Context, conn *pgx.Conn) (bool, error) { return before(ctx, conn), nil } //nolint:unparam // PrepareConn's type
	}
	config.PrepareConn = func(ctx context.Context, conn *pgx.Conn) (bool, error) {
		l := linkOf(conn)
		if l != nil {
			l.loans++
		}
		if prepare == nil {
			return true, nil
		}
		if l != nil {
			defer l.session.AfterHook(budget.Now())
		}
		return prepare(ctx, conn)
	}
	if after := config.AfterRelease; after != nil {
		config.AfterRelease = func(conn *pgx.Conn) bool {
			if l := linkOf(conn); l != nil {
				defer l.session.AfterHook(budget.Now())
			}
			return after(conn)
		}
	}
	return config
}
