// Package parameterize turns the literals in a statement's comparisons into bind
// parameters, so that a program which inlines its values reuses prepared statements.
package parameterize

import (
	"slices"
	"strconv"
	"strings"
	"unsafe"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/catalog"
	"github.com/pgflat/pgflat/driver/internal/budget"
	"github.com/pgflat/pgflat/driver/internal/lease"
	"github.com/pgflat/pgflat/internal/text/scan"
	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/scope"
)

// maxParameters is the most that the protocol can bind.
const maxParameters = 65535

// Plan says which literals become parameters, for every statement of one shape.
type Plan struct {
	// Subject is the names on which the types of the parameters and of the result depend.
	Subject *lease.Subject
	// Account pays for leases on it.
	Account budget.Account

	own   int
	slots []slot
}

type slot struct {
	literal     int  // its index in Shape.Literals
	signed      bool // a minus sign stands directly before it
	placeholder string
}

// casts give a parameter the type that the number had. A string has none, and neither has its parameter.
var casts = map[scan.LiteralKind]string{scan.Int32: "::int4", scan.Int64: "::int8", scan.Numeric: "::numeric"}

// Decide parses sql, whose shape is given, and returns the plan for all
// statements with that Key: nil if no literal qualifies. Its errors are pgast.Parse's.
func Decide(sql string, shape *scan.Shape) (*Plan, error) {
	if len(shape.Literals) == 0 || shape.Features&(scan.NamedArgument|scan.Several) != 0 {
		return nil, nil
	}
	tree, err := pgast.Parse(sql)
	if err != nil {
		return nil, err
	}
	if pgast.Contains(tree, hidesType) {
		return nil, nil
	}
	plan := &Plan{own: highestParameter(tree)}
	for _, location := range comparedConstants(tree) {
		index, signed, ok := findLiteral(sql, shape.Literals, location)
		if number := plan.own + len(plan.slots) + 1; ok && number <= maxParameters {
			placeholder := "$" + strconv.Itoa(number) + casts[shape.Literals[index].Kind]
			plan.slots = append(plan.slots, slot{index, signed, placeholder})
		}
	}
	if len(plan.slots) == 0 {
		return nil, nil
	}
	plan.Subject = lease.NewSubject(scope.Names(tree))
	return plan, nil
}

// hidesType reports whether the type of n could change with no change to the plan's Subject.
func hidesType(n *pg.Node) bool {
	if cast := n.GetTypeCast(); cast != nil {
		return catalog.TypeByName(pgast.BuiltinName(cast.TypeName.Names)).OID == 0
	}
	return n.GetRangeFunction() != nil || pgast.SelectsField(n)
}

func highestParameter(tree *pg.Node) (highest int) {
	pgast.Walk(tree, func(n *pg.Node) bool {
		highest = max(highest, int(n.GetParamRef().GetNumber()))
		return true
	})
	return highest
}

// findLiteral finds the token of a constant. The location of a negative one is that of its sign.
func findLiteral(sql string, literals []scan.Literal, location int) (index int, signed, ok bool) {
	if signed = sql[location] == '-'; signed {
		location++
	}
	index, ok = slices.BinarySearchFunc(literals, location, func(l scan.Literal, start int) int { return l.Start - start })
	return index, signed, ok && literals[index].Kind != scan.Verbatim
}

// Own returns how many parameters the statement has of its own. The new ones are numbered after them.
func (p *Plan) Own() int { return p.own }

// Size returns about how many bytes p holds.
func (p *Plan) Size() int {
	return int(unsafe.Sizeof(*p)) + cap(p.slots)*(int(unsafe.Sizeof(slot{}))+16) + p.Subject.Size()
}

// Apply returns sql with parameters for its literals, and their values in
// PostgreSQL's text format. shape is sql's, and has the Key that p was decided for.
func (p *Plan) Apply(sql string, shape *scan.Shape) (text string, values []string) {
	var out strings.Builder
	out.Grow(len(sql) + 12*len(p.slots))
	values = make([]string, len(p.slots))
	copied := 0
	for i, s := range p.slots {
		l := shape.Literals[s.literal]
		if s.signed {
			l.Start--
		}
		out.WriteString(sql[copied:l.Start])
		separate(&out, sql[l.Start-1])
		out.WriteString(s.placeholder)
		if copied = l.End; copied < len(sql) {
			separate(&out, sql[copied])
		}
		values[i] = valueOf(sql[l.Start:l.End])
	}
	out.WriteString(sql[copied:])
	return out.String(), values
}

// separate keeps a parameter from running into a word, as a quote would not: WHERE'x'=a.
func separate(out *strings.Builder, neighbour byte) {
	if 'a' <= neighbour|0x20 && neighbour|0x20 <= 'z' {
		out.WriteByte(' ')
	}
}
