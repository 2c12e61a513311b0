// Package callstats is the side of the statistics that the driver writes to.
// Package stats is the side that users read.
//
// Methods that run on every call take no lock and do not allocate. Their
// counters are split into stripes, and each connection keeps to one stripe, so
// that connections do not fight over a cache line.
package callstats

import (
	"log/slog"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/pgflat/pgflat/internal/text/scan"
)

const (
	defaultMaxShapes = 1000
	defaultRepeats   = 10
	maxStripes       = 32
	cacheLine        = 64
)

// Config holds the settings of a Ledger. A zero field takes its default.
type Config struct {
	Logger    *slog.Logger
	MaxShapes int
	// Repeats is the number of calls that makes an N+1 finding. A negative
	// number turns the detection off.
	Repeats int
}

// Ledger holds the figures of one or more pools. Its zero value is ready to use.
type Ledger struct {
	once    sync.Once
	config  Config
	since   time.Time
	stripes []totalsStripe
	conns   atomic.Uint32

	verified   atomic.Uint64
	mismatches atomic.Uint64
	ruleDocs   sync.Map

	mu            sync.Mutex
	shapes, plain map[string]*Shape
	modes         map[string]int
	evicted       uint64
	findings      map[findingKey]*finding
	findingClock  uint64
}

type totalsStripe struct {
	rewritten, hits, misses atomic.Uint64
	nanoseconds             atomic.Uint64
	passed                  [maxReasons]atomic.Uint64
	batching                batchingStripe
	_                       [cacheLine]byte
}

// New returns an empty ledger.
func New(config Config) *Ledger {
	l := &Ledger{config: config}
	l.start()
	return l
}

func (l *Ledger) start() {
	l.once.Do(func() {
		if l.config.MaxShapes <= 0 {
			l.config.MaxShapes = defaultMaxShapes
		}
		if l.config.Repeats == 0 {
			l.config.Repeats = defaultRepeats
		}
		l.since = time.Now()
		l.stripes = make([]totalsStripe, min(2*runtime.GOMAXPROCS(0), maxStripes))
		l.shapes, l.plain, l.modes = map[string]*Shape{}, map[string]*Shape{}, map[string]int{}
		l.findings = map[findingKey]*finding{}
	})
}

// Logger returns the logger for the ledger's events.
func (l *Ledger) Logger() *slog.Logger {
	if l.config.Logger != nil {
		return l.config.Logger
	}
	return slog.Default()
}

// noticeLevel keeps a program's log quiet unless it has asked for our events.
func (l *Ledger) noticeLevel() slog.Level {
	if l.config.Logger != nil {
		return slog.LevelInfo
	}
	return slog.LevelDebug
}

// Conn records the calls of one connection. Like the connection, it serves
// one goroutine at a time.
type Conn struct {
	ledger *Ledger
	stripe int
	totals *totalsStripe

	inTransaction bool
	transaction   *watch
	scanned       scan.Shape
}

// Conn returns the handle for a new connection. It needs no closing.
func (l *Ledger) Conn() *Conn {
	l.start()
	stripe := int(l.conns.Add(1) % uint32(len(l.stripes)))
	return &Conn{ledger: l, stripe: stripe, totals: &l.stripes[stripe]}
}

// CacheHit counts a statement that the cache of rewrites knew.
func (c *Conn) CacheHit() { c.totals.hits.Add(1) }

// CacheMiss counts a statement that the cache of rewrites did not know.
func (c *Conn) CacheMiss() { c.totals.misses.Add(1) }

// Rewritten counts a call that was sent rewritten. The shape may be nil.
func (c *Conn) Rewritten(s *Shape) {
	c.totals.rewritten.Add(1)
	if s != nil {
		s.count(c.stripe, Rewritten)
	}
}

// Passed counts a call that was sent as written. The shape may be nil.
func (c *Conn) Passed(s *Shape, why Reason) {
	c.totals.passed[why].Add(1)
	if s != nil {
		s.count(c.stripe, Original)
		// Reading first keeps the cache line shared while the reason stays.
		if s.reason.Load() != uint32(why) {
			s.reason.Store(uint32(why))
		}
	}
}

// Timed adds the duration of one execution. The shape may be nil.
func (c *Conn) Timed(s *Shape, form Form, took time.Duration) { c.Sampled(s, form, took, 1) }

// Sampled adds the duration of an execution that stands for weight of them.
// Without the weight, sampling quick calls more thinly would raise the mean.
func (c *Conn) Sampled(s *Shape, form Form, took time.Duration, weight int) {
	c.totals.nanoseconds.Add(uint64(max(took, 0)) * uint64(max(weight, 1)))
	if s != nil {
		s.time(c.stripe, form, took, uint64(max(weight, 1)))
		s.spent.Add(int64(took) * int64(max(weight, 1)))
	}
}
