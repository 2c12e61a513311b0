package sidequery

import (
	"bytes"
	"slices"
	"sync/atomic"
	"time"

	"github.com/jackc/pgx/v5/pgproto3"
)

// rider wraps all that pgx sends in a savepoint, within the same round trip, and hides the answers to that.
//
// A batch could do as much, but pgx prepares its statements before the savepoint is set, shows it to
// tracers as a batch, and cannot hand its rows to database/sql. So the rider stands in for the
// connection's Frontend during one call, and passes each message on to the real one.
type rider struct {
	slot         *pgproto3.Frontend
	real, double pgproto3.Frontend

	// It is armed while pgx sends the call, and hides answers until pgx sends another. Beyond that it changes
	// nothing. pgx closes a connection on a goroutine of its own, whose last message must pass as it is.
	mounted       bool
	armed, hiding atomic.Bool
	// While it is pacing, the server is told to answer each statement as soon as it has run it.
	pacing atomic.Bool
	sentAt time.Time
	// bracket, if set, takes the place of the savepoint. flushes counts the round trips within one.
	bracket atomic.Pointer[bracket]
	flushes atomic.Uint64

	unread []byte
	buffer []byte
	// failure follows what is unread, if reading ahead met one.
	failure error
}

func newRider(slot *pgproto3.Frontend) *rider {
	r := &rider{slot: slot}
	r.double = *pgproto3.NewFrontend(r, r)
	r.double.SetMaxBodyLen(0) // the real one has the limit
	return r
}

// mount returns the connection's rider, in its place.
func (c *Conn) mount() *rider {
	if c.rider == nil {
		c.rider = newRider(c.pgx.PgConn().Frontend())
	}
	r := c.rider
	if !r.mounted {
		r.real, *r.slot, r.mounted = *r.slot, r.double, true
	}
	return r
}

// dismount must come between two exchanges.
func (r *rider) dismount() {
	if r.mounted {
		r.double, *r.slot, r.buffer, r.mounted = *r.slot, r.real, nil, false
	}
}

// aside encodes a statement that leaves nothing behind. It has a name, because pgx may be using the unnamed one.
func aside(sql string) (encoded []byte) {
	const name = "pgflat_aside"
	drop := &pgproto3.Close{ObjectType: 'S', Name: name}
	for _, message := range []pgproto3.FrontendMessage{
		drop, &pgproto3.Parse{Name: name, Query: sql}, &pgproto3.Bind{PreparedStatement: name}, drop, &pgproto3.Execute{},
	} {
		encoded, _ = message.Encode(encoded) // these are far below the size limit
	}
	return encoded
}

const (
	// An aside is acknowledged by four messages that are all header, and then its command tag.
	headerSize     = 5
	asideAcksBytes = 4 * headerSize
)

var (
	protectAside, releaseAside = aside(protectCall), aside(releaseCall)
	syncMessage                = []byte{'S', 0, 0, 0, 4}
)

// encoded is a run of messages that are encoded already.
type encoded struct {
	pgproto3.FrontendMessage
	bytes []byte
}

func (e encoded) Encode(to []byte) ([]byte, error) { return append(to, e.bytes...), nil }

// Write takes what pgx flushes at once: a simple query, or messages that end in Sync.
func (r *rider) Write(messages []byte) (int, error) {
	written := len(messages)
	if r.pacing.Load() {
		messages, r.sentAt = paced(messages), time.Now()
	}
	body, synced := bytes.CutSuffix(messages, syncMessage)
	r.hiding.Store(r.armed.Load() && (synced || messages[0] == 'Q'))
	switch b := r.bracket.Load(); {
	case !r.hiding.Load():
		r.real.Send(encoded{bytes: messages})
	case b != nil:
		r.flushes.Add(1)
		r.real.Send(b.around(messages))
	case messages[0] == 'Q':
		r.real.Send(&pgproto3.Query{String: protectCall + "; " + string(messages[headerSize:len(messages)-1]) + "\n; " + releaseCall})
	default:
		r.real.Send(encoded{bytes: slices.Concat(protectAside, body, releaseAside, syncMessage)})
	}
	return written, r.real.Flush()
}

func (r *rider) Read(to []byte) (int, error) {
	if len(r.unread) == 0 {
		if r.failure != nil {
			return 0, r.failure
		}
		if _, err := r.receive(); err != nil {
			return 0, err
		}
	}
	n := copy(to, r.unread)
	r.unread = r.unread[n:]
	return n, nil
}

// receive reads up to the next message that is surely for pgx. Acknowledgements are held back until it is clear whose they are.
func (r *rider) receive() (pgproto3.BackendMessage, error) {
	held, hiding := r.buffer[:0], r.hiding.Load()
	var notices []byte
	for {
		message, err := r.real.Receive()
		if err != nil {
			return nil, err
		}
		if hiding {
			switch message := message.(type) {
			case *pgproto3.ParseComplete, *pgproto3.BindComplete, *pgproto3.CloseComplete:
				held, _ = message.Encode(held)
				continue
			case *pgproto3.NoticeResponse, *pgproto3.ParameterStatus:
				notices, _ = message.Encode(notices)
				continue
			case *pgproto3.CommandComplete:
				if tag := string(message.CommandTag); tag == "SAVEPOINT" || tag == "RELEASE" || r.bracket.Load() != nil && bracketTags[tag] {
					held = held[:max(len(held)-asideAcksBytes, 0)]
					continue
				}
			}
		}
		r.buffer, err = message.Encode(append(held, notices...))
		r.unread = r.buffer
		return message, err
	}
}
