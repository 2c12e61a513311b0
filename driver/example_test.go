package driver_test

import (
	"context"
	"database/sql"
	"fmt"
	"log"

	"github.com/jackc/pgx/v5"
	"github.com/lib/pq"

	"github.com/pgflat/pgflat/catalog"
	pgflat "github.com/pgflat/pgflat/driver"
	"github.com/pgflat/pgflat/internal/sandbox/pgserver"
	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
	"github.com/pgflat/pgflat/stats"
)

func Example() {
	dsn, stop := throwawayLibrary()
	defer stop()

	db := must(sql.Open("pgflat", dsn+"&pgflat=on"))
	showRewrite(db, "SELECT count(*) FROM (SELECT DISTINCT id, name FROM authors ORDER BY name) AS a")
	// Output: SELECT count(*) FROM authors
}

func ExampleNewConnector() {
	dsn, stop := throwawayLibrary()
	defer stop()

	inner := must(pq.NewConnector(dsn))
	db := sql.OpenDB(must(pgflat.NewConnector(inner, pgflat.WithSettings("pgflat_lease=5s"))))
	showRewrite(db, "SELECT DISTINCT id, name FROM authors")
	// Output: SELECT authors.id, authors.name FROM authors
}

func ExampleWithFacts() {
	dsn, stop := throwawayLibrary()
	defer stop()

	// The database knows no key of a view. Declaring one is a promise.
	db := must(pgflat.Open(dsn+"&pgflat=on", pgflat.WithFacts(catalog.Declared{
		Keys: []catalog.DeclaredKey{{Table: catalog.Name{Name: "paid_authors"}, Columns: []string{"id"}}},
	})))
	must(db.Exec("CREATE VIEW paid_authors AS SELECT id, name FROM authors WHERE fee > 0"))
	showRewrite(db, "SELECT DISTINCT id, name FROM paid_authors")
	// Output: SELECT paid_authors.id, paid_authors.name FROM paid_authors
}

func ExampleWithRules() {
	dsn, stop := throwawayLibrary()
	defer stop()

	needlessNullTest := rewrite.Rule{
		Name: "needless-null-test",
		Doc:  "Drops a WHERE that only tests a NOT NULL column for NULL.",
		Apply: func(q *scope.Query) rewrite.Outcome {
			column := pgast.NotNullTested(q.Select.GetWhereClause())
			switch {
			case column.GetColumnRef() == nil:
				return rewrite.NoMatch
			case !q.NeverNull(column):
				return rewrite.Declined("the column may be NULL")
			}
			q.Select.WhereClause = nil
			return rewrite.Applied
		},
	}
	db := must(pgflat.Open(dsn+"&pgflat=on", pgflat.WithRules(needlessNullTest)))
	showRewrite(db, "SELECT id FROM authors WHERE name IS NOT NULL")
	// Output: SELECT authors.id FROM authors
}

func ExampleConn() {
	dsn, stop := throwawayLibrary()
	defer stop()
	ctx := context.Background()

	conn := must(must(sql.Open("pgflat", dsn+"&pgflat=on")).Conn(ctx))
	err := conn.Raw(func(driverConn any) error {
		pgxConn := driverConn.(*pgflat.Conn).Conn() // in place of *stdlib.Conn
		copied, err := pgxConn.CopyFrom(ctx, pgx.Identifier{"tags"}, []string{"id"}, pgx.CopyFromRows([][]any{{2}, {3}}))
		fmt.Println(copied)
		return err
	})
	fmt.Println(err, conn.Close())
	// Output:
	// 2
	// <nil> <nil>
}

// showRewrite runs a query, prints what reached the server, and closes db.
func showRewrite(db *sql.DB, query string) {
	must(db.Exec(query))
	for _, shape := range must(stats.Of(db)).Snapshot().Shapes {
		fmt.Println(shape.Rewritten.SQL)
	}
	must(0, db.Close())
}

func throwawayLibrary() (dsn string, stop func()) {
	server := must(pgserver.Start(context.Background()))
	return must(server.CreateDatabase(context.Background(), library)), func() { must(0, server.Stop()) }
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Panic(err)
	}
	return value
}
