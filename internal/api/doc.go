// Package api holds the test that keeps the exported names from changing by accident.
package api
