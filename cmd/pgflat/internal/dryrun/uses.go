package dryrun

import (
	"github.com/jackc/pgx/v5"
	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
)

// use is what a statement does with a parameter, which tells what its value is likely to be.
type use struct {
	// column is what it is compared with, if that is one.
	column columnName
	// step is how far from the column's middle value to look, so that a list holds several values and a range some rows.
	step                int
	array, lower, upper bool
	// usual is the value where the column has no statistics, or empty to go by the type.
	usual string
}

type columnName struct{ qualifier, name string }

// usage is what a statement does with its parameters, by their numbers, and the tables that it names.
type usage struct {
	uses   map[int]use
	tables []namedTable
}

type namedTable struct{ alias, quoted string }

const usualPage = "20"

func usageOf(tree *pg.Node) usage {
	u := usage{uses: map[int]use{}}
	pgast.Walk(tree, func(n *pg.Node) bool {
		u.visit(n)
		return true
	})
	for _, target := range []*pg.RangeVar{tree.GetUpdateStmt().GetRelation(), tree.GetDeleteStmt().GetRelation()} {
		u.addTable(target)
	}
	u.widenRanges()
	return u
}

func (u *usage) visit(n *pg.Node) {
	u.addTable(n.GetRangeVar())
	u.note(n.GetSubLink().GetSubselect().GetSelectStmt().GetLimitCount(), use{usual: "1"})
	u.note(n.GetSelectStmt().GetLimitCount(), use{usual: usualPage})
	u.note(n.GetSelectStmt().GetLimitOffset(), use{usual: "0"})
	for _, fallback := range n.GetCoalesceExpr().GetArgs() {
		u.note(fallback, use{usual: "0"})
	}
	e := n.GetAExpr()
	if c, ok := pgast.AsComparison(n); ok {
		u.compare(c)
		u.compare(c.Mirror())
	} else if e != nil && e.GetKind() != pg.A_Expr_Kind_AEXPR_OP {
		column := columnOf(e.GetLexpr())
		u.note(e.GetRexpr(), use{column: column, array: e.GetKind() == pg.A_Expr_Kind_AEXPR_OP_ANY || e.GetKind() == pg.A_Expr_Kind_AEXPR_OP_ALL})
		for step, item := range append(e.GetRexpr().GetList().GetItems(), e.GetRexpr().GetAArrayExpr().GetElements()...) {
			u.note(item, use{column: column, step: step})
		}
	}
}

func (u *usage) addTable(t *pg.RangeVar) {
	if t == nil {
		return
	}
	table := namedTable{t.GetRelname(), pgx.Identifier{t.GetRelname()}.Sanitize()}
	if t.GetSchemaname() != "" {
		table.quoted = pgx.Identifier{t.GetSchemaname(), t.GetRelname()}.Sanitize()
	}
	if t.GetAlias() != nil {
		table.alias = t.GetAlias().GetAliasname()
	}
	u.tables = append(u.tables, table)
}

func (u *usage) compare(c pgast.Comparison) {
	if left, right := c.Left.GetRowExpr().GetArgs(), c.Right.GetRowExpr().GetArgs(); len(left) > 0 && len(left) == len(right) {
		for i := range left {
			u.compare(pgast.Comparison{Left: left[i], Operator: c.Operator, Right: right[i]})
		}
		return
	}
	found := use{column: columnOf(c.Left), lower: c.Operator == ">" || c.Operator == ">=", upper: c.Operator == "<" || c.Operator == "<="}
	if counts := c.Left.GetSubLink() != nil || c.Left.GetFuncCall() != nil; counts && c.Operator != ">=" && c.Operator != "<" {
		found.usual = "0" // as in count(*) > 0
	}
	u.note(c.Right, found)
}

// widenRanges leaves a bound that has no partner in the middle, where a keyset's equality has its value too.
func (u *usage) widenRanges() {
	const width = 5
	bounded := map[columnName]bool{}
	for _, found := range u.uses {
		bounded[found.column] = bounded[found.column] || found.lower
	}
	for number, found := range u.uses {
		if found.upper && bounded[found.column] {
			found.step = width
			u.uses[number] = found
		}
	}
}

// note keeps the first use of a parameter that tells anything.
func (u *usage) note(n *pg.Node, found use) {
	number := int(uncast(n).GetParamRef().GetNumber())
	if known := u.uses[number]; number > 0 && known.column.name == "" && known.usual == "" {
		u.uses[number] = found
	}
}

func uncast(n *pg.Node) *pg.Node {
	for n.GetTypeCast() != nil {
		n = n.GetTypeCast().GetArg()
	}
	return n
}

// columnOf looks through casts, and through lower().
func columnOf(n *pg.Node) (column columnName) {
	if call := uncast(n).GetFuncCall(); len(call.GetArgs()) == 1 && pgast.BuiltinName(call.GetFuncname()) == "lower" {
		n = call.GetArgs()[0]
	}
	for _, field := range uncast(n).GetColumnRef().GetFields() {
		column = columnName{column.name, pgast.Text(field)}
	}
	return column
}
