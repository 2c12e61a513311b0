package driver_test

import (
	"database/sql/driver"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/pgflat/pgflat/internal/sandbox/compare"
)

func TestLiteralsBecomeParameters(t *testing.T) {
	f := newFixture(t, always+" pgflat_params=on")
	for id := range 3 {
		f.same(f.db, fmt.Sprintf("SELECT name, 7 FROM authors WHERE id = %d AND name <> 'x%d'", id, id))
		f.rewritten(f.db, fmt.Sprintf("%s AND fee > %d.5", authorsAbove, id), 0)
	}
	if prepared := f.value(f.db, "/* pgflat:off */ SELECT count(*) FROM pg_prepared_statements WHERE statement ~ 'FROM [a]uthors'"); prepared != "2" {
		t.Errorf("%s statements were prepared, want 2", prepared)
	}
	f.asWritten(f.db, "SELECT name FROM authors WHERE id = 1 /* pgflat:off */")
	answer := compare.Query(t.Context(), f.db, "SELECT nope FROM authors WHERE id = 1")
	if answer.SQLState() != "42703" || positionOf(answer.Err) == "" {
		t.Errorf("an invalid statement: %v", answer.Err)
	}

	f.open(always + " pgflat_params=on default_query_exec_mode=exec")
	f.asWritten(f.db, "SELECT name FROM authors WHERE id = 1")
}

func TestLiteralsKeepTheirMeaningWhenTheSchemaChanges(t *testing.T) {
	const setup = `CREATE TABLE events (id int, at date); INSERT INTO events VALUES (1, '2020-01-02');
		CREATE SCHEMA a; CREATE TYPE a.state AS ENUM ('new'); CREATE TABLE a.orders AS SELECT 'new'::a.state;
		CREATE SCHEMA b; CREATE TYPE b.state AS ENUM ('new'); CREATE TABLE b.orders AS SELECT 'new'::b.state`
	for _, settings := range []string{"pgflat=on pgflat_lease=1h", always} {
		w := newTwins(t, setup, settings+" pgflat_params=on")
		w.run("SELECT id FROM events WHERE at < '2020-01-01'", "ALTER TABLE events ALTER at TYPE timestamp",
			"SELECT id FROM events WHERE at < '2020-01-02 10:00'")
		for _, tenant := range []string{"a", "b"} {
			w.run("BEGIN", "SET LOCAL search_path = "+tenant, "DELETE FROM orders WHERE state = 'new'", "COMMIT")
		}
		w.run("BEGIN", "SELECT * FROM authors WHERE id = 1", "ALTER TABLE authors ADD x int", "SELECT * FROM authors WHERE id = 2", "COMMIT")
		w.run("DELETE FROM tags WHERE id = 7", "DISCARD ALL", "BEGIN", "DELETE FROM tags WHERE id = 1")
	}
}

func TestLiteralsStayWhereATypeIsOutOfSight(t *testing.T) {
	f := newDatabase(t, library+`CREATE TYPE stage AS ENUM ('a');
		CREATE FUNCTION all_tags() RETURNS SETOF tags STABLE LANGUAGE sql AS 'TABLE tags'`)
	f.open(always + " pgflat_params=on")
	f.asWritten(f.db, "SELECT id FROM all_tags() WHERE name = 'a'")
	f.asWritten(f.db, "SELECT id FROM tags WHERE name::stage = 'a'")
	f.asWritten(f.db, "SELECT id FROM tags t WHERE (t).name = 'a'")
}

func TestDeclaredParametersFollowTheSchema(t *testing.T) {
	const (
		setup = `CREATE FUNCTION show(date) RETURNS text IMMUTABLE LANGUAGE sql AS 'SELECT $1::text';
			CREATE SCHEMA app; CREATE TYPE app.state AS ENUM ('new'); CREATE TABLE app.orders AS SELECT 1 AS id, 'new'::app.state`
		shown   = "SELECT a.shown FROM (SELECT id, show($1) AS shown, show($1) || 'x' AS unread FROM authors) a"
		orders  = "SELECT o.id FROM (SELECT id, state FROM app.orders WHERE state >= $1) o WHERE o.state <= $1"
		retitle = "UPDATE books SET title = 'z' WHERE author_id IN (SELECT id FROM (SELECT id, id > $1 AS unread FROM authors) a)"
	)
	w := newTwins(t, setup, always+" default_query_exec_mode=describe_exec")
	w.call(shown, "2020-01-01 10:00")
	w.run("DROP FUNCTION show; CREATE FUNCTION show(timestamp) RETURNS text IMMUTABLE LANGUAGE sql AS 'SELECT $1::text'")
	w.call(shown, "2020-01-01 10:00")

	w.run("SET search_path = app")
	w.call(orders, "new")
	w.run("RESET search_path", "BEGIN")
	w.call(orders, "new")

	w.call(retitle, 0)
	w.run("CREATE RULE logged AS ON UPDATE TO books DO ALSO DELETE FROM tags")
	w.call(retitle, 0)
}

func TestEachUseOfAParameterHasItsOwnTypeInTheSimpleProtocol(t *testing.T) {
	const query = "SELECT b.id, b.x FROM (SELECT id FROM tags WHERE current_date > $1) a, (SELECT id, $1 AS x FROM tags) b"
	newTwins(t, "", always+" default_query_exec_mode=simple_protocol").call(query, "2020-01-01 10:00")
	w := newTwins(t, "", always)
	w.call(query, "2020-01-01")
	w.call(query, pgx.QueryExecModeSimpleProtocol, "2020-01-01 10:00")
}

// stream has its value only once.
type stream struct{ io.Reader }

func (s stream) Value() (driver.Value, error) {
	text, err := io.ReadAll(s)
	return string(text), err
}

func TestArgumentThatCanBeReadOnce(t *testing.T) {
	for _, mode := range []string{"on", "observe", "verify"} {
		forEachDriver(t, "pgflat="+mode, func(f *fixture) {
			f.exec(f.db, "UPDATE books SET title = $1 WHERE author_id IN (SELECT DISTINCT id FROM authors)", stream{strings.NewReader("new")})
			answer := compare.Query(f.Context(), f.db, "SELECT DISTINCT id, title FROM books WHERE title = $1", stream{strings.NewReader("new")})
			if len(answer.Rows) != 3 {
				f.Errorf("%s: %d rows, want 3: %v", mode, len(answer.Rows), answer.Err)
			}
		})
	}
}
