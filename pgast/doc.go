// Package pgast works on the native tree of pg_query: it parses, prints
// faithfully, walks, builds and compares. Its scanner gives the shape of a
// statement without the parser.
package pgast
