package rewriter

import (
	"slices"
	"strings"
	"unsafe"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/internal/text/scan"
	"github.com/pgflat/pgflat/pgast"
)

// Template is a rewritten statement with gaps where the original's literals go.
type Template struct {
	text string
	gaps []gap
}

// gap says that a literal of the original goes in at this offset of the text.
type gap struct{ offset, literal int32 }

// template matches the constants of the rewritten tree with those of its printed text, and pins every literal that it cannot trace.
func (v *values) template(tree *pg.Node, printed string, reparsed *pg.Node) (*Template, error) {
	var shape scan.Shape
	if err := shape.Scan(printed); err != nil {
		return nil, err
	}
	origins := slices.Repeat([]int{-1}, len(shape.Literals))
	printedConstants := constants(reparsed)
	for i, c := range constants(tree) {
		from, varies := v.operand(c)
		to, _, plain := locate(printedConstants[i].GetAConst(), printed, &shape)
		if varies && plain && origins[to.index] < 0 && v.shape.Literals[from.index].Kind == shape.Literals[to.index].Kind {
			origins[to.index] = from.index
		} else if varies {
			v.pinSpelling(from.index)
		}
	}
	v.pinSyntax()

	t := &Template{}
	var text strings.Builder
	copied := 0
	for i, origin := range origins {
		if origin >= 0 {
			text.WriteString(printed[copied:shape.Literals[i].Start])
			t.gaps, copied = append(t.gaps, gap{int32(text.Len()), int32(origin)}), shape.Literals[i].End //nolint:gosec // within scan.MaxSize
		}
	}
	t.text = text.String() + printed[copied:]
	return t, nil
}

// pinSyntax pins the literals that the grammar consumes without making a constant, as in float(10).
func (v *values) pinSyntax() {
	isConstant := make([]bool, len(v.shape.Literals))
	for _, c := range constants(v.tree) {
		if o, varies := v.operand(c); varies {
			isConstant[o.index] = true
		}
	}
	for i, literal := range v.shape.Literals {
		if !isConstant[i] && literal.Kind != scan.Verbatim {
			v.pinSpelling(i)
		}
	}
}

func constants(tree *pg.Node) []*pg.Node {
	var found []*pg.Node
	pgast.Walk(tree, func(n *pg.Node) bool {
		if n.GetAConst() != nil {
			found = append(found, n)
		}
		return n.GetColumnRef() == nil
	})
	return found
}

// Fill returns the rewritten statement with the literals and comments of sql, for which the pins must hold.
// Comments that lead the original lead the result, and all others follow it.
func (t *Template) Fill(sql string, shape *scan.Shape) string {
	size := len(t.text)
	for _, g := range t.gaps {
		size += shape.Literals[g.literal].End - shape.Literals[g.literal].Start
	}
	for _, comment := range shape.Comments {
		size += comment.End - comment.Start + 2
	}
	var out strings.Builder
	out.Grow(size)

	comments, lead := shape.Comments, 0
	for ; len(comments) > 0 && strings.TrimSpace(sql[lead:comments[0].Start]) == ""; comments = comments[1:] {
		writeComment(&out, sql[comments[0].Start:comments[0].End], "", " ")
		lead = comments[0].End
	}
	copied := int32(0)
	for _, g := range t.gaps {
		literal := shape.Literals[g.literal]
		out.WriteString(t.text[copied:g.offset])
		out.WriteString(sql[literal.Start:literal.End])
		copied = g.offset
	}
	out.WriteString(t.text[copied:])
	for _, comment := range comments {
		writeComment(&out, sql[comment.Start:comment.End], " ", "")
	}
	return out.String()
}

func writeComment(out *strings.Builder, comment, before, after string) {
	if strings.HasPrefix(comment, "--") {
		comment, after = strings.TrimRight(comment, "\r\n"), "\n"
	}
	out.WriteString(before)
	out.WriteString(comment)
	out.WriteString(after)
}

// Size returns the bytes that the template holds.
func (t *Template) Size() int {
	if t == nil {
		return 0
	}
	return int(unsafe.Sizeof(*t)) + len(t.text) + cap(t.gaps)*int(unsafe.Sizeof(gap{}))
}
