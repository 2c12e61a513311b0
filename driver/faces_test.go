package driver_test

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"log"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lib/pq"

	"github.com/pgflat/pgflat/catalog"
	pgflat "github.com/pgflat/pgflat/driver"
	"github.com/pgflat/pgflat/driver/pqflat"
	"github.com/pgflat/pgflat/internal/engine/sidequery"
	"github.com/pgflat/pgflat/internal/lab/pgtest"
	"github.com/pgflat/pgflat/stats"
)

// sideBySide is one face's pool and its bare driver's, on one database.
type sideBySide struct {
	*testing.T
	flat flatPool
	bare pool
	wire *pgtest.Recorder
}

func onEveryFace(t *testing.T, settings string, test func(s *sideBySide)) {
	for _, face := range faces {
		t.Run(face.name, func(t *testing.T) {
			direct := pgtest.Database(t, slowLibrary)
			dsn, wire := pgtest.Record(t, direct)
			flat, err := face.flat(t, strings.Join(append([]string{dsn}, strings.Fields(settings)...), "&"))
			check(t, err)
			test(&sideBySide{t, flat, face.bare(t, direct), wire})
		})
	}
}

func (s *sideBySide) begin(p pool, repeatable bool) transaction {
	tx, err := p.begin(s.Context(), repeatable)
	check(s, err)
	s.Cleanup(func() { _ = tx.rollback() })
	return tx
}

func (s *sideBySide) exec(on caller, query string) {
	s.Helper()
	_, err := on.exec(s.Context(), query)
	check(s, err)
}

// outcome is a query's rows in any order, or the type and code of its error.
func (s *sideBySide) outcome(on caller, query string, args ...any) string {
	text, err := on.rows(s.Context(), query, args...)
	if err != nil {
		return fmt.Sprintf("%T %s", err, sidequery.SQLState(err))
	}
	return strings.Join(slices.Sorted(strings.Lines(text)), "")
}

// same checks a query's outcome against the bare driver's, and reports whether it was counted as rewritten.
func (s *sideBySide) same(on caller, query string, args ...any) (rewritten bool) {
	s.Helper()
	before := s.flat.stats.Snapshot().Rewritten
	if got, want := s.outcome(on, query, args...), s.outcome(s.bare, query, args...); got != want {
		s.Fatalf("%s:\n%s\nwant\n%s", query, got, want)
	}
	return s.flat.stats.Snapshot().Rewritten > before
}

func (s *sideBySide) sends(rewritten bool, on caller, query string, args ...any) {
	s.Helper()
	s.wire.Reset()
	if s.same(on, query, args...) != rewritten || slices.Contains(s.wire.Executed(), query) == rewritten {
		s.Fatalf("%s: want rewritten = %t, and ran %q; passed through: %v", query, rewritten, s.wire.Executed(), s.flat.stats.Snapshot().PassedThrough)
	}
}

func (s *sideBySide) within(deadline time.Duration, on caller, query string, args ...any) error {
	ctx, cancel := context.WithTimeout(s.Context(), deadline)
	defer cancel()
	_, err := on.rows(ctx, query, args...)
	return err
}

func TestEveryFaceGivesItsDriversAnswers(t *testing.T) {
	onEveryFace(t, always, func(s *sideBySide) {
		calls := func(on caller) {
			s.sends(true, on, authorsAbove, 1)
			s.sends(true, on, authorsAbove, 9)
			s.sends(true, on, authorsAbove, nil)
			s.sends(true, on, authors+" WHERE id = ANY($1)", pq.Array([]int{1, 3}))
			s.sends(true, on, "SELECT DISTINCT id, $1::bytea, $2::timestamptz, ARRAY[id], '{}'::jsonb FROM tags", []byte{0, 1}, time.Unix(1e9, 0))
			s.sends(false, on, nothingToGain, 1)
			s.sends(false, on, "/* pgflat:off */ "+tags)
		}
		calls(s.flat)
		tx := s.begin(s.flat, false)
		calls(tx)
		affected, err := tx.exec(s.Context(), "INSERT INTO tags SELECT DISTINCT id + $1, name FROM authors", 10)
		if check(s, errors.Join(err, tx.commit())); affected != 3 {
			s.Errorf("inserted %d rows", affected)
		}
		s.sends(true, s.flat, tags)
	})
}

