package clients_test

import (
	"context"
	"database/sql"
	"testing"

	"xorm.io/xorm"
	"xorm.io/xorm/core"
)

type xormAuthor struct {
	ID    int64  `xorm:"'id' pk autoincr"`
	Name  string `xorm:"text notnull"`
	Email string `xorm:"text notnull unique"`
}

type xormBook struct {
	ID       int64  `xorm:"'id' pk autoincr"`
	Title    string `xorm:"text notnull index"`
	Pages    int64  `xorm:"notnull"`
	AuthorID int64  `xorm:"'author_id' notnull index"`
}

type xormLike struct {
	AuthorID int64 `xorm:"'author_id' pk"`
	BookID   int64 `xorm:"'book_id' pk"`
}

func (xormAuthor) TableName() string { return "authors" }
func (xormBook) TableName() string   { return "books" }
func (xormLike) TableName() string   { return "author_likes" }

func TestXorm(t *testing.T) { xormProgram.test(t) }

func xormFind[Row any](name, rule string, query func(*xorm.Session) *xorm.Session) read[*xorm.Engine] {
	return read[*xorm.Engine]{name, rule, func(ctx context.Context, engine *xorm.Engine) (any, error) {
		var found []Row
		err := query(engine.Context(ctx)).Find(&found)
		return found, err
	}}
}

// xormEngines are kept from the garbage collector, which would close their pools.
var xormEngines []*xorm.Engine

var xormProgram = orm[*xorm.Engine]{
	connect: overPq,
	open: func(pool *sql.DB) *xorm.Engine {
		var name string
		exitOn(pool.QueryRow("SELECT current_database()").Scan(&name))
		engine := must(xorm.NewEngineWithDB("postgres", "dbname="+name, core.FromDB(pool)))
		xormEngines = append(xormEngines, engine)
		return engine
	},
	migrate: func(_ context.Context, engine *xorm.Engine) error {
		return engine.Sync(xormAuthor{}, xormBook{}, xormLike{})
	},
	reads: []read[*xorm.Engine]{
		xormFind[xormBook]("by key", "", func(s *xorm.Session) *xorm.Session { return s.Where("id = ?", 7) }),
		xormFind[xormBook]("distinct rows", "redundant-distinct", func(s *xorm.Session) *xorm.Session {
			return s.Distinct("id", "title").In("author_id", 1, 2, 3).Asc("id")
		}),
		xormFind[xormBook]("keyset page", "keyset-row", func(s *xorm.Session) *xorm.Session {
			return s.Where("title > ?", "Title 8").Or("title = ? AND id > ?", "Title 8", 500).Asc("title", "id").Limit(20)
		}),
		{"count over a left join", "", func(ctx context.Context, engine *xorm.Engine) (any, error) {
			return engine.Context(ctx).Join("LEFT", "authors", "authors.id = books.author_id").Count(xormBook{})
		}},
	},
	write: func(j *journal, engine *xorm.Engine) {
		author := xormAuthor{Name: "O'Brien", Email: "new@example.com"}
		_, err := engine.Transaction(func(s *xorm.Session) (any, error) {
			_, err := s.Insert(&author)
			j.saw("create", author, err)
			n, err := s.Where("id NOT IN (SELECT DISTINCT author_id FROM books)").Update(xormAuthor{Name: "Idle"})
			j.saw("update", n, err)
			n, err = s.Prepare().Distinct("id").Where("pages < ?", 100).Count(xormBook{})
			j.saw("prepared count", n, err)
			return s.ID(1).Delete(xormBook{})
		})
		j.saw("commit", nil, err)
		_, err = engine.Insert(&xormAuthor{Email: author.Email})
		j.failed("create twice", err)
	},
}
