package wiretap

import (
	"bufio"
	"encoding/binary"
	"io"
	"slices"
	"strings"
	"sync"
)

// Recorder lists the SQL that reaches a server, over all connections, in order.
type Recorder struct {
	mu               sync.Mutex
	parsed, executed []string
	roundTrips       int
}

// Statements returns the text of every Parse and Query message, whether it then ran or not.
func (r *Recorder) Statements() []string {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Clone(r.parsed)
}

// Executed returns the text of every statement that was told to run, once for each time.
func (r *Recorder) Executed() []string {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Clone(r.executed)
}

// RoundTrips returns how often a client waited for the server: its Query and Sync messages.
func (r *Recorder) RoundTrips() int {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.roundTrips
}

// Reset forgets what was recorded. Statements prepared earlier are still known by their text.
func (r *Recorder) Reset() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.parsed, r.executed, r.roundTrips = nil, nil, 0
}

// session holds the SQL of one connection's prepared statements and portals, by name.
type session struct{ statements, portals map[string]string }

// forward passes on one client's messages, until either side fails.
func (r *Recorder) forward(server io.Writer, client io.Reader) error {
	in := bufio.NewReader(client)
	s := session{statements: map[string]string{}, portals: map[string]string{}}
	for typeLength := 0; ; typeLength = 1 { // the first message has no type byte
		header, err := in.Peek(typeLength + 4)
		if err != nil {
			return err
		}
		message := make([]byte, typeLength+max(4, int(binary.BigEndian.Uint32(header[typeLength:]))))
		if _, err := io.ReadFull(in, message); err != nil {
			return err
		}
		if typeLength > 0 {
			r.record(s, message[0], string(message[5:]))
		}
		if _, err := server.Write(message); err != nil {
			return err
		}
	}
}

func (r *Recorder) record(s session, messageType byte, body string) {
	first, rest, _ := strings.Cut(body, "\x00")
	second, _, _ := strings.Cut(rest, "\x00")
	r.mu.Lock()
	defer r.mu.Unlock()
	switch messageType {
	case 'Q': // Query: text
		r.parsed, r.executed = append(r.parsed, first), append(r.executed, first)
		r.roundTrips++
	case 'P': // Parse: statement, text
		s.statements[first] = second
		r.parsed = append(r.parsed, second)
	case 'B': // Bind: portal, statement
		s.portals[first] = s.statements[second]
	case 'E': // Execute: portal
		r.executed = append(r.executed, s.portals[first])
	case 'S': // Sync
		r.roundTrips++
	}
}
