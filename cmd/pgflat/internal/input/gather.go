package input

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/pgflat/pgflat/cmd/pgflat/internal/input/transport"
)

// maxStatement bounds a statement, with whatever else its entry or row holds.
const maxStatement = 16 << 20

func tooLong(line int) error {
	return fmt.Errorf("line %d starts a statement that is longer than the limit of %d MiB, or a quote that is never closed", line, maxStatement>>20)
}

// Why a statement may not be whole.
var (
	errLostLine  = errors.New("this statement may be incomplete, so it is left out: a line of it is missing, damaged or out of order")
	errStrayLine = errors.New("this statement may be incomplete, so it is left out: the next line may belong to it, but lacks the tab that would say so")
	errCutShort  = errors.New("this statement may be incomplete, so it is left out: it ends where the file or a tool has cut it")
	errUnended   = errors.New("this statement may be incomplete, so it is left out: the file ends in its line. If it is whole, add a line break")
)

// message is an entry of a log, or a row, whose lines are still coming.
type message interface {
	// take adds the next line of the message's stream, or reports that it starts another message.
	take(l transport.Line) bool
}

// extent is what is known of a message from where it stands in the file.
type extent struct {
	line int
	// doubt says why its end may be missing.
	doubt error
	// unended says that the file ends in its last line, and farIn that much came before.
	unended, farIn bool
}

var changesRows = regexp.MustCompile(`(?i)\b(update|delete)\b`)

// doubtAbout returns why a statement that ends with the message may be incomplete, or nil. A logger ends each line,
// but a person who pastes a few may not. So a short file is believed, unless a lost WHERE could do harm.
func (e extent) doubtAbout(sql string) error {
	if e.doubt == nil && e.unended && !strings.HasSuffix(strings.TrimSpace(sql), ";") && (e.farIn || changesRows.MatchString(sql)) {
		return errUnended
	}
	return e.doubt
}

// gatherer puts together messages whose lines are mixed with those of other streams, and keeps their order.
type gatherer[M message] struct {
	begin func(transport.Line) M
	each  func(M, extent) error

	queue       []*gathered[M]
	open        map[string]*gathered[M] // by stream
	latest      *gathered[M]
	held, total int // bytes
}

type gathered[M message] struct {
	extent
	message M
	stream  string
	bytes   int
}

// lineOverhead makes many short messages count.
const lineOverhead = 64

func gather[M message](lines transport.Source, begin func(transport.Line) M, each func(M, extent) error) error {
	g := gatherer[M]{begin: begin, each: each, open: map[string]*gathered[M]{}}
	var failed error
	err := lines.Each(func(l transport.Line) error {
		if err := g.take(l); err != nil {
			return err
		}
		failed = g.release(false)
		return failed
	})
	if failed != nil {
		return failed
	}
	if err != nil && g.latest != nil {
		g.latest.doubt = errCutShort
	}
	if failed = g.release(true); failed != nil {
		return failed
	}
	return err
}

func (g *gatherer[M]) take(l transport.Line) error {
	m := g.open[l.Stream]
	if m != nil && l.Damaged {
		m.doubt = errLostLine
	}
	if m == nil || l.Damaged || !m.message.take(l) {
		m = &gathered[M]{extent: extent{line: l.Number}, message: g.begin(l), stream: l.Stream, bytes: lineOverhead}
		g.queue, g.open[l.Stream], g.held = append(g.queue, m), m, g.held+lineOverhead
	}
	const longFile = 64 << 10
	size := len(l.Text) + 1
	m.bytes, g.held, g.total = m.bytes+size, g.held+size, g.total+size
	m.unended, m.farIn, g.latest = l.Unended, g.total > longFile, m
	if l.Cut {
		m.doubt = errCutShort
	}
	if m.bytes > maxStatement+lineOverhead {
		return tooLong(m.line)
	}
	return nil
}

// release hands on the messages that can get no more lines. A stream may fall silent for good, so its
// message also ends once so much has come after it that no line of it can still be on its way.
func (g *gatherer[M]) release(all bool) error {
	const patience = 8 << 20
	for len(g.queue) > 0 {
		m := g.queue[0]
		if g.open[m.stream] == m {
			if !all && (g.held-m.bytes < patience || m == g.latest) {
				break
			}
			delete(g.open, m.stream)
		}
		g.queue[0], g.queue, g.held = nil, g.queue[1:], g.held-m.bytes
		if err := g.each(m.message, m.extent); err != nil {
			return err
		}
	}
	return nil
}
