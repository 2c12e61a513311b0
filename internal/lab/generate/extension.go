package generate

import (
	"fmt"
	"slices"
)

// extension is a group of definitions that only some schemas have, since a rule may rightly decline wherever they exist.
type extension uint8

const (
	always extension = iota
	// casts are users' own, and overloads take the names of built-in operators and functions.
	casts
	overloads
	// takeovers are operators on built-in types alone. Every statement that names one is left as it is, so they are rare.
	takeovers
)

func (s *Schema) has(e extension) bool { return e == always || slices.Contains(s.extensions, e) }

// function defines one in PL/pgSQL, which the server cannot look into. It raises an error when the condition holds.
func function(signature, returns, traits, failsWhen, result string) string {
	return fmt.Sprintf("CREATE FUNCTION %s RETURNS %s %s LANGUAGE plpgsql AS $$ BEGIN IF %s THEN RAISE 'poison in %[1]s'; END IF; RETURN %[5]s; END $$",
		signature, returns, traits, failsWhen, result)
}

func operator(left, name, right, function string) string {
	return fmt.Sprintf("CREATE OPERATOR %s (LEFTARG = %s, RIGHTARG = %s, FUNCTION = %s)", name, left, right, function)
}

var definitions = [...][]string{
	always: {
		"CREATE TYPE grade AS ENUM ('low', 'void', 'high')",
		"CREATE DOMAIN divisor AS bigint CHECK (VALUE <> 0)",
		function("nonzero(bigint)", "bigint", "IMMUTABLE STRICT", "$1 = 0", "$1"),
		function("present(bigint)", "bigint", "STABLE", "$1 IS NULL", "$1"),
		function("worth(grade)", "bigint", "STABLE STRICT", "$1 = 'void'", "length($1::text)"),
		function("share(bigint, grade)", "bigint", "IMMUTABLE STRICT", "$2 = 'void'", "$1 / length($2::text)"),
		function("filled(bigint)", "bigint", "IMMUTABLE", "false", "coalesce($1, 1)"),
		function("raised(grade, bigint)", "bigint", "IMMUTABLE", "false", "coalesce(length($1::text), 0) + coalesce($2, 0)"),
		operator("bigint", "///", "grade", "share"),
		operator("grade", "+?", "bigint", "raised"),
	},
	casts: {
		"CREATE FUNCTION level(grade) RETURNS int IMMUTABLE LANGUAGE sql AS $$ SELECT CASE $1 WHEN 'high' THEN 2 ELSE 1 END $$",
		function("label(grade)", "varchar", "IMMUTABLE STRICT", "$1 = 'void'", "left($1::text, 1)"),
		function("month_of(date)", "int", "IMMUTABLE", "false", "coalesce(extract(month FROM $1), 0)"),
		"CREATE CAST (grade AS int) WITH FUNCTION level",
		"CREATE CAST (grade AS bigint) WITH FUNCTION worth",
		"CREATE CAST (grade AS varchar) WITH FUNCTION label",
		"CREATE CAST (date AS int) WITH FUNCTION month_of",
	},
	overloads: {
		function("lower(bigint)", "bigint", "IMMUTABLE STRICT", "$1 = 0", "$1 - 1"),
		function("length(bigint)", "bigint", "IMMUTABLE", "false", "coalesce($1, 2)"),
		operator("bigint", "||", "grade", "share"),
		operator("grade", "-", "bigint", "raised"),
	},
	takeovers: {
		function("is_set(bigint, boolean)", "boolean", "IMMUTABLE", "false", "(coalesce($1, 1) <> 0) = $2"),
		function("quotient(bigint, bigint)", "bigint", "IMMUTABLE STRICT", "$2 = 0", "$1 / $2"),
		operator("bigint", "=", "boolean", "is_set"),
		operator("bigint", "||", "bigint", "quotient"),
	},
}

func (b *schemaBuilder) extend() {
	for _, e := range []weighted[extension]{{100, always}, {60, casts}, {30, overloads}, {3, takeovers}} {
		if b.chance(e.weight) {
			b.extensions = append(b.extensions, e.item)
			for _, definition := range definitions[e.item] {
				b.add("%s", definition)
			}
		}
	}
}
