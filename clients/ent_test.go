package clients_test

import (
	"context"
	"database/sql"
	"testing"

	"entgo.io/ent/dialect"
	entsql "entgo.io/ent/dialect/sql"

	"github.com/pgflat/pgflat/clients/ent"
	"github.com/pgflat/pgflat/clients/ent/author"
	"github.com/pgflat/pgflat/clients/ent/book"
)

func TestEnt(t *testing.T) { entProgram.test(t) }

var entProgram = orm[*ent.Client]{
	open:    func(db *sql.DB) *ent.Client { return ent.NewClient(ent.Driver(entsql.OpenDB(dialect.Postgres, db))) },
	migrate: func(ctx context.Context, client *ent.Client) error { return client.Schema.Create(ctx) },
	reads:   entReads,
	write: func(j *journal, client *ent.Client) {
		entWrite(j, client)
		entSavepoints(j, must(client.Tx(j.Context())))
	},
}

var entReads = []read[*ent.Client]{
	{"by key", "", func(ctx context.Context, c *ent.Client) (any, error) { return c.Book.Get(ctx, 7) }},
	{"eager loading", "", func(ctx context.Context, c *ent.Client) (any, error) {
		byID := func(q *ent.BookQuery) { q.Order(book.ByID()).WithAuthor() }
		return c.Author.Query().WithBooks(byID).WithLikes(byID).Order(author.ByID()).Limit(5).All(ctx)
	}},
	{"count over an edge", "distinct-aggregate", func(ctx context.Context, c *ent.Client) (any, error) {
		return c.Author.Query().QueryBooks().Count(ctx)
	}},
	{"page over an edge", "redundant-distinct", func(ctx context.Context, c *ent.Client) (any, error) {
		return c.Author.Query().Where(author.NameNEQ("Author 5")).QueryBooks().
			Order(book.ByPages(), book.ByID()).Offset(40).Limit(20).All(ctx)
	}},
	{"page over an edge to one", "join-to-exists", func(ctx context.Context, c *ent.Client) (any, error) {
		return c.Book.Query().Where(book.PagesGT(100)).QueryAuthor().Order(author.ByID()).Limit(20).All(ctx)
	}},
	{"three edges", "merge-subquery", func(ctx context.Context, c *ent.Client) (any, error) {
		return c.Author.Query().Where(author.ID(3)).QueryLikes().QueryAuthor().QueryBooks().Order(book.ByID()).IDs(ctx)
	}},
	{"order by an edge's count", "aggregate-per-parent", func(ctx context.Context, c *ent.Client) (any, error) {
		return c.Author.Query().Where(author.IDIn(3, 5, 290)).Order(author.ByBooksCount(), author.ByID()).All(ctx)
	}},
	{"without an edge", "not-in", func(ctx context.Context, c *ent.Client) (any, error) {
		return c.Author.Query().Where(author.Not(author.HasLikes()), author.IDLT(200)).Count(ctx)
	}},
	{"or across an edge", "or-to-union", func(ctx context.Context, c *ent.Client) (any, error) {
		return c.Book.Query().Where(book.Or(book.Title("Title 8"), book.HasAuthorWith(author.Email("7@example.com")))).
			Order(book.ByID()).All(ctx)
	}},
	{"keyset page", "keyset-row", func(ctx context.Context, c *ent.Client) (any, error) {
		return c.Book.Query().Where(book.Or(book.TitleGT("Title 8"), book.And(book.Title("Title 8"), book.IDGT(500)))).
			Order(book.ByTitle(), book.ByID()).Limit(20).All(ctx)
	}},
}

func entWrite(j *journal, client *ent.Client) {
	ctx := j.Context()
	created, err := client.Author.Create().SetName("O'Brien").SetEmail("new@example.com").AddLikeIDs(1, 2).Save(ctx)
	j.saw("create", created, err)
	j.failed("create twice", client.Author.Create().SetName("").SetEmail(created.Email).Exec(ctx))
	books, err := client.Book.MapCreateBulk([]int{1, 2}, func(b *ent.BookCreate, i int) {
		b.SetTitle("$1").SetPages(i).SetAuthor(created)
	}).Save(ctx)
	j.saw("create many", books, err)
	updated, err := created.Update().SetName("Renamed").RemoveLikeIDs(1).Save(ctx)
	j.saw("update one", updated, err)
	n, err := client.Author.Update().Where(author.Not(author.HasLikes())).SetName("Idle").Save(ctx)
	j.saw("update", n, err)
	n, err = client.Book.Delete().Where(book.Not(book.HasFans()), book.HasAuthorWith(author.Name("Renamed"))).Exec(ctx)
	j.saw("delete", n, err)
	_, err = client.Book.Get(ctx, books[0].ID)
	j.failed("find deleted", err)
}

func entSavepoints(j *journal, tx *ent.Tx) {
	ctx := j.Context()
	create := func(title string, authorID int) error {
		return tx.Book.Create().SetTitle(title).SetPages(0).SetAuthorID(authorID).Exec(ctx)
	}
	count := func() {
		n, err := tx.Author.Query().QueryBooks().Where(book.PagesLT(10)).Count(ctx)
		j.saw("count", n, err)
	}
	j.saw("keep", nil, create("Kept", 1))
	must(tx.ExecContext(ctx, "SAVEPOINT attempt"))
	j.saw("lose", nil, create("Lost", 1))
	count()
	j.failed("orphan", create("Orphan", -1))
	must(tx.ExecContext(ctx, "ROLLBACK TO attempt"))
	count()
	j.saw("commit", nil, tx.Commit())
}
