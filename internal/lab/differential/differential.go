// Package differential plays a corpus with and without pgflat, and compares all that a program sees.
//
// A corpus is a folder with setup.sql and scripts. Each script is played in order, on one connection,
// on a fresh copy of the setup.
package differential

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/pgflat/pgflat/internal/sandbox/pgserver"
	"github.com/pgflat/pgflat/internal/text/script"
	"github.com/pgflat/pgflat/stats"
)

const setupFile = script.SetupName

// Options are the choices of a run. The zero value plays every script with pgflat_cost=off.
type Options struct {
	// Settings are DSN parameters, as name=value. Those of pgflat apply to its side, and others to both.
	Settings []string
	// Scripts, if set, picks scripts by file name.
	Scripts *regexp.Regexp
	// Open, if set, opens the pool under test in place of sql.Open("pgflat", dsn).
	Open func(dsn string) (*sql.DB, *stats.Recorder, error)
}

// Run plays the corpus in dir. Wrong answers are in the report; an error means that it could not be played.
func Run(ctx context.Context, server *pgserver.Server, dir string, options Options) (report Report, err error) {
	scripts, err := readScripts(dir, options.Scripts)
	if err != nil {
		return report, err
	}
	setupPath := cmp.Or(script.FindSetup(dir), filepath.Join(dir, setupFile))
	setup, err := script.ReadSetup(setupPath)
	if err != nil {
		return report, err
	}
	template, err := server.CreateDatabase(ctx, setup)
	if err != nil {
		return report, fmt.Errorf("%s: %w", setupPath, err)
	}
	defer func() { err = errors.Join(err, server.DropDatabase(ctx, template)) }()

	stage := stage{server: server, template: template, options: options}
	for _, s := range scripts {
		outcomes, err := stage.compare(ctx, s.statements)
		if err != nil {
			return report, fmt.Errorf("%s: %w", s.path, err)
		}
		report.add(s.path, outcomes)
	}
	return report, nil
}

type scriptFile struct {
	path       string
	statements []script.Statement
}

func readScripts(dir string, filter *regexp.Regexp) ([]scriptFile, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	var scripts []scriptFile
	for _, entry := range entries {
		name := entry.Name()
		if name == setupFile || !strings.EqualFold(filepath.Ext(name), ".sql") || filter != nil && !filter.MatchString(name) {
			continue
		}
		s := scriptFile{path: filepath.Join(dir, name)}
		if s.statements, err = script.ReadFile(s.path); err != nil {
			return nil, err
		}
		scripts = append(scripts, s)
	}
	if !slices.ContainsFunc(scripts, func(s scriptFile) bool { return len(s.statements) > 0 }) {
		return nil, fmt.Errorf("%s holds no statements to play: a corpus is %s and other .sql files", dir, setupFile)
	}
	return scripts, nil
}

// compare plays a script on both sides. While differences are left, it plays it again without pgflat:
// once to see which answers vary by themselves, and once to judge the rest where they stand.
func (s stage) compare(ctx context.Context, statements []script.Statement) ([]Outcome, error) {
	outcomes := newOutcomes(statements)
	if err := s.playPlain(ctx, outcomes, takeExpected); err != nil {
		return nil, err
	}
	if err := s.playRewritten(ctx, outcomes); err != nil {
		return nil, err
	}
	for _, review := range []step{findNondeterministic, judgeTheRest} {
		if !slices.ContainsFunc(outcomes, func(o Outcome) bool { return o.Verdict == Wrong }) {
			break
		}
		if err := s.playPlain(ctx, outcomes, review); err != nil {
			return nil, err
		}
	}
	return outcomes, nil
}

func takeExpected(ctx context.Context, conn *sql.Conn, o *Outcome) error {
	o.want = Ask(ctx, conn, o.Statement)
	return nil
}

func findNondeterministic(ctx context.Context, conn *sql.Conn, o *Outcome) error {
	again := Ask(ctx, conn, o.Statement)
	if o.Verdict == Wrong && excuses(o.Statement, o.want, again, o.got) {
		o.Verdict = Nondeterministic
	}
	return nil
}

func judgeTheRest(ctx context.Context, conn *sql.Conn, o *Outcome) (err error) {
	if o.Verdict == Wrong {
		o.Verdict, err = Judge(ctx, conn, o.Statement, o.want, o.got)
	}
	Ask(ctx, conn, o.Statement) // for its effect on the statements after it
	return err
}

// finalContents sums up every table, because two writes can affect as many rows but not the same ones.
var finalContents = script.Statement{Name: "the tables' contents after the script", SQL: `/* pgflat:off */
SELECT c.oid::regclass::text, query_to_xml(
	format('SELECT count(*), sum(hashtext(ROW(t.*)::text)) FROM ONLY %s t', c.oid::regclass), true, true, '')::text
FROM pg_catalog.pg_class c
WHERE c.relkind = 'r' AND c.oid >= 16384 AND has_table_privilege(c.oid, 'SELECT') AND NOT pg_is_other_temp_schema(c.relnamespace)`}

func newOutcomes(statements []script.Statement) []Outcome {
	var outcomes []Outcome
	for _, statement := range statements {
		outcomes = append(outcomes, Outcome{Statement: statement})
	}
	if slices.ContainsFunc(statements, Writes) {
		outcomes = append(outcomes, Outcome{Statement: finalContents})
	}
	return outcomes
}
