package generate

import (
	"fmt"
	"strconv"
	"strings"

	"pgregory.net/rapid"
)

// Paging is one query, sorted with many ties, and cut into pages. No two of its rows are alike.
type Paging struct {
	// Whole is a single page that holds every row.
	Whole Call
	Pages []Call
	// Finer cuts the same rows into smaller pages.
	Finer []Call
}

// There are enough items that pages of a mere ORDER BY and LIMIT seldom fit together.
const (
	items  = 60
	owners = 12
)

// pagedTables are apart from the others, whose few rows any sort would leave in the same order.
func (b *schemaBuilder) pagedTables() {
	var tuples []string
	for i := range items {
		tuples = append(tuples, fmt.Sprintf("(%d, %d, %d, %d)", i*37%items, b.below(3), b.below(4), b.below(owners)))
	}
	b.add("CREATE TABLE owners (id int PRIMARY KEY, name text NOT NULL)")
	b.add("INSERT INTO owners SELECT n, 'n' || n * 7 %% 5 FROM generate_series(0, %d) n", owners-1)
	b.add("CREATE TABLE items (id int PRIMARY KEY, status int NOT NULL, size int, owner_id int NOT NULL REFERENCES owners)")
	b.add("INSERT INTO items VALUES %s", list(tuples))
	if b.chance(25) {
		b.add("CREATE INDEX ON items (status)")
	}
}

// Pagings generates paged queries on the schema.
func (s *Schema) Pagings() *rapid.Generator[Paging] {
	return rapid.Custom(func(t *rapid.T) Paging {
		d := dice{t}
		sql, bound, size := tiedQuery(d), d.chance(30), pick(d, []int{10, 6, 12})
		page := func(skip, count int) Call {
			texts, args := []string{strconv.Itoa(skip), strconv.Itoa(count)}, []any(nil)
			if strings.Contains(sql, "{last}") {
				count += skip
				texts[1] = strconv.Itoa(count)
			}
			if bound {
				texts, args = []string{"$1", "$2"}, []any{int64(skip), int64(count)}
			}
			return Call{strings.NewReplacer("{skip}", texts[0], "{count}", texts[1], "{last}", texts[1]).Replace(sql), args}
		}
		cut := func(size int) (pages []Call) {
			for skip := 0; skip < items; skip += size {
				pages = append(pages, page(skip, size))
			}
			return pages
		}
		return Paging{Whole: page(0, items), Pages: cut(size), Finer: cut(2)}
	})
}

// tiedQuery leaves {skip}, and {count} or {last}, to be filled in.
func tiedQuery(d dice) string {
	const page = " LIMIT {count} OFFSET {skip}"
	columns := d.oneOf("i.id, i.status, i.size", "i.status, i.size, i.id", "i.size, i.id, i.status")
	outputs, from := columns, " FROM "+d.oneOf("items", "items", "(SELECT * FROM items)")+" i"
	if d.chance(45) {
		from += d.oneOf(innerJoin, leftJoin) + "owners o ON o.id = i.owner_id"
		outputs += d.maybe(70, ", o.name")
	}
	from += d.maybe(25, " WHERE "+d.oneOf("i.id > 3", "i.size <> 1", "(i.status < 2 OR i.owner_id IN (SELECT id FROM owners WHERE name = 'n1'))"))
	order := " ORDER BY " + d.oneOf("i.status", "i.status DESC", "i.size")
	switch d.below(6) {
	case 0:
		return "SELECT " + outputs + from + order + page
	case 1:
		return "SELECT DISTINCT " + outputs + from + order + page
	case 2:
		return "SELECT " + outputs + d.maybe(40, ", count(*)") + from + " GROUP BY " + outputs + order + page
	case 3:
		return "SELECT * FROM (SELECT " + d.maybe(50, "DISTINCT ") + outputs + from + order + ") t" + page
	}
	return "SELECT " + d.oneOf("t.id, t.status", "t.id", "t.*") + " FROM (SELECT " + outputs + ", row_number() OVER (" + order + ") AS n" + from +
		") t WHERE t.n > {skip} AND t.n <= {last}" + d.maybe(50, " ORDER BY t.n")
}
