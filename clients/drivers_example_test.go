package clients_test

import (
	"context"
	"database/sql"
	"fmt"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/lib/pq"
	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"
	"github.com/uptrace/bun/driver/pgdriver"

	pgflat "github.com/pgflat/pgflat/driver"
	"github.com/pgflat/pgflat/driver/pgxflat"
	"github.com/pgflat/pgflat/stats"
)

const countDistinct = "SELECT count(DISTINCT id) FROM books"

// libraryWithPgflatOn returns a connection string that has a query part already, and adds to that.
func libraryWithPgflatOn() (dsn string) { return newLibrary() + "&pgflat=on" }

func showCount(db *sql.DB) {
	var total int
	err := db.QueryRow(countDistinct).Scan(&total)
	show(must(stats.Of(db)), total, err)
}

func Example_pgx() {
	dsn := libraryWithPgflatOn()

	db, err := sql.Open("pgflat", dsn)
	exitOn(err)

	showCount(db)
	// Output:
	// 3000
	// SELECT count(*) FROM books
}

func Example_settingsAsAnOption() {
	config := must(pgx.ParseConfig(newLibrary()))
	dsn := fmt.Sprintf("host=%s port=%d user=%s password='%s' dbname=%s", config.Host, config.Port, config.User, config.Password, config.Database)

	db, err := pgflat.Open(dsn, pgflat.WithSettings("pgflat=on"))
	exitOn(err)

	showCount(db)
	// Output:
	// 3000
	// SELECT count(*) FROM books
}

func Example_pgxConfig() {
	config := must(pgx.ParseConfig(newLibrary()))

	connector, err := pgflat.NewConnector(stdlib.GetConnector(*config))
	exitOn(err)
	db := sql.OpenDB(connector)

	showCount(db)
	// Output:
	// 3000
	// SELECT count(*) FROM books
}

func Example_pq() {
	dsn := libraryWithPgflatOn()

	db, err := sql.Open("pgflat-pq", dsn)
	exitOn(err)

	showCount(db)
	_, err = db.Exec("DELETE FROM authors")
	fmt.Println(pq.As(err).Code.Name())
	// Output:
	// 3000
	// SELECT count(*) FROM books
	// foreign_key_violation
}

func Example_pgxpool() {
	ctx, dsn := context.Background(), libraryWithPgflatOn()

	pool, err := pgxflat.New(ctx, dsn)
	exitOn(err)
	defer pool.Close()

	rows, _ := pool.Query(ctx, countDistinct)
	total, err := pgx.CollectExactlyOneRow(rows, pgx.RowTo[int])
	show(pool.Stats(), total, err)
	// Output:
	// 3000
	// SELECT count(*) FROM books
}

func Example_pgxpoolConfig() {
	ctx, dsn := context.Background(), libraryWithPgflatOn()

	config, err := pgxpool.ParseConfig(dsn)
	exitOn(err)
	config.MaxConns = 20
	pool, err := pgxflat.NewWithConfig(ctx, config)
	exitOn(err)
	defer pool.Close()

	_, err = pool.Exec(ctx, countDistinct)
	show(pool.Stats(), pool.Stat().MaxConns(), err)
	// Output:
	// 20
	// SELECT count(*) FROM books
}

func Example_pgdriver() {
	ctx, dsn := context.Background(), newLibrary()

	inner := pgdriver.NewConnector(pgdriver.WithDSN(dsn))
	connector, err := pgflat.NewConnector(inner)
	exitOn(err)
	db := bun.NewDB(sql.OpenDB(connector), pgdialect.New())

	showCount(db.DB)

	direct := bun.NewDB(sql.OpenDB(inner), pgdialect.New())

	listener := pgdriver.NewListener(direct)
	exitOn(listener.Listen(ctx, "news"))
	// Listen does not wait for the server, so a first notification may come too soon.
	var channel, payload string
	for tries := 0; tries < 30 && payload == ""; tries++ {
		exitOn(pgdriver.Notify(ctx, db, "news", "hello"))
		channel, payload, err = listener.ReceiveTimeout(ctx, time.Second)
	}
	fmt.Println(channel, payload, err)
	exitOn(listener.Close())

	rows := strings.NewReader("Ann\tann@example.com\n")
	conn, err := direct.Conn(ctx)
	exitOn(err)
	_, err = pgdriver.CopyFrom(ctx, conn, rows, "COPY authors (name, email) FROM STDIN")
	fmt.Println(err, conn.Close())
	// Output:
	// 3000
	// SELECT count(*) FROM books
	// news hello <nil>
	// <nil> <nil>
}
