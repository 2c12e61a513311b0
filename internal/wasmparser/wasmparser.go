//go:build !cgo

package wasmparser

import (
	"errors"
	"math"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/wasilibs/go-pgquery/parser"
)

// ErrNotReady says that the parser is still being compiled, or cannot run in this process.
var ErrNotReady = errors.New("the WebAssembly parser is not ready")

// ErrTooDeep says that a tree does not fit the deparser's stack.
var ErrTooDeep = errors.New("tree is too deep for the WebAssembly deparser")

// deepestTree counts nested messages. Each takes about 450 bytes of a 1 MB stack whose overflow nothing would catch.
const deepestTree = 1900

// Error is the parser's refusal of a statement.
type Error = parser.Error

var (
	ready   atomic.Bool
	schemas *pair
	// Each concurrent call takes an instance with 1 MB of stack, which is never freed.
	turns = make(chan struct{}, runtime.GOMAXPROCS(0))
)

// Start compiles the parser in the background, once. The channel is closed when that is over.
var Start = sync.OnceValue(func() <-chan struct{} {
	done := make(chan struct{})
	go func() {
		defer close(done)
		schemas = pairSchemas()
		_, err := guarded(func() ([]byte, error) { return parser.ParseToProtobuf("SELECT") })
		ready.Store(err == nil)
	}()
	return done
})

func isReady() bool {
	Start()
	return ready.Load()
}

// ParseToJSON returns the ParseResult of sql as JSON, whose names need no renumbering.
func ParseToJSON(sql string) (string, error) {
	if !isReady() {
		return "", ErrNotReady
	}
	return guarded(func() (string, error) { return parser.ParseToJSON(sql) })
}

// Parse returns the encoded ParseResult of sql.
func Parse(sql string) ([]byte, error) {
	if !isReady() {
		return nil, ErrNotReady
	}
	encoded, err := guarded(func() ([]byte, error) { return parser.ParseToProtobuf(sql) })
	if err != nil {
		return nil, err
	}
	return schemas.toV5.transcode(make([]byte, 0, 2*len(encoded)), encoded, math.MaxInt)
}

// Deparse returns the text of an encoded ParseResult.
func Deparse(tree []byte) (string, error) {
	if !isReady() {
		return "", ErrNotReady
	}
	encoded, err := schemas.toV6.transcode(make([]byte, 0, 2*len(tree)), tree, deepestTree)
	if err != nil {
		return "", err
	}
	return guarded(func() (string, error) { return parser.DeparseFromProtobuf(encoded) })
}

// guarded retires the parser for good after a trap, which may have left its memory in any state.
func guarded[T string | []byte](call func() (T, error)) (result T, err error) {
	turns <- struct{}{}
	defer func() {
		<-turns
		if recover() != nil {
			ready.Store(false)
			err = ErrNotReady
		}
	}()
	return call()
}
