package plancache

import (
	"database/sql/driver"
	"slices"
	"strings"
	"sync/atomic"
	"unsafe"

	"github.com/pgflat/pgflat/driver/internal/lease"
	"github.com/pgflat/pgflat/internal/engine/rewriter"
	"github.com/pgflat/pgflat/internal/text/scan"
)

// finishedOverhead is about what a guard and the reading that it is for add to a text.
const finishedOverhead = 3 << 10

// Text is one text, with the vetted plan that it was last sent by.
type Text struct {
	SQL     string
	Summary scan.Summary
	Shape   *Shape
	// Plan is nil if the shape is never rewritten.
	Plan *Plan
	// Literals holds the hashes of its literals.
	Literals []uint64

	filled   []string // the plan's rewritten forms, with this text's literals and comments
	finished atomic.Pointer[finished]
}

type finished struct {
	form    int
	reading *lease.Reading
	sql     string
}

// NewText fills in plan, which may be nil, for sql.
func NewText(sql string, scanned *scan.Shape, shape *Shape, plan *Plan) *Text {
	t := &Text{SQL: strings.Clone(sql), Summary: scanned.Summary, Shape: shape, Plan: plan}
	if plan != nil && len(plan.Rewrites) > 0 {
		t.Literals = HashLiterals(nil, sql, scanned)
		for _, result := range plan.Rewrites {
			t.filled = append(t.filled, result.Template.Fill(sql, scanned))
		}
	}
	return t
}

// Form returns what to send for a rewritten form of the text's plan.
func (t *Text) Form(form int, reading *lease.Reading) string {
	f := t.finished.Load()
	if f == nil || f.form != form || f.reading != reading {
		f = &finished{form, reading, t.Plan.Finish(form, t.filled[form-1], reading)}
		t.finished.Store(f)
	}
	return f.sql
}

// Applies reports whether the text's plan serves a call with these arguments, on this basis.
func (t *Text) Applies(basis *lease.Basis, args []driver.NamedValue) bool {
	if t.Plan == nil || t.Plan.Basis != *basis || t.Plan.retired.Load() {
		return false
	}
	return !t.Plan.OnArguments || !slices.ContainsFunc(t.Plan.Results, func(r *rewriter.Result) bool { return !r.Pins.HoldForArguments(args) })
}

func (t *Text) size() int {
	size := int(unsafe.Sizeof(*t)) + len(t.SQL) + t.Shape.size() + 8*cap(t.Literals)
	if t.Plan != nil {
		size += t.Plan.size
	}
	for _, sql := range t.filled {
		size += int(unsafe.Sizeof(sql)) + len(sql)
	}
	if len(t.filled) > 0 {
		size += finishedOverhead + len(t.filled[0])
	}
	return size
}
