package clients_test

import (
	"context"
	"database/sql"
	"fmt"

	"entgo.io/ent/dialect"
	entsql "entgo.io/ent/dialect/sql"
	"github.com/jmoiron/sqlx"
	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"
	"gorm.io/driver/postgres"
	"gorm.io/gorm"
	"xorm.io/xorm"
	"xorm.io/xorm/core"
	"xorm.io/xorm/dialects"

	"github.com/pgflat/pgflat/clients/ent"
	"github.com/pgflat/pgflat/clients/sqlc/pgxdb"
	"github.com/pgflat/pgflat/clients/sqlc/sqldb"
	pgflat "github.com/pgflat/pgflat/driver"
	"github.com/pgflat/pgflat/driver/pgxflat"
	"github.com/pgflat/pgflat/stats"
)

func Example_gorm() {
	dsn := libraryWithPgflatOn()

	pool, err := sql.Open("pgflat", dsn)
	exitOn(err)
	db, err := gorm.Open(postgres.New(postgres.Config{Conn: pool}))
	exitOn(err)

	var total int64
	err = db.Model(&Book{}).InnerJoins("Author").Count(&total).Error

	show(must(stats.Of(pool)), total, err)
	// Output:
	// 3000
	// SELECT count(*) FROM books
}

func Example_ent() {
	ctx, dsn := context.Background(), libraryWithPgflatOn()

	pool, err := sql.Open("pgflat", dsn)
	exitOn(err)
	client := ent.NewClient(ent.Driver(entsql.OpenDB(dialect.Postgres, pool)))

	total, err := client.Author.Query().QueryBooks().Count(ctx)

	show(must(stats.Of(pool)), total, err)
	// Output:
	// 3000
	// SELECT count(*) FROM books
}

func Example_bun() {
	ctx, dsn := context.Background(), libraryWithPgflatOn()

	pool, err := pgflat.Open(dsn, pgflat.WithSettings("pgflat_params=on"))
	exitOn(err)
	db := bun.NewDB(pool, pgdialect.New())
	db.RegisterModel((*bunLike)(nil))

	total, err := db.NewSelect().Model((*bunBook)(nil)).Distinct().Count(ctx)

	show(must(stats.Of(pool)), total, err)
	// Output:
	// 3000
	// SELECT count(*) FROM books book
}

func Example_sqlx() {
	dsn := libraryWithPgflatOn()

	pool, err := sql.Open("pgflat", dsn)
	exitOn(err)
	db := sqlx.NewDb(pool, "pgx")

	const list = "SELECT b.*, a.name FROM books b JOIN authors a ON a.id = b.author_id ORDER BY a.name"
	var total int
	err = db.Get(&total, "SELECT count(*) FROM ("+list+") AS list")

	show(must(stats.Of(pool)), total, err)
	// Output:
	// 3000
	// SELECT count(*) FROM books b
}

func Example_xorm() {
	dsn := libraryWithPgflatOn()

	pool, err := sql.Open("pgflat-pq", dsn)
	exitOn(err)
	engine, err := xorm.NewEngineWithDB("postgres", dsn, core.FromDB(pool))
	exitOn(err)

	total, err := engine.Join("LEFT", "authors", "authors.id = books.author_id").Count(xormBook{})

	show(must(stats.Of(pool)), total, err)
	// Output:
	// 3000
	// SELECT count(*) FROM books
}

func Example_xormByName() {
	dsn := libraryWithPgflatOn()

	dialects.RegisterDriver("pgflat-pq", dialects.QueryDriver("postgres"))
	engine, err := xorm.NewEngine("pgflat-pq", dsn)
	exitOn(err)

	showCount(engine.DB().DB)
	exitOn(engine.Close())
	// Output:
	// 3000
	// SELECT count(*) FROM books
}

func Example_sqlc() {
	ctx, dsn := context.Background(), libraryWithPgflatOn()

	pool, err := sql.Open("pgflat-pq", dsn)
	exitOn(err)
	queries := sqldb.New(pool)

	total, err := queries.CountBooks(ctx)

	show(must(stats.Of(pool)), total, err)
	// Output:
	// 3000
	// SELECT count(*) FROM books b
}

func Example_sqlcOnPgx() {
	ctx, dsn := context.Background(), libraryWithPgflatOn()

	pool, err := pgxflat.New(ctx, dsn)
	exitOn(err)
	defer pool.Close()
	queries := pgxdb.New(pool)

	total, err := queries.CountBooks(ctx)

	show(pool.Stats(), total, err)
	// Output:
	// 3000
	// SELECT count(*) FROM books b
}

// show prints a call's result, and what it was rewritten to.
func show[Result any](recorder *stats.Recorder, result Result, err error) {
	exitOn(err)
	fmt.Println(result)
	for _, shape := range recorder.Snapshot().Shapes {
		if shape.Rewritten.Calls > 0 {
			fmt.Println(shape.Rewritten.SQL)
		}
	}
}
