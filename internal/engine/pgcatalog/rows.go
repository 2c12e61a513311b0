package pgcatalog

import (
	"crypto/sha256"
	"encoding/json"
	"slices"

	"github.com/pgflat/pgflat/catalog"
)

type catalogRows struct {
	Stamp     string
	Relations []*relationRow
	Functions [][]functionRow
	Operators [][]operatorRow
	Casts     []castRow

	TransformsNullEquals bool
}

func (rows *catalogRows) facts(names Names) *Facts {
	f := &Facts{
		Stamp: rows.Stamp, TransformsNullEquals: rows.TransformsNullEquals, sizes: make([]float64, len(names.Relations)),
		tables: map[catalog.Name]*catalog.Table{}, functions: map[catalog.Name]Function{}, operators: map[string]Operator{},
	}
	f.casts = describeCasts(rows.Casts)
	for i, name := range names.Functions {
		f.functions[name] = describeFunction(rows.Functions[i])
		// PostgreSQL's own overloads are described apart too, for the calls that can mean no other.
		own := catalog.Name{Schema: "pg_catalog", Name: name.Name}
		if _, asked := f.functions[own]; !asked && f.functions[name].Rivals != nil {
			f.functions[own] = describeFunction(slices.DeleteFunc(slices.Clone(rows.Functions[i]), func(row functionRow) bool { return !row.Builtin }))
		}
	}
	var equalities []operatorRow
	for i, name := range names.Operators {
		f.operators[name.Name] = describeOperator(rows.Operators[i])
		if name.Name == "=" {
			equalities = rows.Operators[i]
		}
	}
	custom := customOperators{all: slices.Concat(rows.Operators...), equalities: equalities}
	for i, relation := range rows.Relations {
		if relation == nil {
			continue
		}
		f.viewsHaveEffects = f.viewsHaveEffects || relation.HasEffects
		name := relation.shortName() // of one beneath a view
		if i < len(names.Relations) {
			name, f.sizes[i] = names.Relations[i], max(relation.Rows, 0)
		}
		f.tables[name], relation.Rows = relation.table(custom, rows.Relations), 0
	}
	rows.Stamp = ""
	content, _ := json.Marshal(rows)                          // it was decoded from JSON
	f.digest = sha256.Sum256(append(content, names.Key()...)) // the rows do not say which names they answer for
	return f
}
