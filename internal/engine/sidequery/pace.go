package sidequery

import (
	"encoding/binary"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgproto3"
)

// CanPace reports whether pgx sends its batches where the rider sees them.
func (c *Conn) CanPace() bool {
	return c.CachesStatements() || c.mode == pgx.QueryExecModeDescribeExec
}

// Pace comes before a batch that ReadAhead is to follow. Sent must follow once the batch is closed.
func (c *Conn) Pace() { c.mount().pacing.Store(true) }

var flushMessage = []byte{'H', 0, 0, 0, 4}

// paced returns messages with a Flush after each Execute.
func paced(messages []byte) (with []byte) {
	for len(messages) >= headerSize {
		end := min(1+int(binary.BigEndian.Uint32(messages[1:])), len(messages))
		if with = append(with, messages[:end]...); messages[0] == 'E' {
			with = append(with, flushMessage...)
		}
		messages = messages[end:]
	}
	return with
}

// ReadAhead takes in all answers to the batch that pgx has just sent, and keeps them for pgx to read.
// It returns how long each statement took, up to the one that failed.
func (c *Conn) ReadAhead() (took []time.Duration, err error) {
	c.Sent()
	r := c.rider
	var answers []byte
	defer func() { r.unread = answers }()
	for last := r.sentAt; ; {
		message, failure := r.receive()
		if failure != nil {
			r.failure = failure
			return append(took, time.Since(last)), failure
		}
		answers = append(answers, r.unread...)
		switch message := message.(type) {
		case *pgproto3.ReadyForQuery:
			return took, err
		case *pgproto3.ErrorResponse:
			err = pgconn.ErrorResponseToPgError(message)
		case *pgproto3.CommandComplete, *pgproto3.EmptyQueryResponse:
		default:
			continue
		}
		now := time.Now()
		took, last = append(took, now.Sub(last)), now
	}
}
