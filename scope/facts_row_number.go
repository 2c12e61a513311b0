package scope

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

// RowNumber is a column of a subquery that is row_number(), with the conditions that its reader sets on it.
type RowNumber struct {
	Name string
	Call *pg.Node
	// Order holds ORDER BY items.
	Partition, Order []*pg.Node
	// IsOnlyWindow is true when no other call in the subquery sorts its rows.
	IsOnlyWindow bool
	Bounds       []Bound
}

// Bound is row_number Operator Value, for one of < <= > >=. BETWEEN and = make two of one condition.
type Bound struct {
	Condition *pg.Node
	Operator  string
	Value     *pg.Node
}

// IsLower reports whether b sets where the rows begin.
func (b Bound) IsLower() bool { return b.Operator[0] == '>' }

// RowNumber finds a numbering in the subquery s, and prefers one that has bounds.
func (s *Source) RowNumber() (numbering RowNumber, found bool) { return s.rowNumberOf(s.Sub) }

// Ranking is [Source.RowNumber] for rank() and dense_rank() too.
func (s *Source) Ranking() (numbering RowNumber, found bool) {
	return s.numberingOf(s.Sub, "row_number", "rank", "dense_rank")
}

func (s *Source) rowNumberOf(body *Query) (numbering RowNumber, found bool) {
	return s.numberingOf(body, "row_number")
}

func (s *Source) numberingOf(body *Query, functions ...string) (numbering RowNumber, found bool) {
	if body == nil || !body.IsSelect() || !body.HasWindows() {
		return numbering, false
	}
	for _, name := range body.OutputNames() {
		call := body.Output(name)
		if cast := call.GetTypeCast(); cast != nil && body.IsInteger(call) {
			call = cast.Arg
		}
		if call.GetFuncCall().GetOver() == nil || !slices.Contains(functions, body.Function(call)) || len(numbering.Bounds) > 0 {
			continue
		}
		numbering, found = RowNumber{Name: name, Call: call, Bounds: s.boundsOn(name)}, true
		numbering.Partition, numbering.Order = body.Window(call)
		numbering.IsOnlyWindow = !slices.ContainsFunc(body.Windows(), func(other Expression) bool {
			partition, order := body.Window(other.Node)
			return len(partition)+len(order) > 0 && !body.Same(other.Node, call)
		})
	}
	return numbering, found
}

func (s *Source) boundsOn(name string) []Bound {
	var bounds []Bound
	for _, condition := range s.Region.Conditions {
		var stated []Bound
		if e := condition.GetAExpr(); e.GetKind() == pg.A_Expr_Kind_AEXPR_BETWEEN && s.ColumnOf(e.Lexpr) == name {
			ends := e.Rexpr.GetList().Items
			stated = []Bound{{condition, ">=", ends[0]}, {condition, "<=", ends[1]}}
		}
		c, _ := pgast.AsComparison(condition)
		for _, c := range c.BothWays() {
			switch {
			case s.ColumnOf(c.Left) != name || c.Operator == "<>" || c.Operator == "":
			case c.Operator == "=":
				stated = []Bound{{condition, ">=", c.Right}, {condition, "<=", c.Right}}
			default:
				stated = []Bound{{condition, c.Operator, c.Right}}
			}
		}
		if !slices.ContainsFunc(stated, func(b Bound) bool { return varies(b.Value) || !s.Owner.IsInteger(b.Value) }) {
			bounds = append(bounds, stated...)
		}
	}
	return bounds
}
