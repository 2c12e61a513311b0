package scope

import (
	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

// restoreStars returns the select list with source.* put back wherever all
// its columns are still there, so that a column added later shows up at once.
func (q *Query) restoreStars() []*pg.Node {
	var restored []*pg.Node
	for targets := q.Select.TargetList; len(targets) > 0; {
		if source, length := q.starAt(targets); length > 0 {
			restored, targets = append(restored, pgast.Target("", pgast.Star(source))), targets[length:]
		} else {
			restored, targets = append(restored, targets[0]), targets[1:]
		}
	}
	return restored
}

// starAt returns how many of the first targets one star can stand for, and its source.
func (q *Query) starAt(targets []*pg.Node) (source string, length int) {
	first, _ := AsColumn(targets[0].GetResTarget().Val)
	if !isFromStar(targets[0].GetResTarget().Val) {
		return "", 0
	}
	names := q.columnsOf(first.Source)
	if len(names) == 0 || len(names) > len(targets) {
		return "", 0
	}
	for i, name := range names {
		target := targets[i].GetResTarget()
		if column, _ := AsColumn(target.Val); column != (Column{first.Source, name}) || !isFromStar(target.Val) || target.Name != name && q.namesCount() {
			return "", 0
		}
	}
	return first.Source, len(names)
}

func (q *Query) columnsOf(alias string) []string {
	if w, ok := asWrite(q.written); ok && aliasOfRelation(w.table) == alias {
		return q.tableColumns(w.table)
	}
	switch s := q.resolve(Column{Source: alias}); {
	case s == nil:
		return nil
	case s.Node.GetRangeFunction() != nil:
		return q.openFunctions[functionPlace(s.Node.GetRangeFunction())].columns
	case s.Node.GetRangeTableSample() != nil:
		return q.tableColumns(s.Node.GetRangeTableSample().Relation.GetRangeVar())
	case s.Sub != nil:
		return s.Sub.OutputNames()
	case s.cte != nil:
		return s.cte.OutputNames()
	default:
		return q.tableColumns(s.Node.GetRangeVar())
	}
}

func (s *statement) tableColumns(item *pg.RangeVar) []string {
	var names []string
	if s.facts == nil {
		return s.guessedColumns(relationName(item))
	}
	for _, column := range s.facts.Table(relationName(item)).Columns {
		names = append(names, column.Name)
	}
	return names
}
