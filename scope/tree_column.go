package scope

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

// Column is a column of a FROM item. Name is "" for its whole row.
type Column struct{ Source, Name string }

// Node builds a reference to c.
func (c Column) Node() *pg.Node {
	if c.Name == "" {
		return pgast.Star(c.Source)
	}
	return pgast.Column(c.Source, c.Name)
}

// AsColumn reads expr as a plain column.
func AsColumn(expr *pg.Node) (Column, bool) {
	column, ok := asReference(expr)
	return column, ok && column.Name != ""
}

// IsColumn reports whether expr is a plain column.
func IsColumn(expr *pg.Node) bool {
	_, ok := AsColumn(expr)
	return ok
}

func asReference(expr *pg.Node) (Column, bool) {
	if fields := expr.GetColumnRef().GetFields(); len(fields) == 2 {
		return Column{pgast.Text(fields[0]), pgast.Text(fields[1])}, true
	}
	return Column{}, false
}

func isWholeRow(expr *pg.Node) bool {
	column, ok := asReference(expr)
	return ok && column.Name == ""
}

// setColumn makes n a reference to column, in place if it is one already.
func setColumn(n *pg.Node, column Column) {
	if IsColumn(n) && column.Name != "" {
		fields := n.GetColumnRef().Fields
		fields[0].GetString_().Sval, fields[1].GetString_().Sval = column.Source, column.Name
		return
	}
	pgast.Replace(n, column.Node())
}

// FreeColumns lists the columns that nodes read from sources outside themselves.
func FreeColumns(nodes ...*pg.Node) []Column {
	if len(nodes) == 1 {
		if column, ok := asReference(nodes[0]); ok {
			return []Column{column}
		}
	}
	var columns []Column
	var declared []string
	pgast.WalkAll(nodes, func(n *pg.Node) bool {
		if column, ok := asReference(n); ok {
			columns = append(columns, column)
			return false
		}
		if alias := aliasOf(n); alias != "" {
			declared = append(declared, alias)
		}
		return true
	})
	slices.Sort(declared)
	return slices.DeleteFunc(columns, func(c Column) bool {
		_, inside := slices.BinarySearch(declared, c.Source)
		return inside
	})
}

// HasColumns reports whether n reads any source outside itself.
func HasColumns(n *pg.Node) bool { return n.GetAConst() == nil && len(FreeColumns(n)) > 0 }

// aliasOf returns the name of a FROM item, and "" for any other node.
func aliasOf(n *pg.Node) string {
	switch content := n.Node.(type) {
	case *pg.Node_RangeVar:
		return aliasOfRelation(content.RangeVar)
	case *pg.Node_RangeTableSample:
		return aliasOf(content.RangeTableSample.Relation)
	case *pg.Node_RangeSubselect:
		return content.RangeSubselect.Alias.GetAliasname()
	case *pg.Node_RangeFunction:
		return content.RangeFunction.Alias.GetAliasname()
	}
	return ""
}

// A column that a star stood for is marked by this location, so that the star can be put back.
const fromStar = -2

func isFromStar(expr *pg.Node) bool { return expr.GetColumnRef().GetLocation() == fromStar }

func markFromStar(expr *pg.Node, marked bool) {
	if ref := expr.GetColumnRef(); ref != nil {
		ref.Location = -1
		if marked {
			ref.Location = fromStar
		}
	}
}
