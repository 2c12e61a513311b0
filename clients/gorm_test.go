package clients_test

import (
	"context"
	"database/sql"
	"testing"

	"gorm.io/driver/postgres"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/logger"
)

// Author and Book are GORM's models, which give their names to tables and keys.
type Author struct {
	ID    int64
	Name  string `gorm:"not null"`
	Email string `gorm:"not null;unique"`
	Books []Book
	Likes []Book `gorm:"many2many:author_likes"`
}

type Book struct {
	ID       int64
	Title    string `gorm:"not null;index"`
	Pages    int64  `gorm:"not null"`
	AuthorID int64  `gorm:"not null;index"`
	Author   *Author
}

func TestGORM(t *testing.T)         { gormProgram(false).test(t) }
func TestGORMPrepared(t *testing.T) { gormProgram(true).test(t) }

func gormProgram(prepared bool) orm[*gorm.DB] {
	return orm[*gorm.DB]{
		open: func(db *sql.DB) *gorm.DB {
			return must(gorm.Open(postgres.New(postgres.Config{Conn: db}), &gorm.Config{PrepareStmt: prepared, Logger: logger.Discard}))
		},
		migrate: func(ctx context.Context, db *gorm.DB) error {
			return db.WithContext(ctx).AutoMigrate(&Author{}, &Book{})
		},
		reads: gormReads,
		write: func(j *journal, db *gorm.DB) {
			gormWrite(j, db)
			j.saw("commit", nil, db.Transaction(func(tx *gorm.DB) error { return gormSavepoints(j, tx) }))
		},
	}
}

func gormCount(name, rule string, query func(*gorm.DB) *gorm.DB) read[*gorm.DB] {
	return read[*gorm.DB]{name, rule, func(ctx context.Context, db *gorm.DB) (any, error) {
		var n int64
		err := query(db.WithContext(ctx)).Count(&n).Error
		return n, err
	}}
}

func gormFind[Model any](name, rule string, query func(*gorm.DB) *gorm.DB) read[*gorm.DB] {
	return read[*gorm.DB]{name, rule, func(ctx context.Context, db *gorm.DB) (any, error) {
		var found []Model
		err := query(db.WithContext(ctx)).Find(&found).Error
		return found, err
	}}
}

var gormReads = []read[*gorm.DB]{
	gormFind[Book]("by key", "", func(db *gorm.DB) *gorm.DB { return db.Where(&Book{ID: 7}) }),
	gormFind[Author]("preload", "", func(db *gorm.DB) *gorm.DB {
		byID := func(db *gorm.DB) *gorm.DB { return db.Order("id") }
		return db.Preload("Books", byID).Preload("Likes", byID).Preload("Likes.Author").Order("id").Limit(5)
	}),
	gormCount("count over a join", "foreign-key-join", func(db *gorm.DB) *gorm.DB {
		return db.Model(&Book{}).InnerJoins("Author")
	}),
	gormCount("count of distinct keys", "distinct-aggregate", func(db *gorm.DB) *gorm.DB {
		return db.Model(&Book{}).Distinct("id")
	}),
	gormFind[Book]("page over a join", "page-first", func(db *gorm.DB) *gorm.DB {
		return db.InnerJoins("Author").Order("books.pages, books.id").Offset(40).Limit(20)
	}),
	gormFind[Book]("page over a left join", "page-first", func(db *gorm.DB) *gorm.DB {
		return db.Joins("Author").Order("books.pages, books.id").Offset(40).Limit(20)
	}),
	gormFind[Book]("keyset page", "keyset-row", func(db *gorm.DB) *gorm.DB {
		return db.Where("title > ?", "Title 8").Or("title = ? AND id > ?", "Title 8", 500).Order("title, id").Limit(20)
	}),
	gormFind[Author]("not in", "not-in", func(db *gorm.DB) *gorm.DB {
		return db.Where("id NOT IN (?)", db.Model(&Book{}).Select("author_id")).Where("name = ?", "Author 5").Order("id")
	}),
	gormFind[Author]("distinct over a join", "join-to-exists", func(db *gorm.DB) *gorm.DB {
		return db.Distinct("authors.*").Joins("JOIN books ON books.author_id = authors.id").
			Where("books.pages > ?", 100).Order("authors.id").Limit(20)
	}),
}

func gormWrite(j *journal, db *gorm.DB) {
	author := Author{Name: "O'Brien", Email: "new@example.com", Books: []Book{{Title: "?", Pages: 1}, {Title: "$1", Pages: 2}}}
	j.saw("create", &author, db.Create(&author).Error)
	j.failed("create twice", db.Create(&Author{Email: author.Email}).Error)
	again := Author{Name: "Upserted", Email: author.Email}
	upsert := clause.OnConflict{Columns: []clause.Column{{Name: "email"}}, DoUpdates: clause.AssignmentColumns([]string{"name"})}
	j.saw("upsert", &again, db.Clauses(upsert).Create(&again).Error)
	j.saw("associate", nil, db.Model(&author).Association("Likes").Append(&author.Books[0]))
	j.saw("count associated", db.Model(&author).Association("Likes").Count(), nil)

	writers := db.Model(&Book{}).Distinct("author_id")
	updated := db.Model(&Author{}).Where("id NOT IN (?)", writers).Update("name", "Idle")
	j.saw("update", updated.RowsAffected, updated.Error)
	var gone []Book
	j.saw("delete", &gone, db.Clauses(clause.Returning{}).Delete(&gone, author.Books[1].ID).Error)
	j.failed("find deleted", db.First(&Book{}, author.Books[1].ID).Error)
	j.failed("unknown column", db.Distinct("id", "missing").Find(&[]Book{}).Error)
}

func gormSavepoints(j *journal, tx *gorm.DB) error {
	count := func(tx *gorm.DB) {
		var n int64
		j.saw("count", &n, tx.Model(&Book{}).InnerJoins("Author").Where("pages < ?", 10).Count(&n).Error)
	}
	j.saw("keep", nil, tx.Create(&Book{Title: "Kept", AuthorID: 1}).Error)
	j.failed("savepoint", tx.Transaction(func(tx *gorm.DB) error {
		j.saw("lose", nil, tx.Create(&Book{Title: "Lost", AuthorID: 1}).Error)
		count(tx)
		return tx.Create(&Book{Title: "Orphan", AuthorID: -1}).Error
	}))
	count(tx)
	return nil
}
