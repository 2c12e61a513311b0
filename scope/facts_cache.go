package scope

import (
	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/catalog"
)

// derived holds the facts worked out since the tree last changed.
type derived struct {
	generation int
	from       *from
	references map[string]References
	calls      *calls
	children   []*Query
	sublinks   map[*pg.Node]*Query
	ctes       []*Query
	readers    map[*pg.Node][]*Source
	outputs    map[string]int
	unique     map[string]bool
	columns    map[columnQuestion]bool
	types      map[int]catalog.ValueType
	custom     map[*pg.Node]bool
	frozen     *bool
	sealed     *bool
}

func (q *Query) derived() *derived {
	if q.known == nil || q.known.generation != q.generation {
		q.known = &derived{generation: q.generation}
	}
	return q.known
}

// columnQuestion keys the answers about an output, or with no name about all of a query, which nested layers would otherwise work out exponentially often.
type columnQuestion struct {
	name string
	ask  topic
}

type topic uint8

const (
	askNotNull topic = iota
	askCanFail
	askMayFail
	askReadByFailure
	askFeedsFailure
	askOrderMatters
	askMayBeOrdered
	askFeedsTiedPages
)

func (q *Query) remember(question columnQuestion, answer func() bool) bool {
	known := q.derived()
	if known.columns == nil {
		known.columns = map[columnQuestion]bool{}
	}
	result, ok := known.columns[question]
	if !ok {
		result = answer()
		known.columns[question] = result
	}
	return result
}
