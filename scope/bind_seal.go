package scope

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

// mostSeals bounds the work of finding the sealed levels again after each change.
const mostSeals = 64

// ignore notes that a level holds a construct which rules do not know.
func (b *binder) ignore(level *pg.SelectStmt, why unsupported, r reach) {
	b.unknown[level] = append(b.unknown[level], ignorance{why, r})
}

// ignoreCall is ignore for a construct that may run any code, as a volatile call does.
func (b *binder) ignoreCall(level *pg.SelectStmt, why unsupported) {
	b.volatile = true
	b.ignore(level, why, readers)
}

// sealLevels fails when no level would be left to the rules.
func (b *binder) sealLevels() error {
	if b.statement.query.mayCallVolatileCast() {
		return unsupported("a volatile cast may be called")
	}
	sealed := sealing{}
	var order []*Query
	b.statement.query.eachLevel(func(q *Query) {
		order = append(order, q)
		level := q.Select
		if w, ok := asWrite(q.written); ok {
			level = b.writeLevels[w.table]
		}
		for _, found := range append(b.unknown[level], q.rareConstructs()...) {
			sealed.add(q, found.reach)
			if !slices.Contains(b.ignored, string(found.why)) {
				b.ignored = append(b.ignored, string(found.why))
			}
		}
	})
	if len(sealed) == len(order) || len(sealed) > mostSeals {
		return unsupported(b.ignored[0])
	}
	for _, q := range order {
		if _, ok := sealed[q]; ok {
			model := q.asSeal()
			model.clauses = pgast.Clone(model.clauses)
			b.seals = append(b.seals, model)
		}
	}
	if len(sealed) > 0 {
		b.generation++
	}
	return nil
}

// sealing holds the levels to seal, and how far each has been followed.
type sealing map[*Query]reach

func (s sealing) add(q *Query, r reach) {
	followed, seen := s[q]
	if seen && followed&r == r {
		return
	}
	s[q] = followed | r
	// A rule around a correlated level would put other expressions in the place of its outer columns.
	if q.Parent != nil && (r&readers != 0 || q.IsCorrelated()) {
		s.add(q.Parent, r&readers)
	}
	if r&readers != 0 {
		for _, reader := range q.Readers() {
			s.add(reader.Owner, readers)
		}
	}
	if r&inputs != 0 {
		for _, input := range q.inputLevels() {
			if input.IsPlain() || input.IsSetOperation() || input.Role == Exists {
				s.add(input, inputs)
			} else {
				s.add(input, itself)
			}
		}
	}
}

// inputLevels returns the subqueries of q, and the CTEs that it reads.
func (q *Query) inputLevels() []*Query {
	levels := slices.DeleteFunc(slices.Clone(q.Children()), func(child *Query) bool { return child.Role == CTE })
	for _, s := range q.Sources() {
		if s.cte != nil {
			levels = append(levels, s.cte)
		}
	}
	return levels
}
