package clients_test

import (
	"context"
	"database/sql"
	"errors"
	"testing"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"github.com/pgflat/pgflat/internal/sandbox/compare"
)

type bunAuthor struct {
	bun.BaseModel `bun:"table:authors,alias:author"`

	ID    int64     `bun:",pk,autoincrement"`
	Name  string    `bun:",notnull"`
	Email string    `bun:",notnull,unique"`
	Books []bunBook `bun:"rel:has-many,join:id=author_id"`
	Likes []bunBook `bun:"m2m:author_likes,join:Author=Book"`
}

type bunBook struct {
	bun.BaseModel `bun:"table:books,alias:book"`

	ID       int64      `bun:",pk,autoincrement"`
	Title    string     `bun:",notnull"`
	Pages    int64      `bun:",notnull"`
	AuthorID int64      `bun:",notnull"`
	Author   *bunAuthor `bun:"rel:belongs-to,join:author_id=id"`
}

type bunLike struct {
	bun.BaseModel `bun:"table:author_likes"`

	AuthorID int64      `bun:",pk"`
	Author   *bunAuthor `bun:"rel:belongs-to,join:author_id=id"`
	BookID   int64      `bun:",pk"`
	Book     *bunBook   `bun:"rel:belongs-to,join:book_id=id"`
}

func TestBun(t *testing.T) { bunProgram.test(t) }

var bunProgram = orm[*bun.DB]{
	open: func(pool *sql.DB) *bun.DB {
		db := bun.NewDB(pool, pgdialect.New())
		db.RegisterModel((*bunLike)(nil))
		return db
	},
	migrate: bunMigrate,
	reads:   bunReads,
	write: func(j *journal, db *bun.DB) {
		bunWrite(j, db)
		bunPrepared(j, db)
		j.saw("commit", nil, db.RunInTx(j.Context(), nil, func(_ context.Context, tx bun.Tx) error { return bunSavepoints(j, tx) }))
	},
}

func bunMigrate(ctx context.Context, db *bun.DB) error {
	_, authors := db.NewCreateTable().Model((*bunAuthor)(nil)).IfNotExists().Exec(ctx)
	_, books := db.NewCreateTable().Model((*bunBook)(nil)).IfNotExists().ForeignKey("(author_id) REFERENCES authors").Exec(ctx)
	_, likes := db.NewCreateTable().Model((*bunLike)(nil)).IfNotExists().Exec(ctx)
	err := errors.Join(authors, books, likes)
	for _, column := range []string{"author_id", "title"} {
		_, index := db.NewCreateIndex().Model((*bunBook)(nil)).IfNotExists().Index("books_" + column).Column(column).Exec(ctx)
		err = errors.Join(err, index)
	}
	return err
}

func bunScan[Model any](name, rule string, query func(*bun.SelectQuery) *bun.SelectQuery) read[*bun.DB] {
	return read[*bun.DB]{name, rule, func(ctx context.Context, db *bun.DB) (any, error) {
		var found []Model
		err := query(db.NewSelect().Model(&found)).Scan(ctx)
		return found, err
	}}
}

var bunReads = []read[*bun.DB]{
	bunScan[bunBook]("by key", "", func(q *bun.SelectQuery) *bun.SelectQuery { return q.Where("id = ?", 7) }),
	bunScan[bunAuthor]("relations", "", func(q *bun.SelectQuery) *bun.SelectQuery {
		byID := func(q *bun.SelectQuery) *bun.SelectQuery { return q.Order("book.id") }
		return q.Relation("Books", byID).Relation("Likes", byID).Order("id").Limit(5)
	}),
	bunScan[bunBook]("page with a relation", "page-first", func(q *bun.SelectQuery) *bun.SelectQuery {
		return q.Relation("Author").Order("book.pages", "book.id").Offset(40).Limit(20)
	}),
	bunScan[bunBook]("or across a relation", "or-to-union", func(q *bun.SelectQuery) *bun.SelectQuery {
		return q.Relation("Author").Where("book.title = ?", "Title 8").WhereOr("author.email = ?", "7@example.com").Order("book.id")
	}),
	bunScan[bunBook]("keyset page", "keyset-row", func(q *bun.SelectQuery) *bun.SelectQuery {
		return q.Where("title > ?", "Title 8").WhereOr("title = ? AND id > ?", "Title 8", 500).Order("title", "id").Limit(20)
	}),
	{"count of distinct rows", "redundant-distinct", func(ctx context.Context, db *bun.DB) (any, error) {
		return db.NewSelect().Model((*bunBook)(nil)).Distinct().Count(ctx)
	}},
	{"page and count of groups", "sibling-aggregates", func(ctx context.Context, db *bun.DB) (any, error) {
		var ids, books []int64
		total, err := db.NewSelect().Model((*bunAuthor)(nil)).ColumnExpr("author.id, count(b.id)").
			Join("LEFT JOIN books AS b ON b.author_id = author.id").Group("author.id").
			Order("author.name", "author.id").Limit(20).ScanAndCount(ctx, &ids, &books)
		return []any{ids, books, total}, err
	}},
}

