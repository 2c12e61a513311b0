// Package ent is generated from ent/schema, by `go generate ./ent`.
package ent

//go:generate go run ./generate
