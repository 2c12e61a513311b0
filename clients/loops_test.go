package clients_test

import (
	"context"
	"database/sql"
	"errors"
	"reflect"
	"testing"
	"time"

	"gorm.io/gorm"

	"github.com/pgflat/pgflat/clients/ent/author"
	"github.com/pgflat/pgflat/clients/ent/book"
	"github.com/pgflat/pgflat/clients/sqlc/sqldb"
	"github.com/pgflat/pgflat/internal/lab/pgtest"
	"github.com/pgflat/pgflat/stats"
)

const (
	lookupsInLoop = 200
	batching      = "pgflat=on&pgflat_batch=on"
)

// loop is a list and one lookup for each of its rows, as programs write that.
type loop struct {
	name    string
	connect func(t testing.TB, dsn, settings string) *sql.DB
	open    func(*sql.DB) func(context.Context) (any, error)
}

var onPgx = orm[*sql.DB]{}.pool

var loops = []loop{
	{"GORM", onPgx, gormLoop(false)},
	{"GORM prepared", onPgx, gormLoop(true)},
	{"ent", onPgx, entLoop},
	{"bun", onPgx, bunLoop},
	{"sqlc", overPq, sqlcLoop},
}

func gormLoop(prepared bool) func(*sql.DB) func(context.Context) (any, error) {
	return func(pool *sql.DB) func(context.Context) (any, error) {
		db := gormProgram(prepared).open(pool)
		return func(ctx context.Context) (any, error) {
			var books []Book
			err := db.WithContext(ctx).Transaction(func(tx *gorm.DB) error {
				err := tx.Order("id").Limit(lookupsInLoop).Find(&books).Error
				for i := range books {
					err = errors.Join(err, tx.First(&books[i].Author, books[i].AuthorID).Error)
				}
				return err
			})
			return books, err
		}
	}
}

func entLoop(pool *sql.DB) func(context.Context) (any, error) {
	client := entProgram.open(pool)
	return func(ctx context.Context) (any, error) {
		ctx = stats.MarkRequest(ctx)
		authors, err := client.Author.Query().Order(author.ByID()).Limit(lookupsInLoop).All(ctx)
		var titles []string
		for _, a := range authors {
			first, failure := a.QueryBooks().Order(book.ByID()).First(ctx)
			if err = errors.Join(err, failure); failure == nil {
				titles = append(titles, first.Title)
			}
		}
		return titles, err
	}
}

func bunLoop(pool *sql.DB) func(context.Context) (any, error) {
	db := bunProgram.open(pool)
	return func(ctx context.Context) (any, error) {
		ctx = stats.MarkRequest(ctx)
		var authors []bunAuthor
		err := db.NewSelect().Model(&authors).Order("id").Limit(lookupsInLoop).Scan(ctx)
		for i := range authors {
			err = errors.Join(err, db.NewSelect().Model(&authors[i].Books).Where("author_id = ?", authors[i].ID).Order("id").Limit(3).Scan(ctx))
		}
		return authors, err
	}
}

func sqlcLoop(pool *sql.DB) func(context.Context) (any, error) {
	ids := make([]int64, lookupsInLoop/10)
	for i := range ids {
		ids[i] = int64(i + 1)
	}
	q := sqldb.New(pool)
	return func(ctx context.Context) (any, error) {
		ctx = stats.MarkRequest(ctx)
		listed, err := q.BooksOf(ctx, ids)
		var books []sqldb.Book
		for _, each := range listed[:min(len(listed), lookupsInLoop)] {
			found, failure := q.Book(ctx, each.ID)
			books, err = append(books, found), errors.Join(err, failure)
		}
		return books, err
	}
}

func TestLoopsAreBatched(t *testing.T) {
	dsn := newLibrary()
	pgdriver := loop{"bun on pgdriver", func(t testing.TB, dsn, settings string) *sql.DB { return overPgdriver(t, dsn, settings) }, bunLoop}
	for _, l := range append([]loop{pgdriver}, loops...) {
		t.Run(l.name, func(t *testing.T) {
			want, db := must(l.open(l.connect(t, dsn, ""))(t.Context())), l.connect(t, dsn, batching)
			run := l.open(db)
			for range 3 { // answers expire on a machine that stalls
				before := snapshot(db).Batching.Served
				if got := must(run(t.Context())); !reflect.DeepEqual(got, want) {
					t.Fatalf("got %v, want %v", got, want)
				}
				if snapshot(db).Batching.Served-before >= lookupsInLoop-5 {
					return
				}
			}
			t.Errorf("in three loops, batching did %+v", snapshot(db).Batching)
		})
	}
}

// BenchmarkLoops has a round trip of 1 ms. Its count of round trips takes in the list, and any BEGIN and COMMIT.
func BenchmarkLoops(b *testing.B) {
	dsn, wire := pgtest.Distant(b, newLibrary(), time.Millisecond)
	for _, l := range loops {
		b.Run(l.name, func(b *testing.B) {
			call := func(settings string) func() error {
				run := l.open(l.connect(b, dsn, settings))
				return func() error {
					_, err := run(b.Context())
					return err
				}
			}
			flat := call(batching)
			race(b, call(""), flat)
			check(b, flat())
			wire.Reset()
			check(b, flat())
			b.ReportMetric(float64(wire.RoundTrips()), "round-trips")
		})
	}
}
