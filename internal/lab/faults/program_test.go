package faults

import (
	"context"
	"database/sql"
	"sync/atomic"

	"github.com/pgflat/pgflat/internal/sandbox/compare"
)

// work asks a question in one of the ways that programs do. Turns go through every pairing of the two.
func (r *rig) work(ctx context.Context, turn int) {
	call, stmt := r.call(turn, "sent"), r.prepared[turn%len(questions)]
	switch turn / len(questions) % 5 {
	case 0:
		r.ask(ctx, call, through(r.db))
	case 1:
		r.ask(ctx, call, prepared(stmt))
	case 2:
		r.transact(ctx, r.db, sql.LevelReadCommitted, func(tx *sql.Tx) bool { return r.askTwice(ctx, call, through(tx)) })
	case 3:
		r.transact(ctx, r.db, sql.LevelRepeatableRead, func(tx *sql.Tx) bool { return r.askTwice(ctx, call, through(tx)) })
	case 4:
		r.transact(ctx, r.db, sql.LevelReadCommitted, func(tx *sql.Tx) bool { return r.askPrepared(ctx, call, tx, stmt) })
	}
}

// askTwice makes a second call on whatever lease the first has taken.
func (r *rig) askTwice(ctx context.Context, call call, send sender) (answered bool) {
	if answered, _ = r.ask(ctx, call, send); answered {
		answered, _ = r.ask(ctx, call, send)
	}
	return answered
}

// askPrepared closes the transaction's statement itself: once a connection is lost, database/sql
// does not, and then never closes the pool's statement either.
func (r *rig) askPrepared(ctx context.Context, call call, tx *sql.Tx, stmt *sql.Stmt) (answered bool) {
	stmt = tx.StmtContext(ctx, stmt)
	defer func() { _ = stmt.Close() }()
	return r.askTwice(ctx, call, prepared(stmt))
}

// session is a *sql.DB or a *sql.Conn.
type session interface {
	compare.Querier
	BeginTx(context.Context, *sql.TxOptions) (*sql.Tx, error)
}

// transact writes a row, runs body, and commits if that reports success.
func (r *rig) transact(ctx context.Context, on session, level sql.IsolationLevel, body func(*sql.Tx) bool) {
	tx, err := on.BeginTx(ctx, &sql.TxOptions{Isolation: level})
	if !r.succeeded(err) {
		return
	}
	defer func() { _ = tx.Rollback() }()
	if mark, written := r.mark(ctx, tx); written && body(tx) && r.succeeded(tx.Commit()) {
		r.marks.Store(mark, true)
	}
}

// inOrOutOfTransaction runs body in a transaction on odd turns.
func (r *rig) inOrOutOfTransaction(ctx context.Context, on session, turn int, body func(compare.Querier) bool) {
	if turn%2 == 0 {
		body(on)
		return
	}
	r.transact(ctx, on, sql.LevelReadCommitted, func(tx *sql.Tx) bool { return body(tx) })
}

// workOnNewShape asks a question that has yet to pass the gates.
func (r *rig) workOnNewShape(ctx context.Context, turn int) {
	r.inOrOutOfTransaction(ctx, r.db, turn, func(on compare.Querier) bool {
		answered, _ := r.ask(ctx, r.call(turn, newAlias()), through(on))
		return answered
	})
}

var lastMark atomic.Int64

func (r *rig) mark(ctx context.Context, on compare.Querier) (mark int64, written bool) {
	mark = lastMark.Add(1)
	return mark, r.run(ctx, on, "INSERT INTO public.marks VALUES ($1)", mark)
}

// run sends a statement of the program's that has no answer.
func (r *rig) run(ctx context.Context, on compare.Querier, statement string, args ...any) bool {
	return r.succeeded(compare.Exec(ctx, on, statement, args...).Err)
}

// holding runs body on one connection.
func (r *rig) holding(ctx context.Context, body func(*sql.Conn)) {
	if conn, err := r.db.Conn(ctx); r.succeeded(err) {
		defer func() { _ = conn.Close() }()
		body(conn)
	}
}

// wireOf returns the socket of a connection, or nil if that has failed.
func (r *rig) wireOf(ctx context.Context, conn *sql.Conn) *wire {
	var port int
	if !r.succeeded(conn.QueryRowContext(ctx, "SELECT inet_client_port()").Scan(&port)) {
		return nil
	}
	w, _ := r.wires.open.Load(port)
	return w.(*wire)
}
