//go:build cgo

package bigstack

// #include <stddef.h>
// int pgflat_start_thread(size_t stack_size);
import "C"

import (
	"sync"
	"sync/atomic"
	"time"
)

// size is address space: only the pages that a call touches take memory.
const size = 64 << 20

var (
	calls   = make(chan func())
	started = make(chan struct{})
	serving atomic.Bool
)

// start makes the thread, which stays for good: pg_query leaks a thread-local
// key for each thread that it meets. Go lets no new thread in before every
// package is initialized, so a caller in an init function must not wait for ever.
var start = sync.OnceFunc(func() {
	if C.pgflat_start_thread(size) != 0 {
		select {
		case <-started:
		case <-time.After(time.Second):
		}
	}
})

// Run makes the call, which must not panic, on the one thread with a big stack
// and waits for it. It reports false, without calling, if that thread is not running.
func Run(call func()) bool {
	if start(); !serving.Load() {
		return false
	}
	done := make(chan struct{})
	calls <- func() {
		call()
		close(done)
	}
	<-done
	return true
}

//export pgflatServeCalls
func pgflatServeCalls() {
	serving.Store(true)
	close(started)
	for call := range calls {
		call()
	}
}
