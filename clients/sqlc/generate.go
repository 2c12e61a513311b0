// Package sqlc holds what sqlc generates from one set of queries, for database/sql and for pgx.
package sqlc

//go:generate go run github.com/sqlc-dev/sqlc/cmd/sqlc@v1.31.1 generate
