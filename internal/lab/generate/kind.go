package generate

import "strings"

// kind is a family of types that expressions may mix.
type kind uint8

const (
	integer kind = iota
	numeric
	float
	text
	folded // text under a collation that ignores case
	padded // char(n)
	boolean
	date
	graded // an enum
	opaque // json, which has neither equality nor order
)

type traits struct {
	// types are those of columns, and cast is the one for a constant.
	types  []string
	cast   string
	values []string
	meets  []kind
	// canonical is set when equal values may differ. It spells them alike.
	canonical func(string) string
}

var kinds = [...]traits{
	integer: {[]string{"int", "int", "bigint", "smallint", "whole"}, "int", []string{"1", "2", "0", "3", "4", "5", "-1"}, []kind{numeric, float}, nil},
	numeric: {[]string{"numeric"}, "numeric", []string{"1.0", "2.0", "1.00", "0.0", "1.5", "2.00", "3.0", "4.0"}, []kind{integer, float}, trimZeros},
	float:   {[]string{"float8", "float4"}, "float8", []string{"1.0", "2.0", "0.0", "-0.0", "1.5", "3.0"}, []kind{integer, numeric}, trimZeros},
	text: {
		[]string{"text", "text", "varchar(8)", "varchar"}, "text",
		[]string{"a", "b", "A", "B", "a ", "1", "", "2"}, []kind{folded, padded}, nil,
	},
	folded:  {[]string{"text COLLATE folded"}, "text", []string{"a", "b", "A", "B", "c", "d"}, []kind{text}, strings.ToLower},
	padded:  {[]string{"char(2)"}, "bpchar", []string{"a", "b", "A", "c"}, []kind{text}, strings.TrimSpace},
	boolean: {[]string{"boolean"}, "boolean", []string{"true", "false"}, nil, nil},
	date:    {[]string{"date", "timestamp"}, "date", []string{"2024-01-01", "2024-01-02", "2024-02-29", "2025-01-01"}, nil, nil},
	graded:  {[]string{"grade"}, "grade", []string{"low", "high", "void"}, nil, nil},
	opaque:  {[]string{"json"}, "json", []string{"1", `{"a": 1}`, "null", `{"a": "\u0000"}`}, nil, nil},
}

// exact reports whether equal values are identical.
func (k kind) exact() bool { return kinds[k].canonical == nil }

func (k kind) canonical(value string) string {
	if k.exact() {
		return value
	}
	return kinds[k].canonical(value)
}

func (k kind) literal(value string) string {
	if k == integer || k == numeric || k == float || k == boolean {
		return value
	}
	return "'" + value + "'"
}

func trimZeros(number string) string {
	if strings.Contains(number, ".") {
		number = strings.TrimSuffix(strings.TrimRight(number, "0"), ".")
	}
	if number == "-0" {
		return "0"
	}
	return number
}
