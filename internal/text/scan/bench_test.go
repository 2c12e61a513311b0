package scan

import (
	"testing"
)

const ormQuery = `SELECT "book"."id", "book"."title", "book"."author_id", "book"."published_at", "author"."name" AS "author__name", ` +
	`(SELECT count(*) FROM reviews AS r WHERE r.book_id = book.id AND r.stars >= 4) AS praise ` +
	`FROM "books" AS "book" LEFT JOIN "authors" AS "author" ON ("author"."id" = "book"."author_id") ` +
	`WHERE (book.price < 19.99) AND (book.genre IN ('crime', 'poetry')) AND "book"."deleted_at" IS NULL ` +
	`ORDER BY "book"."published_at" DESC LIMIT 20 /*route='%2Fbooks'*/`

func perKB(b *testing.B, sql string, run func()) {
	b.ReportAllocs()
	for b.Loop() {
		run()
	}
	b.ReportMetric(b.Elapsed().Seconds()*1e6/float64(b.N)/float64(len(sql))*1024, "µs/KB")
}

func BenchmarkSurvey(b *testing.B) { perKB(b, ormQuery, func() { Survey(ormQuery) }) }

func BenchmarkScan(b *testing.B) {
	var s Shape
	perKB(b, ormQuery, func() { _ = s.Scan(ormQuery) })
}