func TestEveryFaceGivesItsDriversErrors(t *testing.T) {
	onEveryFace(t, always, func(s *sideBySide) {
		for _, failing := range []string{
			"SELECT DISTINCT id, name + 1 FROM authors",
			"SELECT DISTINCT id, 1 / (id - 1) FROM authors",
			"SELECT DISTINCT id, 1 / (id - 3) FROM authors",
			"INSERT INTO tags SELECT DISTINCT id, name FROM authors",
			authorsAbove, // with no argument
		} {
			s.same(s.flat, failing)
			var outcomes []string
			for _, p := range []pool{s.flat, s.bare} {
				tx := s.begin(p, false)
				outcomes = append(outcomes, fmt.Sprint(s.outcome(tx, failing), s.outcome(tx, tags), tx.commit()))
			}
			if outcomes[0] != outcomes[1] {
				s.Errorf("%s, in a transaction: %s, want %s", failing, outcomes[0], outcomes[1])
			}
		}
	})
}

func TestEveryFaceHasEveryModeAndSwitch(t *testing.T) {
	onEveryFace(t, always+" pgflat_sample=1", func(s *sideBySide) {
		s.sends(true, s.flat, tags)
		for _, mode := range []string{"off", "observe", "verify"} {
			check(s, s.flat.setMode(mode))
			s.sends(false, s.flat, tags)
		}
		tx := s.begin(s.flat, false)
		s.sends(false, tx, "SELECT DISTINCT id, fee::float8 / 7 FROM authors WHERE id > $1", 0)
		check(s, tx.commit())
		snapshot := s.flat.stats.Snapshot()
		if snapshot.Verified != 2 || snapshot.Mismatches != 0 || snapshot.PassedThrough["observe mode"] != 1 {
			s.Errorf("%d verified, %d mismatches, and passed through: %v", snapshot.Verified, snapshot.Mismatches, snapshot.PassedThrough)
		}
		check(s, s.flat.setMode("on"))
		for _, on := range []bool{false, true} {
			for _, shape := range snapshot.Shapes {
				check(s, s.flat.setShapeEnabled(shape.ID, on))
			}
			s.sends(on, s.flat, tags)
		}
		_, err := s.flat.rows(pgflat.AsWritten(s.Context()), tags)
		if check(s, err); s.flat.stats.Snapshot().PassedThrough["opted out"] != 1 {
			s.Errorf("passed through: %v", s.flat.stats.Snapshot().PassedThrough)
		}
		if s.flat.setMode("loud") == nil || s.flat.setShapeEnabled("tags", false) == nil {
			s.Error("a bad switch was taken")
		}
	})
}

func TestEveryFaceFindsAFalseRewriteInVerifyMode(t *testing.T) {
	dsn := pgtest.Database(t, library)
	falseKey := pgflat.WithFacts(catalog.Declared{Keys: []catalog.DeclaredKey{{Table: catalog.Name{Name: "authors"}, Columns: []string{"name"}}}})
	for _, face := range faces {
		flat, err := face.flat(t, dsn+"&pgflat=verify&pgflat_cost=off", falseKey)
		check(t, err)
		_, err = flat.rows(t.Context(), "SELECT DISTINCT name FROM authors")
		if check(t, err); flat.stats.Snapshot().Mismatches != 1 {
			t.Errorf("%s: %+v", face.name, flat.stats.Snapshot())
		}
	}
}

func TestEveryFaceSaysOnceThatItHasNoMode(t *testing.T) {
	dsn := pgtest.Database(t, library)
	var logged strings.Builder
	defer log.SetOutput(log.Writer())
	log.SetOutput(&logged)
	for _, face := range faces {
		for _, c := range []struct {
			settings, option string
			lines            int
		}{{"", "", 1}, {"&pgflat_cost=off", "", 1}, {"&pgflat=off", "", 0}, {"", "pgflat=on", 0}} {
			logged.Reset()
			flat, err := face.flat(t, dsn+c.settings, pgflat.WithSettings(c.option))
			check(t, err)
			for range 2 {
				_, err = flat.rows(t.Context(), tags)
				check(t, err)
				flat.reconnect()
			}
			if lines := strings.Count(logged.String(), "pgflat is off"); lines != c.lines || c.option == "" && flat.stats.Snapshot().Calls > 0 {
				t.Errorf("%s, %+v: logged %q", face.name, c, logged.String())
			}
		}
		if _, err := face.flat(t, dsn+"&pgflat_leese=1s"); err == nil || !strings.Contains(err.Error(), "pgflat_leese") {
			t.Errorf("%s: a misspelt setting: %v", face.name, err)
		}
	}
}

func TestEveryFaceObeysTheEnvironment(t *testing.T) {
	t.Setenv("PGFLAT", "off")
	onEveryFace(t, always, func(s *sideBySide) { s.sends(false, s.flat, tags) })
}

