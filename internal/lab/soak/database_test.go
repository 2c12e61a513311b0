package soak

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"slices"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/pgflat/pgflat/catalog"
	pgflat "github.com/pgflat/pgflat/driver"
	"github.com/pgflat/pgflat/internal/engine/pgcatalog"
	"github.com/pgflat/pgflat/internal/engine/rewriter"
	"github.com/pgflat/pgflat/internal/lab/generate"
	"github.com/pgflat/pgflat/internal/lab/pgtest"
	"github.com/pgflat/pgflat/internal/sandbox/pgserver"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/stats"
)

// database is one generated schema on the server.
type database struct {
	t      *testing.T
	schema *generate.Schema
	dsn    string
	conn   *pgconn.PgConn
	// facts cover all the names met so far, which saves reading the catalog for each query.
	names pgcatalog.Names
	facts *pgcatalog.Facts
	// lucky counts the differences that the original shows too, under another plan or in smaller pages.
	lucky int
}

const session = "&jit=off&statement_timeout=20s&role=" + generate.Role

func open(t *testing.T, schema *generate.Schema, names pgcatalog.Names) *database {
	server := pgtest.Server(t)
	dsn, err := server.CreateDatabase(t.Context(), schema.Setup)
	if err != nil {
		t.Fatalf("%v\n%s", err, schema.Setup)
	}
	d := &database{t: t, schema: schema, dsn: dsn, names: names}
	d.conn, err = pgconn.Connect(t.Context(), dsn+session)
	d.must(err)
	return d
}

func hasICU(t *testing.T) (found bool) {
	if err := pgtest.Open(t, "pgx", pgtest.Database(t, "")).QueryRowContext(t.Context(), pgserver.AskICU).Scan(&found); err != nil {
		t.Fatal(err)
	}
	return found
}

func (d *database) close() {
	d.must(d.conn.Close(d.t.Context()))
	d.must(pgtest.Server(d.t).DropDatabase(d.t.Context(), d.dsn))
}

func (d *database) must(err error) {
	if err != nil {
		d.t.Helper()
		d.t.Fatal(err)
	}
}

func (d *database) text(ctx context.Context, sql, arg string) (string, error) {
	result := d.conn.ExecParams(ctx, sql, [][]byte{[]byte(arg)}, nil, nil, nil).Read()
	if result.Err != nil {
		return "", result.Err
	}
	return string(result.Rows[0][0]), nil
}

func (d *database) factsFor(names pgcatalog.Names) *pgcatalog.Facts {
	// A CTE needs no facts.
	names.Relations = slices.DeleteFunc(names.Relations, func(name catalog.Name) bool { return !d.schema.Defines(name.Name) })
	learn := func(known *[]catalog.Name, needed []catalog.Name) {
		for _, name := range needed {
			if !slices.Contains(*known, name) {
				*known, d.facts = append(*known, name), nil
			}
		}
	}
	learn(&d.names.Relations, names.Relations)
	learn(&d.names.Functions, names.Functions)
	learn(&d.names.Operators, names.Operators)
	if d.facts == nil {
		var err error
		d.facts, err = pgcatalog.Read(d.t.Context(), d.text, d.names.Sorted())
		d.must(err)
	}
	return d.facts
}

// rewrite does what the driver does on a miss, but for its gates.
func (d *database) rewrite(call generate.Call, parameters []uint32, rules []rewrite.Rule) (*rewriter.Result, error) {
	statement, err := rewriter.Parse(call.SQL)
	if err != nil {
		return &rewriter.Result{}, err
	}
	return statement.Rewrite(rewriter.Input{
		Rules: rules, Facts: d.factsFor(statement.Names()), Args: namedValues(call),
		ParamTypes: func() ([]pgcatalog.Type, error) { return pgcatalog.TypesOf(parameters), nil },
	})
}

func namedValues(call generate.Call) []driver.NamedValue {
	var values []driver.NamedValue
	for i, arg := range call.Args {
		values = append(values, driver.NamedValue{Ordinal: i + 1, Value: arg})
	}
	return values
}

// pools are the two ways for a program to reach a database.
type pools struct {
	bare, flat *sql.DB
	recorder   *stats.Recorder
}

func (d *database) openPools(disabled string) *pools {
	p := &pools{recorder: stats.New()}
	var err error
	p.bare, err = sql.Open("pgx", d.dsn+session)
	d.must(err)
	settings := "&pgflat=on&pgflat_cost=off"
	if disabled != "" {
		settings += "&pgflat_disable=" + disabled
	}
	p.flat, err = pgflat.Open(d.dsn+session+settings, pgflat.WithStats(p.recorder))
	d.must(err)
	return p
}

func (d *database) closePools(p *pools) {
	d.must(p.bare.Close())
	d.must(p.flat.Close())
}
