package sidequery

import (
	"context"
	"database/sql/driver"
	"encoding/json"
	"errors"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
)

// Question is something to ask the server. None runs a statement of the program's.
type Question interface {
	// native and portable give the steps that ask it on pgx, and in plain SQL.
	native(c *Conn) ([]request, error)
	portable(c *Conn) ([]statement, error)
}

// Ask asks the questions in order, and returns how many were answered before an error.
// On pgx and lib/pq that takes one round trip, in a transaction too.
func (c *Conn) Ask(ctx context.Context, questions ...Question) (answered int, err error) {
	if err := c.ready(ctx); err != nil {
		return 0, err
	}
	if c.pgx == nil {
		return c.askPortably(ctx, questions)
	}
	answered, err = c.askNatively(ctx, probeSettings, questions)
	if state := SQLState(err); state == noSuchStatement && !c.unprepared {
		// DISCARD ALL, or a pooler, takes prepared statements away from this session.
		c.unprepared = true
		return c.askNatively(ctx, probeSettings, questions)
	}
	return answered, err
}

// Lookup asks for the one text that a query of the catalog yields. The query's $1 is Arg.
type Lookup struct {
	SQL, Arg string
	Answer   string
}

// Text asks one Lookup.
func (c *Conn) Text(ctx context.Context, sql, arg string) (string, error) {
	lookup := &Lookup{SQL: sql, Arg: arg}
	_, err := c.Ask(ctx, lookup)
	return lookup.Answer, err
}

// Describe asks what a statement takes and returns.
type Describe struct {
	SQL        string
	Parameters int
	Answer     Description
}

// Description is what a statement takes and returns.
type Description struct {
	Parameters []uint32
	Columns    []Column
}

// Column is a result column. Type is only good for comparing with another from the same connection.
type Column struct{ Name, Type string }

// Equal reports whether a program could tell the two statements apart before reading a row.
func (d Description) Equal(other Description) bool {
	return slices.Equal(d.Parameters, other.Parameters) && slices.Equal(d.Columns, other.Columns)
}

// Estimate asks for the planner's total cost of a statement.
//
// pg_stat_statements keeps the text of an EXPLAIN with its literals. So the statement
// is prepared, and the EXPLAIN names it. The cost is that of its generic plan.
type Estimate struct {
	SQL        string
	Parameters int
	// Args, with their Types, ask for the plan that these values get, by a plain EXPLAIN. They need pgx.
	Args   []driver.NamedValue
	Types  []uint32
	Answer float64
}

const explain = "EXPLAIN (FORMAT JSON) "

// With pg_stat_statements.track = all, the explained statement gets an entry too, whose literals are
// masked only if it was analysed within the EXPLAIN. A search path that means the same sees to that.
const analyseAgain = `SELECT pg_catalog.set_config('search_path', CASE
  WHEN pg_catalog.current_setting('pg_stat_statements.track', true) IS DISTINCT FROM 'all' THEN path
  WHEN path LIKE '%,information_schema' THEN pg_catalog.left(path, -19)
  ELSE pg_catalog.concat(COALESCE(NULLIF(path, ''), '""'), ',information_schema') END, true)
FROM pg_catalog.current_setting('search_path') path`

// read adds up the plans, of which a rule on a table may make several.
func (e *Estimate) read(explained string) error {
	var plans []struct {
		Plan struct {
			Cost float64 `json:"Total Cost"`
		}
	}
	if err := json.Unmarshal([]byte(explained), &plans); err != nil {
		return errors.Join(errors.ErrUnsupported, err)
	}
	e.Answer = 0
	for _, plan := range plans {
		e.Answer += plan.Plan.Cost
	}
	return nil
}

// probeSuffix changes when a statement may have been left behind, which a pooler could put in anyone's way.
// Until then the name stays the same, and takes one row of pg_stat_statements.
var probeSuffix atomic.Uint32

func probeName() string {
	if suffix := probeSuffix.Load(); suffix != 0 {
		return "pgflat_probe_" + strconv.Itoa(int(suffix))
	}
	return "pgflat_probe"
}

func noteFailure(err error) {
	if SQLState(err) == duplicateStatement {
		probeSuffix.Store(rand.Uint32())
	}
}

func execute(name string, parameters int) string {
	if parameters == 0 {
		return "EXECUTE " + name
	}
	return "EXECUTE " + name + "(NULL" + strings.Repeat(", NULL", parameters-1) + ")"
}