func affected(result sql.Result, err error) (int64, error) {
	if err != nil {
		return 0, err
	}
	return result.RowsAffected()
}

func bunWrite(j *journal, db *bun.DB) {
	ctx := j.Context()
	wrote := func(step string, query interface {
		Exec(context.Context, ...any) (sql.Result, error)
	}, model any,
	) {
		n, err := affected(query.Exec(ctx))
		j.saw(step, []any{n, model}, err)
	}
	author := bunAuthor{Name: `O'Brien \ $1`, Email: "new@example.com"}
	wrote("create", db.NewInsert().Model(&author), &author)
	_, err := db.NewInsert().Model(&bunAuthor{Email: author.Email}).Exec(ctx)
	j.failed("create twice", err)
	books := []bunBook{{Title: "?", AuthorID: author.ID}, {Title: "--", AuthorID: author.ID}}
	wrote("create many", db.NewInsert().Model(&books), &books)
	books[0].Pages, books[1].Pages = 1, 2
	wrote("update many", db.NewUpdate().Model(&books).Column("pages").Bulk(), nil)
	wrote("upsert", db.NewInsert().Model(&author).On("CONFLICT (id) DO UPDATE").Set("email = 'upserted'").Returning("*"), &author)
	writers := db.NewSelect().Model((*bunBook)(nil)).Column("author_id").Distinct()
	wrote("update", db.NewUpdate().Model(&author).Set("name = ?", "Idle").Where("id NOT IN (?)", writers), nil)
	wrote("delete", db.NewDelete().Model(&books[1]).WherePK(), nil)
	j.failed("find deleted", db.NewSelect().Model(&books[1]).WherePK().Scan(ctx))

	// Each of these is a new text of a shape that pgflat has seen.
	for _, name := range []string{"Author 1", author.Name, "", "Author 2"} {
		var found []bunAuthor
		j.saw("by name", &found, db.NewSelect().Model(&found).Distinct().Where("name = ?", name).Order("id").Scan(ctx))
	}
	for _, id := range []any{1, -1, 1 << 40, 2.0, 2.5, "3"} {
		exists, err := db.NewSelect().Model((*bunBook)(nil)).Relation("Author").Where("book.id = ?", id).Exists(ctx)
		j.saw("exists", exists, err)
	}
}

func bunPrepared(j *journal, db *bun.DB) {
	stmt := must(db.PrepareContext(j.Context(), distinctBooks))
	for id := range rounds {
		answer := compare.Read(stmt.QueryContext(j.Context(), id)) //nolint:rowserrcheck // Read checks it
		j.saw("prepared", answer, answer.Err)
	}
	check(j, stmt.Close())
}

func bunSavepoints(j *journal, tx bun.Tx) error {
	create := func(tx bun.Tx, title string, authorID int64) error {
		_, err := tx.NewInsert().Model(&bunBook{Title: title, AuthorID: authorID}).Exec(j.Context())
		return err
	}
	count := func(tx bun.Tx) {
		n, err := tx.NewSelect().Model((*bunBook)(nil)).Distinct().Where("pages < ?", 10).Count(j.Context())
		j.saw("count", n, err)
	}
	j.saw("keep", nil, create(tx, "Kept", 1))
	j.failed("savepoint", tx.RunInTx(j.Context(), nil, func(_ context.Context, tx bun.Tx) error {
		j.saw("lose", nil, create(tx, "Lost", 1))
		count(tx)
		return create(tx, "Orphan", -1)
	}))
	count(tx)
	return nil
}
