// Package loopquery writes the one query that does the work of a loop of lookups.
// The result is advice for a person to read: the driver never sends it.
package loopquery

import (
	"database/sql/driver"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/internal/text/scan"
	"github.com/pgflat/pgflat/pgast"
)

// ErrNoKey reports that no changing value is looked up by equality, as when a
// loop reads the pages of a listing.
var ErrNoKey = errors.New("no changing value is compared for equality")

// loop is one call of a repeated query.
type loop struct {
	tree *pg.Node
	// values holds each parameter's value. Changing literals count as parameters.
	values []driver.Value
	varies []bool
}

// lookup is the condition column = value, where value holds a changing parameter.
type lookup struct {
	condition, column, value *pg.Node
	number                   int32
}

// Query returns a query that takes all the keys at once, given one call of the
// loop. varies tells whether a value changes from call to call; the bind
// parameters are numbered from 0, and the literals follow.
func Query(sql string, args []driver.NamedValue, varies func(value int) bool) (string, error) {
	l, err := readLoop(sql, args, varies)
	if err != nil {
		return "", err
	}
	lookups := l.lookups()
	if len(lookups) == 0 || l.tree.GetSelectStmt() == nil || l.pages() {
		return "", ErrNoKey
	}
	if len(lookups) > 1 || !l.useAny(lookups[0]) {
		if err := l.useLateral(lookups); err != nil {
			return "", err
		}
	}
	renumber(l.tree)
	batched, _, err := pgast.Print(l.tree)
	return batched, err
}

func readLoop(sql string, args []driver.NamedValue, varies func(int) bool) (*loop, error) {
	var shape scan.Shape
	if err := shape.Scan(sql); err != nil {
		return nil, err
	}
	l := &loop{}
	for i, arg := range args {
		l.values, l.varies = append(l.values, arg.Value), append(l.varies, varies(i))
	}
	var text strings.Builder
	copied := 0
	for i, literal := range shape.Literals {
		if !varies(len(args) + i) {
			continue
		}
		l.values, l.varies = append(l.values, literalValue(sql[literal.Start:literal.End])), append(l.varies, true)
		fmt.Fprintf(&text, "%s $%d ", sql[copied:literal.Start], len(l.values))
		copied = literal.End
	}
	text.WriteString(sql[copied:])
	var err error
	l.tree, err = pgast.Parse(text.String())
	return l, err
}

func literalValue(token string) driver.Value {
	if n, err := strconv.ParseInt(token, 10, 64); err == nil {
		return n
	}
	if f, err := strconv.ParseFloat(token, 64); err == nil {
		return f
	}
	return strings.Trim(token, "'")
}

// changing returns the number of the changing parameter that n is, under any casts, or 0.
func (l *loop) changing(n *pg.Node) int32 {
	for n.GetTypeCast() != nil {
		n = n.GetTypeCast().GetArg()
	}
	if number := n.GetParamRef().GetNumber(); number > 0 && int(number) <= len(l.varies) && l.varies[number-1] {
		return number
	}
	return 0
}

func (l *loop) lookups() []lookup {
	var found []lookup
	pgast.Walk(l.tree, func(n *pg.Node) bool {
		for _, c := range pgast.Equalities(n) {
			pgast.Walk(c.Right, func(part *pg.Node) bool {
				number := l.changing(part)
				if number > 0 && readsColumn(c.Left) {
					found = append(found, lookup{n, c.Left, c.Right, number})
				}
				return number == 0 && part.GetSubLink() == nil
			})
		}
		return true
	})
	return found
}

// pages reports whether the loop moves an OFFSET.
func (l *loop) pages() bool { return l.changing(l.tree.GetSelectStmt().GetLimitOffset()) > 0 }

func readsColumn(n *pg.Node) bool {
	return pgast.Contains(n, func(part *pg.Node) bool { return part.GetColumnRef() != nil })
}

func parameters(tree *pg.Node) []*pg.ParamRef {
	var all []*pg.ParamRef
	pgast.Walk(tree, func(n *pg.Node) bool {
		if p := n.GetParamRef(); p != nil {
			all = append(all, p)
		}
		return true
	})
	return all
}

// renumber closes the gaps that dropped parameters left.
func renumber(tree *pg.Node) {
	all := parameters(tree)
	var numbers []int32
	for _, p := range all {
		numbers = append(numbers, p.Number)
	}
	slices.Sort(numbers)
	numbers = slices.Compact(numbers)
	for _, p := range all {
		p.Number = int32(slices.Index(numbers, p.Number) + 1)
	}
}
