package parameterize

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

// longestList bounds an IN list. The server hashes a long list of constants, but not one of parameters.
const longestList = 100

// comparedConstants returns, in order, the locations of the constants that a
// WHERE or an ON compares with a column or with an expression over one.
//
// It looks nowhere else. PostgreSQL matches select lists, GROUP BY, HAVING,
// ORDER BY, DISTINCT ON and conflict targets against one another or against an
// index, and two parameters never match. An expression index needs the
// constants within an operand, and a prefix search needs LIKE's pattern.
func comparedConstants(statement *pg.Node) []int {
	var f finder
	if statement.GetSelectStmt() == nil || pgast.FirstBranch(statement.GetSelectStmt()).IntoClause == nil {
		f.statement(statement)
	}
	slices.Sort(f.locations)
	return slices.Compact(f.locations)
}

type finder struct{ locations []int }

func (f *finder) statement(n *pg.Node) {
	switch s := n.GetNode().(type) {
	case *pg.Node_SelectStmt:
		f.query(s.SelectStmt)
	case *pg.Node_InsertStmt:
		f.clauses(s.InsertStmt.WithClause, nil, nil)
		f.statement(s.InsertStmt.SelectStmt)
	case *pg.Node_UpdateStmt:
		f.clauses(s.UpdateStmt.WithClause, s.UpdateStmt.FromClause, s.UpdateStmt.WhereClause)
	case *pg.Node_DeleteStmt:
		f.clauses(s.DeleteStmt.WithClause, s.DeleteStmt.UsingClause, s.DeleteStmt.WhereClause)
	}
}

func (f *finder) query(s *pg.SelectStmt) {
	if s != nil {
		f.clauses(s.WithClause, s.FromClause, s.WhereClause)
		f.query(s.Larg)
		f.query(s.Rarg)
	}
}

func (f *finder) clauses(with *pg.WithClause, from []*pg.Node, where *pg.Node) {
	for _, cte := range with.GetCtes() {
		f.statement(cte.GetCommonTableExpr().GetCtequery())
	}
	for _, item := range from {
		f.fromItem(item)
	}
	f.condition(where)
}

func (f *finder) fromItem(n *pg.Node) {
	f.statement(n.GetRangeSubselect().GetSubquery())
	if join := n.GetJoinExpr(); join != nil {
		f.fromItem(join.Larg)
		f.fromItem(join.Rarg)
		f.condition(join.Quals)
	}
}

func (f *finder) condition(n *pg.Node) {
	if logic := n.GetBoolExpr(); logic != nil {
		for _, term := range logic.Args {
			f.condition(term)
		}
		return
	}
	if e := n.GetAExpr(); e != nil {
		f.comparison(e)
	}
	pgast.Walk(n, func(n *pg.Node) bool {
		f.statement(n.GetSubLink().GetSubselect())
		return n.GetSubLink() == nil
	})
}

func (f *finder) comparison(e *pg.A_Expr) {
	switch e.Kind {
	case pg.A_Expr_Kind_AEXPR_OP, pg.A_Expr_Kind_AEXPR_DISTINCT, pg.A_Expr_Kind_AEXPR_NOT_DISTINCT:
		if isComparison(e.Name) {
			f.pair(e.Lexpr, e.Rexpr)
		}
	case pg.A_Expr_Kind_AEXPR_OP_ANY, pg.A_Expr_Kind_AEXPR_OP_ALL:
		if isComparison(e.Name) {
			f.against(e.Lexpr, e.Rexpr)
		}
	case pg.A_Expr_Kind_AEXPR_IN, pg.A_Expr_Kind_AEXPR_BETWEEN, pg.A_Expr_Kind_AEXPR_NOT_BETWEEN:
		// Never the left side: it is copied for each item, and each copy may take another type.
		if items := e.Rexpr.GetList().GetItems(); len(items) <= longestList {
			f.against(e.Lexpr, items...)
		}
	}
}

func isComparison(operator []*pg.Node) bool {
	return len(operator) == 1 && slices.Contains([]string{"=", "<>", "<", "<=", ">", ">="}, pgast.Text(operator[0]))
}

func (f *finder) pair(left, right *pg.Node) {
	lefts, rights := left.GetRowExpr().GetArgs(), right.GetRowExpr().GetArgs()
	if len(lefts) == 0 || len(lefts) != len(rights) {
		lefts, rights = []*pg.Node{left}, []*pg.Node{right}
	}
	for i := range lefts {
		f.against(lefts[i], rights[i])
		f.against(rights[i], lefts[i])
	}
}

// against notes those of values that are constants, if subject depends on a row.
// A comparison of constants is left for the planner to fold.
func (f *finder) against(subject *pg.Node, values ...*pg.Node) {
	var locations []int
	for _, value := range values {
		if c := constantIn(value); c != nil && c.Location > 0 {
			locations = append(locations, int(c.Location))
		}
	}
	if len(locations) > 0 && subject.GetRowExpr() == nil && pgast.Contains(subject, isColumn) {
		f.locations = append(f.locations, locations...)
	}
}

func isColumn(n *pg.Node) bool { return n.GetColumnRef() != nil }

// plainTypes read a parameter just as they read a literal, if they have no modifier.
var plainTypes = []string{
	"bool", "bytea", "date", "float4", "float8", "inet", "int2", "int4", "int8", "interval", "jsonb", "numeric",
	"text", "time", "timestamp", "timestamptz", "uuid", "varchar",
}

// constantIn sees through a cast, but not through DATE '...', where only a literal may stand.
func constantIn(n *pg.Node) *pg.A_Const {
	cast := n.GetTypeCast()
	if cast == nil {
		return n.GetAConst()
	}
	if t := cast.TypeName; cast.Location < 0 || len(t.Typmods) > 0 || !slices.Contains(plainTypes, pgast.BuiltinName(t.Names)) {
		return nil
	}
	return cast.Arg.GetAConst()
}
