package goparser

import (
	"reflect"

	pg "github.com/pganalyze/pg_query_go/v5"
	"github.com/sqlc-dev/oliphant/ast"
)

// ofChangedField deals with a field that the other grammar's message lacks.
func (c copiers) ofChangedField(to reflect.Type, field reflect.StructField) fieldCopier {
	into := func(name string, how copier) fieldCopier {
		if counterpart, found := to.FieldByName(name); found {
			return fieldCopier{counterpart.Index[0], field.Index[0], how}
		}
		return fieldCopier{from: field.Index[0], copy: onlyIfZero}
	}
	switch field.Name {
	case "ReturningClause":
		return into("ReturningList", c.ofReturningClause())
	case "ReturningList":
		return into("ReturningClause", c.ofReturningList())
	case "MatchKind":
		return into("Matched", copyMatchKind)
	case "Matched":
		return into("MatchKind", copyMatched)
	case "Location", "ListStart", "ListEnd", "RexprListStart", "RexprListEnd", // more places in the text
		"JumbleArgs", "Isall", "IsEnforced", "GeneratedKind": // of statements that are never printed
		return fieldCopier{from: field.Index[0], copy: func(_, _ reflect.Value, _ string) bool { return true }}
	}
	return fieldCopier{from: field.Index[0], copy: onlyIfZero}
}

func (c copiers) ofReturningClause() copier {
	copyList := c.of(reflect.TypeFor[[]*pg.Node](), reflect.TypeFor[[]*ast.Node]())
	return func(to, from reflect.Value, sql string) bool {
		clause, _ := reflect.TypeAssert[*ast.ReturningClause](from)
		return len(clause.GetOptions()) == 0 && copyList(to, reflect.ValueOf(clause.GetExprs()), sql)
	}
}

func (c copiers) ofReturningList() copier {
	copyList := c.of(reflect.TypeFor[[]*ast.Node](), reflect.TypeFor[[]*pg.Node]())
	return func(to, from reflect.Value, sql string) bool {
		if from.Len() == 0 {
			return true
		}
		clause := &ast.ReturningClause{}
		to.Set(reflect.ValueOf(clause))
		return copyList(reflect.ValueOf(&clause.Exprs).Elem(), from, sql)
	}
}

func copyMatchKind(to, from reflect.Value, _ string) bool {
	kind := ast.MergeMatchKind(from.Int())
	to.SetBool(kind == ast.MergeMatchKind_MERGE_WHEN_MATCHED)
	return kind != ast.MergeMatchKind_MERGE_WHEN_NOT_MATCHED_BY_SOURCE
}

func copyMatched(to, from reflect.Value, _ string) bool {
	kind := ast.MergeMatchKind_MERGE_WHEN_NOT_MATCHED_BY_TARGET
	if from.Bool() {
		kind = ast.MergeMatchKind_MERGE_WHEN_MATCHED
	}
	to.SetInt(int64(kind))
	return true
}

// asIn16 undoes what PostgreSQL 18's grammar builds differently out of
// the same nodes, and reports false for syntax that 16 lacks.
func asIn16(message reflect.Value, sql string) bool {
	switch m := message.Interface().(type) {
	case *pg.FuncCall:
		isAtLocal := m.Funcformat == pg.CoercionForm_COERCE_SQL_SYNTAX && len(m.Args) == 1 && isBuiltIn(m.Funcname, "timezone")
		return !isAtLocal
	case *pg.TypeName:
		if isBuiltIn(m.Names, "json") && sql[m.Location]|0x20 == 'j' { // the keyword, which 16 takes for a name
			m.Names = m.Names[1:]
		}
	}
	return true
}

func isBuiltIn(names []*pg.Node, name string) bool {
	return len(names) == 2 && names[0].GetString_().GetSval() == "pg_catalog" && names[1].GetString_().GetSval() == name
}
