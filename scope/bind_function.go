package scope

import (
	"slices"
	"strconv"

	"github.com/jackc/pgx/v5/pgtype"
	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/catalog"
	"github.com/pgflat/pgflat/pgast"
)

// function binds a function in FROM, and spells out its columns so that its alias can change.
func (b *binder) function(item *pg.RangeFunction, ns *namespace) visible {
	for _, member := range item.Functions {
		b.exprs(ns, member.GetList().Items[0])
	}
	call := firstCall(item)
	name := item.Alias.GetAliasname()
	if name == "" {
		name = pgast.OutputName(call)
	}
	var columns []visibleColumn
	for _, column := range b.functionColumns(item, call.GetFuncCall()) {
		if column == "" {
			column = name
		}
		columns = append(columns, visibleColumn{name: column})
	}
	if len(columns) == 0 {
		return b.openFunction(item, name, ns)
	}
	if item.Ordinality {
		columns = append(columns, visibleColumn{name: "ordinality", typ: catalog.TypeByName("int8")})
	}
	var outputs []boundOutput
	var names []string
	taken := nameSet{}
	for _, column := range b.rename(columns, item.Alias.GetColnames()) {
		bound := taken.fresh(column.name)
		outputs, names = append(outputs, boundOutput{column, bound}), append(names, bound)
	}
	alias, v := b.declare(name, outputs, ns)
	item.Alias = &pg.Alias{Aliasname: alias}
	if len(item.Coldeflist) == 0 {
		item.Alias.Colnames = pgast.Strings(names...)
		v.relations[0].alias, v.relations[0].scalar = "", len(names) == 1
	}
	return v
}

func firstCall(item *pg.RangeFunction) *pg.Node { return item.Functions[0].GetList().Items[0] }

func functionPlace(item *pg.RangeFunction) int32 { return locationOf(firstCall(item)) }

// openFunction is a function in FROM that may have more columns than the statement names.
type openFunction struct {
	columns []string
	// namesake is its alias, if that may be the name of its one column too.
	namesake string
}

const errFunctionRenamed unsupported = "the columns of a function are not known, and its alias would change"

func (s *statement) losesColumnName(item *pg.RangeFunction) bool {
	namesake := s.openFunctions[functionPlace(item)].namesake
	return namesake != "" && namesake != item.Alias.Aliasname
}

func (b *binder) openFunction(item *pg.RangeFunction, name string, ns *namespace) visible {
	place, listed := functionPlace(item), item.Alias.GetColnames()
	// No schema has this name, so the guesses about the function meet no table's.
	key := catalog.Name{Schema: otherColumns, Name: strconv.Itoa(int(place))}
	var open openFunction
	for _, column := range listed {
		open.columns = append(open.columns, pgast.Text(column))
	}
	open.columns = append(open.columns, b.guessedColumns(key)...)
	var outputs []boundOutput
	for _, column := range open.columns {
		outputs = append(outputs, boundOutput{visibleColumn{name: column, table: key}, column})
	}
	if len(listed) == 0 && (slices.Contains(open.columns, name) || b.hasStars()) {
		open.namesake = name
	}
	if place < 0 || b.facts == nil {
		b.fail("the columns of a function are not known")
	}
	alias, v := b.declare(name, outputs, ns)
	item.Alias, b.openFunctions[place] = &pg.Alias{Aliasname: alias, Colnames: listed}, open
	v.relations[0].alias = ""
	v.relations[0].mayBeScalar = len(listed) == 0 && !item.IsRowsfrom && b.unnestsOne(firstCall(item).GetFuncCall())
	return v
}

func (b *binder) hasStars() bool {
	return pgast.Contains(b.written, func(n *pg.Node) bool { return n.GetAStar() != nil })
}

func (b *binder) unnestsOne(call *pg.FuncCall) bool {
	return len(call.GetArgs()) == 1 && b.builtinName(call) == "unnest"
}

// functionColumns returns nil when they are not known.
func (b *binder) functionColumns(item *pg.RangeFunction, call *pg.FuncCall) []string {
	var names []string
	for _, definition := range item.Coldeflist {
		names = append(names, definition.GetColumnDef().Colname)
	}
	switch {
	case item.IsRowsfrom || call == nil:
		return nil
	case len(names) > 0:
		return names
	case b.builtinName(call) != "unnest":
		return b.facts.Function(nameOf(call.Funcname)).Columns
	case slices.ContainsFunc(call.Args, func(arg *pg.Node) bool { return !b.isArrayOfScalars(arg) }):
		return nil
	case len(call.Args) == 1:
		return []string{""}
	}
	return slices.Repeat([]string{"unnest"}, len(call.Args))
}

// Above this OID come the row types of system catalogs, and then users' types.
const lastScalarArrayOID = 9999

func (b *binder) isArrayOfScalars(arg *pg.Node) bool {
	oid := b.typeOf(arg).OID
	switch content := arg.GetNode().(type) {
	case *pg.Node_TypeCast:
		return isBuiltinType(content.TypeCast.TypeName)
	case *pg.Node_AArrayExpr:
		return !slices.ContainsFunc(content.AArrayExpr.Elements, func(n *pg.Node) bool { return n.GetAConst() == nil && !b.isScalar(n) })
	case *pg.Node_FuncCall:
		name, args := b.builtinName(content.FuncCall), content.FuncCall.Args
		return name == "string_to_array" || name == "regexp_split_to_array" || name == "array_agg" && len(args) == 1 && b.isScalar(args[0])
	case *pg.Node_CoalesceExpr:
		return slices.ContainsFunc(content.CoalesceExpr.Args, b.isArrayOfScalars)
	case *pg.Node_CaseExpr:
		return b.isArrayOfScalars(content.CaseExpr.Defresult) ||
			slices.ContainsFunc(content.CaseExpr.Args, func(n *pg.Node) bool { return b.isArrayOfScalars(n.GetCaseWhen().Result) })
	case *pg.Node_SubLink:
		outputs := targetExprs(pgast.FirstBranch(content.SubLink.Subselect.GetSelectStmt()))
		return len(outputs) == 1 && (b.isArrayOfScalars(outputs[0]) || content.SubLink.SubLinkType == pg.SubLinkType_ARRAY_SUBLINK && b.isScalar(outputs[0]))
	case *pg.Node_ParamRef:
		typ, _ := b.values.ParameterType(content.ParamRef.Number)
		oid = typ.OID
	}
	return oid >= pgtype.BoolArrayOID && oid <= lastScalarArrayOID && oid != pgtype.TSVectorOID
}

func (b *binder) isScalar(expr *pg.Node) bool {
	if cast := expr.GetTypeCast(); cast != nil {
		return isBuiltinType(cast.TypeName)
	}
	return b.typeOf(expr).Name() != ""
}

// builtinName knows only the types of plain columns and casts. [Query.Function] knows more.
func (b *binder) builtinName(call *pg.FuncCall) string {
	if !b.describe(call).Builtin {
		return ""
	}
	return pgast.BuiltinName(call.Funcname)
}
