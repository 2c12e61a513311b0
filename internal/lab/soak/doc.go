// Package soak holds the tests that compare the answers of generated queries with and without pgflat.
// A short run is part of the suite, and `make soak` is the long one.
package soak
