package sidequery

import "github.com/jackc/pgx/v5"

// backend is what is known of a session on the server. With pgx it stays with the pgx connection,
// which pgxpool lends to one driver.Conn after another.
type backend struct {
	mode       pgx.QueryExecMode
	prepared   map[string]bool // the catalog queries, by name
	unprepared bool            // the session does not keep prepared statements
	rider      *rider
	sent       [512]uint32 // hashes of the texts that were sent lately
}

func backendOf(conn *pgx.Conn) *backend {
	if conn == nil {
		return &backend{}
	}
	const key = "pgflat"
	data := conn.PgConn().CustomData()
	b, known := data[key].(*backend)
	if !known {
		b = &backend{mode: conn.Config().DefaultQueryExecMode, prepared: map[string]bool{}}
		data[key] = b
	}
	return b
}

// ExecMode returns pgx's default exec mode, or zero without pgx.
func (b *backend) ExecMode() pgx.QueryExecMode { return b.mode }

// CachesStatements reports whether the driver gains from seeing a text again.
func (b *backend) CachesStatements() bool {
	return b.mode == pgx.QueryExecModeCacheStatement || b.mode == pgx.QueryExecModeCacheDescribe
}

// LostStatements reports whether prepared statements have been taken away from the session.
func (b *backend) LostStatements() bool { return b.unprepared }

// FirstUse takes the hash of a text that is about to be sent, and reports whether the driver is
// likely to spend a round trip on preparing it.
func (b *backend) FirstUse(hash uint64) bool {
	slot, mark := &b.sent[hash%uint64(len(b.sent))], uint32(hash>>32)
	first := *slot != mark
	*slot = mark
	return first && b.CachesStatements()
}
