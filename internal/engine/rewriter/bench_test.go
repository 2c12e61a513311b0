package rewriter_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/pgflat/pgflat/internal/engine/rewriter"
	"github.com/pgflat/pgflat/internal/engine/rules"
	"github.com/pgflat/pgflat/internal/lab/pgtest"
)

func repeat(n int, format, separator string) string {
	parts := make([]string, n)
	for i := range parts {
		parts[i] = strings.ReplaceAll(format, "#", fmt.Sprint(i))
	}
	return strings.Join(parts, separator)
}

// growing holds statements that grow in each of the ways that ORMs' do. Size 1 is about 1 KB.
var growing = []struct {
	name  string
	build func(size int) string
}{
	{"layers", func(size int) string {
		return repeat(16*size, "SELECT t#.id, t#.name, t#.born FROM (", "") + "SELECT * FROM authors" + func() (closing string) {
			for i := 16*size - 1; i >= 0; i-- {
				closing += fmt.Sprintf(") t%d WHERE t%[1]d.born > %[1]d", i)
			}
			return closing
		}()
	}},
	{"union", func(size int) string {
		return repeat(10*size, "SELECT t.title FROM (SELECT b.id, b.title, b.pages FROM books b) t WHERE t.pages = #", " UNION ALL ")
	}},
	{"joins", func(size int) string {
		return "SELECT " + repeat(10*size, "t#.title", ", ") + " FROM authors a " +
			repeat(10*size, "LEFT JOIN (SELECT * FROM books WHERE pages = #) t# ON t#.author_id = a.id", " ")
	}},
	{"lookups", func(size int) string {
		return "SELECT " + repeat(12*size, "(SELECT a.name FROM authors a WHERE a.id = b.author_id AND a.born = #) AS c#", ", ") + " FROM books b"
	}},
	{"columns", func(size int) string {
		return "SELECT " + repeat(30*size, "t.c#", ", ") + " FROM (SELECT " + repeat(30*size, "books.pages + # AS column#, id c#", ", ") + " FROM books) t"
	}},
	{"list", func(size int) string {
		return "SELECT DISTINCT t.id FROM (SELECT * FROM books) t WHERE t.pages IN (" + repeat(150*size, "1000#", ", ") + ")"
	}},
}

// BenchmarkNewShape times all the work for a statement never seen before, but for the server's: parse, rules, print and gate 1.
func BenchmarkNewShape(b *testing.B) {
	db, all := openDatabase(b), rules.All()
	for _, g := range growing {
		for _, size := range []int{1, 10} {
			text := g.build(size)
			facts := pgtest.Facts(b, db, parse(b, text).Names())
			b.Run(fmt.Sprintf("%s/x%d", g.name, size), func(b *testing.B) {
				for b.Loop() {
					result, err := parse(b, text).Rewrite(rewriter.Input{Rules: all, Facts: facts})
					if err != nil || !result.Changed {
						b.Fatalf("not rewritten: %v", err)
					}
				}
				b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(b.N)/float64(len(text))*1024, "µs/KB")
			})
		}
	}
}
