//go:build cgo

package bigstack

// #include <stddef.h>
// int pgflat_start_thread(size_t stack_size);
import "C"

import "sync"

// size is address space: only the pages that a call touches take memory.
const size = 64 << 20

var (
	calls = make(chan func())
	// The thread stays for good, since pg_query leaks a thread-local key for each thread that it meets.
	start = sync.OnceValue(func() bool { return C.pgflat_start_thread(size) != 0 })
)

// Run makes the call on the one thread with a big stack, and waits for it. It
// reports false, without calling, if the system refused to start that thread.
func Run(call func()) bool {
	if !start() {
		return false
	}
	done := make(chan func())
	calls <- func() {
		defer func() {
			fault := recover()
			done <- func() {
				if fault != nil {
					panic(fault)
				}
			}
		}()
		call()
	}
	passOnPanic := <-done
	passOnPanic()
	return true
}

//export pgflatServeCalls
func pgflatServeCalls() {
	for call := range calls {
		call()
	}
}
