// Package batch serves a loop of lookups from a few statements.
//
// A unit is a transaction or a marked request. For each shape of query in it, a lookup keeps the values of the latest
// calls, and a source keeps the key-like cells of the rows that came back. When a lookup's values follow a source's
// rows, the rows ahead tell the next keys, and one statement fetches their answers. Those rows join the lookup's own
// source at once, which is how an inner loop comes to see past the outer one's current turn.
//
// Sources only suggest what to fetch. What keeps answers right is that one is served only for the very values that it
// was fetched for, under the same view, and while it is fresh.
//
//	pool.go, conn.go   what a pool and a connection know, and the view that follows from it
//	effect.go          what a statement's words say that it may do
//	value.go           a call's values, in a form that can be compared
//	unit.go, lookup.go the state of a unit, and its memory
//	source.go          remembered keys
//	follow.go          which source a loop follows, and the keys ahead
//	template.go        the batched statement
//	vet.go             what the server says of a statement
//	serve.go, fetch.go one call, and one batch
//	trace.go, ahead.go a call that goes out by itself
//	verify.go          the comparison of verify mode
//
// The packages sqlrows and pgxrows fit all this to the two kinds of rows that programs read.
package batch
