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

	"github.com/pgflat/pgflat/clients/ent"
)

func Example_gorm() {
	dsn := newLibrary()

	pool, err := sql.Open("pgflat", dsn+"&pgflat=on")
	exitOn(err)
	db, err := gorm.Open(postgres.New(postgres.Config{Conn: pool}))
	exitOn(err)

	var total int64
	err = db.Model(&Book{}).InnerJoins("Author").Count(&total).Error

	show(pool, total, err)
	// Output:
	// 3000
	// SELECT count(*) FROM "books" INNER JOIN "authors" "Author" ON "books"."author_id" = "Author"."id"
	// SELECT count(*) FROM books
}

func Example_ent() {
	ctx, dsn := context.Background(), newLibrary()

	pool, err := sql.Open("pgflat", dsn+"&pgflat=on")
	exitOn(err)
	client := ent.NewClient(ent.Driver(entsql.OpenDB(dialect.Postgres, pool)))

	total, err := client.Author.Query().QueryBooks().Count(ctx)

	show(pool, total, err)
	// Output:
	// 3000
	// SELECT COUNT(DISTINCT "books"."id") FROM "books" JOIN (SELECT "authors"."id" FROM "authors") AS "t1" ON "books"."author_id" = "t1"."id"
	// SELECT count(*) FROM books
}

func Example_bun() {
	ctx, dsn := context.Background(), newLibrary()

	pool, err := sql.Open("pgflat", dsn+"&pgflat=on&pgflat_params=on")
	exitOn(err)
	db := bun.NewDB(pool, pgdialect.New())
	db.RegisterModel((*bunLike)(nil))

	total, err := db.NewSelect().Model((*bunBook)(nil)).Distinct().Count(ctx)

	show(pool, total, err)
	// Output:
	// 3000
	// WITH _count_wrapper AS (SELECT DISTINCT "book"."id", "book"."title", "book"."pages", "book"."author_id" FROM "books" AS "book") SELECT count(*) FROM _count_wrapper
	// SELECT count(*) FROM books book
}

func Example_sqlx() {
	dsn := newLibrary()

	pool, err := sql.Open("pgflat", dsn+"&pgflat=on")
	exitOn(err)
	db := sqlx.NewDb(pool, "pgx")

	const list = "SELECT b.*, a.name FROM books b JOIN authors a ON a.id = b.author_id ORDER BY a.name"
	var total int
	err = db.Get(&total, "SELECT count(*) FROM ("+list+") AS list")

	show(pool, total, err)
	// Output:
	// 3000
	// SELECT count(*) FROM (SELECT b.*, a.name FROM books b JOIN authors a ON a.id = b.author_id ORDER BY a.name) AS list
	// SELECT count(*) FROM books b
}

// show prints a call's result, the ORM's SQL and what the server got.
func show[Result any](pool *sql.DB, result Result, err error) {
	exitOn(err)
	fmt.Println(result)
	for _, shape := range snapshot(pool).Shapes {
		if shape.Rewritten.Calls > 0 {
			fmt.Println(shape.Original.SQL)
			fmt.Println(shape.Rewritten.SQL)
		}
	}
}
