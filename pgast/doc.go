// Package pgast works on the native tree of pg_query: it parses, prints faithfully, walks, builds and compares.
package pgast
