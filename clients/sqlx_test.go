package clients_test

import (
	"context"
	"database/sql"
	"testing"

	"github.com/jmoiron/sqlx"
)

type sqlxBook struct {
	ID       int64
	Title    string
	Pages    int64
	AuthorID int64 `db:"author_id"`
	Author   struct{ Name string }
}

func TestSqlx(t *testing.T) { sqlxProgram.test(t) }

func TestSqlxBindDriver(t *testing.T) {
	sqlx.BindDriver("pgflat", sqlx.DOLLAR)
	db := must(sqlx.Connect("pgflat", newLibrary()+"&pgflat=on"))
	defer func() { check(t, db.Close()) }()
	var n int
	check(t, db.Get(&n, db.Rebind("SELECT count(DISTINCT id) FROM books WHERE id <= ?"), 12))
	if n != 12 {
		t.Errorf("counted %d books, want 12", n)
	}
	requireRewrites(t, snapshot(db.DB))
}

var sqlxProgram = orm[*sqlx.DB]{
	open: func(db *sql.DB) *sqlx.DB { return sqlx.NewDb(db, "pgx") },
	migrate: func(ctx context.Context, db *sqlx.DB) error {
		_, err := db.ExecContext(ctx, libraryTables)
		return err
	},
	reads: sqlxReads,
	write: func(j *journal, db *sqlx.DB) {
		sqlxWrite(j, db)
		sqlxPrepared(j, db)
		sqlxSavepoints(j, db.MustBeginTx(j.Context(), nil))
	},
}

func sqlxSelect[Row any](name, rule, query string, args ...any) read[*sqlx.DB] {
	return read[*sqlx.DB]{name, rule, func(ctx context.Context, db *sqlx.DB) (any, error) {
		expanded, values, err := sqlx.In(query, args...)
		if err != nil {
			return nil, err
		}
		var found []Row
		err = db.SelectContext(ctx, &found, db.Rebind(expanded), values...)
		return found, err
	}}
}

var sqlxReads = []read[*sqlx.DB]{
	sqlxSelect[sqlxBook]("by key", "", "SELECT * FROM books WHERE id = ?", 7),
	sqlxSelect[sqlxBook]("children of a list", "", "SELECT * FROM books WHERE author_id IN (?) ORDER BY id", []int{1, 2, 3}),
	sqlxSelect[int]("count of a list query", "unobserved-sort",
		`SELECT count(*) FROM (SELECT b.*, a.name FROM books b JOIN authors a ON a.id = b.author_id ORDER BY a.name) AS list`),
	sqlxSelect[sqlxBook]("page over a join", "page-first",
		`SELECT b.*, a.name AS "author.name" FROM books b JOIN authors a ON a.id = b.author_id ORDER BY b.pages, b.id LIMIT ? OFFSET ?`, 20, 40),
	sqlxSelect[int]("count above zero", "count-to-exists",
		"SELECT count(*) FROM authors a WHERE (SELECT count(*) FROM books b WHERE b.author_id = a.id) > 0"),
	sqlxSelect[sqlxBook]("keyset page", "keyset-row",
		"SELECT * FROM books WHERE title > ? OR (title = ? AND id > ?) ORDER BY title, id LIMIT 20", "Title 8", "Title 8", 500),
}

const sqlxInsert = "INSERT INTO books (title, pages, author_id) VALUES (:title, :pages, :author_id)"

func sqlxWrite(j *journal, db *sqlx.DB) {
	ctx := j.Context()
	n, err := affected(db.NamedExecContext(ctx, sqlxInsert, []sqlxBook{{Title: "?", AuthorID: 1}, {Title: "O'Brien", AuthorID: 2}}))
	j.saw("create many", n, err)
	_, err = db.ExecContext(ctx, "INSERT INTO authors (name, email) VALUES ('', $1)", "1@example.com")
	j.failed("create twice", err)
	n, err = affected(db.NamedExecContext(ctx,
		"UPDATE authors SET name = :name WHERE id NOT IN (SELECT DISTINCT author_id FROM books)", map[string]any{"name": "Idle"}))
	j.saw("update", n, err)
	var gone sqlxBook
	j.saw("delete", &gone, db.GetContext(ctx, &gone, "DELETE FROM books WHERE title = $1 RETURNING *", "?"))
	j.failed("find deleted", db.GetContext(ctx, &gone, "SELECT DISTINCT * FROM books WHERE id = $1", gone.ID))
}

func sqlxPrepared(j *journal, db *sqlx.DB) {
	next := must(db.PrepareNamedContext(j.Context(),
		"SELECT * FROM books WHERE title > :title OR (title = :title AND id > :id) ORDER BY title, id LIMIT 4"))
	var last sqlxBook
	for range rounds {
		var page []sqlxBook
		j.saw("prepared page", &page, next.SelectContext(j.Context(), &page, last))
		last = page[len(page)-1]
	}
	check(j, next.Close())
}

func sqlxSavepoints(j *journal, tx *sqlx.Tx) {
	ctx := j.Context()
	create := func(title string, authorID int64) error {
		_, err := tx.NamedExecContext(ctx, sqlxInsert, sqlxBook{Title: title, AuthorID: authorID})
		return err
	}
	count := must(tx.PreparexContext(ctx, "SELECT count(DISTINCT id) FROM books WHERE pages < $1"))
	var n int
	j.saw("keep", nil, create("Kept", 1))
	tx.MustExecContext(ctx, "SAVEPOINT attempt")
	j.saw("lose", nil, create("Lost", 1))
	j.saw("count", &n, count.GetContext(ctx, &n, 10))
	j.failed("orphan", create("Orphan", -1))
	j.failed("count after the failure", count.GetContext(ctx, &n, 10))
	tx.MustExecContext(ctx, "ROLLBACK TO attempt")
	j.saw("count", &n, count.GetContext(ctx, &n, 10))
	j.saw("commit", nil, tx.Commit())
}
