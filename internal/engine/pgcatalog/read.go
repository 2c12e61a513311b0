package pgcatalog

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
)

// FactsQuery yields the facts about some names, with their stamp. Its argument is [Names.Key].
var FactsQuery = factsQuery

// Querier runs sql, which takes one text parameter and yields one text value.
type Querier func(ctx context.Context, sql, arg string) (string, error)

// Read reads the facts about names, in one statement.
func Read(ctx context.Context, query Querier, names Names) (*Facts, error) {
	text, err := query(ctx, FactsQuery, names.Key())
	if err != nil {
		return nil, fmt.Errorf("reading the catalog: %w", err)
	}
	return ParseFacts(text, names)
}

// ParseFacts reads the answer to [FactsQuery].
func ParseFacts(text string, names Names) (*Facts, error) {
	var rows catalogRows
	if err := json.Unmarshal([]byte(text), &rows); err != nil {
		return nil, fmt.Errorf("reading the catalog: %w", err)
	}
	if len(rows.Relations) < len(names.Relations) || len(rows.Functions) != len(names.Functions) ||
		len(rows.Operators) != len(names.Operators) {
		return nil, errors.New("reading the catalog: the answer does not match the names asked for")
	}
	return rows.facts(names), nil
}
