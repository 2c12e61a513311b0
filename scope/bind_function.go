package scope

import (
	"slices"

	"github.com/jackc/pgx/v5/pgtype"
	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/catalog"
	"github.com/pgflat/pgflat/pgast"
)

// function binds a function in FROM, and spells out its columns so that its alias can change.
func (b *binder) function(item *pg.RangeFunction, ns *namespace) visible {
	call := item.Functions[0].GetList().GetItems()[0]
	if item.IsRowsfrom || call.GetFuncCall() == nil {
		b.fail("a kind of FROM item that rules do not know")
		return visible{}
	}
	b.exprs(ns, call)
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
		b.fail("the columns of a function are not known")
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

func (b *binder) functionColumns(item *pg.RangeFunction, call *pg.FuncCall) []string {
	var names []string
	for _, definition := range item.Coldeflist {
		names = append(names, definition.GetColumnDef().Colname)
	}
	switch {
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
	switch content := arg.Node.(type) {
	case *pg.Node_TypeCast:
		return catalog.TypeByName(pgast.BuiltinName(content.TypeCast.TypeName.Names)).OID != 0
	case *pg.Node_AArrayExpr:
		return !slices.ContainsFunc(content.AArrayExpr.Elements, func(n *pg.Node) bool { return n.GetAConst() == nil })
	case *pg.Node_FuncCall:
		return b.builtinName(content.FuncCall) == "string_to_array"
	}
	oid := b.typeOf(arg).OID
	return oid >= pgtype.BoolArrayOID && oid <= lastScalarArrayOID && oid != pgtype.TSVectorOID
}
