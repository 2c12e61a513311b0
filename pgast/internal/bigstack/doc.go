// Package bigstack runs calls into C on a stack of known size. Go gives C the
// thread's own stack, which may be as small as 128 KB, and an overflow there kills the process.
package bigstack