func TestEveryFaceKeepsDeadlines(t *testing.T) {
	onEveryFace(t, "pgflat=on", func(s *sideBySide) {
		s.exec(s.flat, "SELECT 1")
		s.wire.Reset()
		if err := s.within(900*time.Millisecond, s.flat, risky, 1); err != nil {
			s.Log(err) // the machine is busy
		}
		if sent := slices.DeleteFunc(s.wire.Statements(), isAside); sent[0] != risky {
			s.Fatalf("before a call with a near deadline, sent %q", sent)
		}
		for calls := 0; s.flat.stats.Snapshot().Rewritten == 0; calls++ {
			if _ = s.within(900*time.Millisecond, s.flat, slowQuery(20*time.Millisecond), 0); calls == 200 {
				s.Fatalf("never rewritten: %v", s.flat.stats.Snapshot().PassedThrough)
			}
		}
	})
}

func TestEveryFaceOutlivesADeadlineAtAnyStage(t *testing.T) {
	onEveryFace(t, always, func(s *sideBySide) {
		if err := s.within(50*time.Millisecond, s.flat, "SELECT DISTINCT id, doze(60) FROM tags"); !sidequery.TimedOut(err) {
			s.Fatal(err)
		}
		for delay := 50 * time.Microsecond; delay < 20*time.Millisecond; delay *= 2 {
			s.exec(s.flat, "SELECT 1")
			if err := s.within(delay, s.flat, authors); err != nil && !sidequery.TimedOut(err) && !errors.Is(err, driver.ErrBadConn) {
				s.Fatalf("after %v: %v", delay, err)
			}
		}
		s.flat.reconnect() // a cancel request may still be on its way
		s.sends(true, s.flat, authors)
	})
}

func TestEveryFaceIsRightAfterAMigration(t *testing.T) {
	for _, m := range migrations[:3] {
		for _, inTransaction := range []bool{false, true} {
			t.Run(m.name, func(t *testing.T) {
				onEveryFace(t, always, func(s *sideBySide) {
					s.sends(true, s.flat, m.query)
					tx := transaction{caller: s.flat, commit: func() error { return nil }}
					if inTransaction {
						tx = s.begin(s.flat, false)
					}
					s.exec(s.bare, m.change)
					s.same(tx, m.query)
					s.sends(false, tx, m.query)
					check(s, tx.commit())
				})
			})
		}
	}
}

func TestEveryFaceFollowsItsOwnChanges(t *testing.T) {
	onEveryFace(t, always, func(s *sideBySide) {
		want := s.outcome(s.bare, tags)
		tx := s.begin(s.flat, false)
		s.sends(true, tx, tags)
		s.exec(tx, spoilTags)
		if got := s.outcome(tx, tags); got != want {
			s.Errorf("after its own ALTER: %s", got)
		}
		check(s, tx.rollback())
		s.sends(true, s.flat, tags)

		tx = s.begin(s.flat, true)
		s.sends(true, tx, tags)
		s.exec(s.bare, "DELETE FROM tags")
		s.exec(tx, "INSERT INTO tags VALUES (1, 'a')") // its snapshot now has the key twice
		if got := s.outcome(tx, tags); got != want {
			s.Errorf("after its own write: %s", got)
		}
	})
}

func TestPqflatIsPqUnderneath(t *testing.T) {
	dsn := pgtest.Database(t, library) + "&pgflat=on&pgflat_cost=off"
	db := pgtest.Open(t, "pgflat-pq", dsn)
	tx, err := db.Begin()
	check(t, err)
	copying, err := tx.Prepare(pq.CopyIn("tags", "id", "name")) //nolint:staticcheck // programs still call it
	check(t, err)
	_, rowErr := copying.Exec(2, 7) // pgx would refuse a number for a text
	_, endErr := copying.Exec()
	var names []string
	check(t, errors.Join(rowErr, endErr, copying.Close(), tx.QueryRow("SELECT array_agg(name ORDER BY id) FROM ("+tags+") t").Scan(pq.Array(&names)), tx.Commit()))
	recorder, err := stats.Of(db)
	if check(t, err); !slices.Equal(names, []string{"a", "7"}) || recorder.Snapshot().Rewritten != 1 {
		t.Errorf("got %q and %+v", names, recorder.Snapshot())
	}

	// Wrappers such as otelsql take a pool's driver, and open another string with it.
	empty, err := pqflat.Open("")
	check(t, err)
	connector, err := empty.Driver().(driver.DriverContext).OpenConnector(dsn)
	check(t, errors.Join(err, empty.Close()))
	reopened := sql.OpenDB(connector)
	_, err = reopened.Exec("INSERT INTO tags VALUES (1)")
	if check(t, reopened.Close()); pq.As(err) == nil || pq.As(err).Constraint != "tags_pkey" {
		t.Errorf("got %#v", err)
	}
}
