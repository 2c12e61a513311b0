package pgcatalog

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/pgflat/pgflat/catalog"
)

// Querier runs sql, which takes one text parameter and yields one text value,
// on the connection that will run the user's statement.
type Querier func(ctx context.Context, sql, arg string) (string, error)

// Stamp returns a value that changes whenever the facts about names may have, or a table's size has by a power of four.
func Stamp(ctx context.Context, query Querier, names Names) (string, error) {
	stamp, err := query(ctx, stampQuery, names.Key())
	if err != nil {
		return "", fmt.Errorf("checking the catalog: %w", err)
	}
	return stamp, nil
}

// Read reads the facts about names, in one statement.
func Read(ctx context.Context, query Querier, names Names) (*Facts, error) {
	text, err := query(ctx, factsQuery, names.Key())
	var rows catalogRows
	if err == nil {
		err = json.Unmarshal([]byte(text), &rows)
	}
	if err != nil {
		return nil, fmt.Errorf("reading the catalog: %w", err)
	}
	if len(rows.Relations) != len(names.Relations) || len(rows.Functions) != len(names.Functions) ||
		len(rows.Operators) != len(names.Operators) {
		return nil, errors.New("reading the catalog: the answer does not match the names asked for")
	}
	return rows.facts(names), nil
}

type catalogRows struct {
	Stamp     string
	Relations []*relationRow
	Functions [][]functionRow
	Operators [][]operatorRow

	TransformsNullEquals bool
}

func (rows *catalogRows) facts(names Names) *Facts {
	f := &Facts{
		Stamp: rows.Stamp, TransformsNullEquals: rows.TransformsNullEquals, sizes: make([]float64, len(names.Relations)),
		tables: map[catalog.Name]*catalog.Table{}, functions: map[catalog.Name]Function{}, operators: map[string]Operator{},
	}
	for i, name := range names.Functions {
		f.functions[name] = describeFunction(rows.Functions[i])
	}
	var equalities []operatorRow
	for i, name := range names.Operators {
		f.operators[name.Name] = describeOperator(rows.Operators[i])
		if name.Name == "=" {
			equalities = rows.Operators[i]
		}
	}
	custom := customOperators{all: slices.Concat(rows.Operators...), equalities: equalities}
	for i, name := range names.Relations {
		if relation := rows.Relations[i]; relation != nil {
			f.tables[name] = relation.table(custom, rows.Relations)
			f.sizes[i], relation.Rows = max(relation.Rows, 0), 0
		}
	}
	rows.Stamp = ""
	content, _ := json.Marshal(rows) // it was decoded from JSON
	f.digest = sha256.Sum256(content)
	return f
}
