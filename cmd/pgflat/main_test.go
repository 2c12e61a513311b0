package main

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pgflat/pgflat/internal/lab/pgtest"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

const setup = `
CREATE TABLE customers (id int PRIMARY KEY, name text);
CREATE TABLE orders (id int PRIMARY KEY, customer_id int);
CREATE SEQUENCE executions;
INSERT INTO customers SELECT i, md5(i::text) FROM generate_series(1, 20000) i;
ANALYZE`

const (
	layered = "SELECT s.name FROM (SELECT * FROM customers) s WHERE s.id = 1"
	// wasteful needs the key of customers to lose its DISTINCT.
	wasteful = "SELECT count(*) FROM (SELECT DISTINCT id, name FROM customers WHERE name <> 'secret') c"
	nullable = "SELECT id FROM customers WHERE id NOT IN (SELECT customer_id FROM orders)"
)

type outcome struct {
	code     int
	out, err string
}

func pgflat(t *testing.T, stdin string, args ...string) outcome {
	t.Helper()
	var out, err strings.Builder
	code := run(t.Context(), args, streams{strings.NewReader(stdin), &out, &err})
	return outcome{code, out.String(), err.String()}
}

// expect checks the exit code, and that the two streams hold each of the parts between them.
func (o outcome) expect(t *testing.T, code int, parts ...string) outcome {
	t.Helper()
	if o.code != code {
		t.Errorf("exit code %d, want %d\n%s%s", o.code, code, o.out, o.err)
	}
	for _, part := range parts {
		if !strings.Contains(o.out+o.err, part) {
			t.Errorf("no %q in\n%s%s", part, o.out, o.err)
		}
	}
	return o
}

func (o outcome) lacks(t *testing.T, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if strings.Contains(o.out+o.err, part) {
			t.Errorf("%q is in\n%s%s", part, o.out, o.err)
		}
	}
}

func file(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestHelpAndVersion(t *testing.T) {
	for _, args := range [][]string{{"--help"}, {"help", "help"}, {"help", "report"}, {"rewrite", "-h"}, {"report", "--help"}, {"demo", "--help"}} {
		if o := pgflat(t, "", args...).expect(t, exitOK, "Usage:", "Examples:"); o.err != "" {
			t.Errorf("%v: %s", args, o.err)
		}
	}
	pgflat(t, "", "--version").expect(t, exitOK, "pgflat ")
}

func TestMistakesInTheCommandLine(t *testing.T) {
	dsn := pgtest.Database(t, "")
	sql := file(t, "a.sql", layered)
	for message, args := range map[string][]string{
		"a command is needed":     {},
		`unknown command "repot"`: {"repot"},
		"unknown flag: --dns":     {"rewrite", "--dns=hunter2"},
		"unknown shorthand flag":  {"rewrite", "-dsn=hunter2"},
		"give that with --dsn":    {"rewrite", "password=hunter2"},
		"unknown encoding":        {"rewrite", "--encoding", "klingon"},
		"unknown input format":    {"rewrite", "--input", "xml"},
		"use text, json or html":  {"report", "--dsn", dsn, "--format", "xml"},
		"--timeout must be":       {"report", "--dsn", dsn, "--timeout", "0s"},
		"overwrite the input":     {"report", "--dsn", dsn, "-o", sql, sql},
		"demo takes no arguments": {"demo", "now"},
	} {
		pgflat(t, "", args...).expect(t, exitUsage, message).lacks(t, "hunter2")
	}
	pgflat(t, "", "rewrite", "missing.sql").expect(t, exitFailed, "missing.sql: ")
	pgflat(t, "", "rewrite", t.TempDir()).expect(t, exitFailed, "is a directory")
	pgflat(t, "", "rewrite", "--dsn", dsn+"&password=hunter2&sslmode=wrong").expect(t, exitFailed, "connection string").lacks(t, "hunter2")
	pgflat(t, "", "rewrite", "--dsn", dsn+"&pgflat_disable=nothing").expect(t, exitFailed, `unknown rule "nothing"`)
}

func TestInterruptEndsAWaitForInput(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	in, typing := io.Pipe()
	go func() {
		_, _ = typing.Write([]byte("SELECT")) // returns once the command is reading
		interrupt()
	}()
	if code := run(ctx, []string{"rewrite"}, streams{in, io.Discard, io.Discard}); code != exitInterrupted || typing.Close() != nil {
		t.Errorf("exit code %d", code)
	}
}
