// Package wasmparser is pg_query for builds without cgo, compiled to WebAssembly.
//
// That parser is pg_query v6, with PostgreSQL 17's grammar and other protobuf
// numbers. Its Go types cannot be linked beside v5's, since both register the
// same names. So this package takes and returns v5's encoding, and renumbers
// each field and enum value by name, from the list in numbers.txt.
package wasmparser

//go:generate go run numbers_gen.go
