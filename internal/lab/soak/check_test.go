package soak

import (
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pgflat/pgflat/internal/engine/rewriter"
	"github.com/pgflat/pgflat/internal/lab/generate"
	"github.com/pgflat/pgflat/internal/lab/rulecase"
	"github.com/pgflat/pgflat/internal/sandbox/compare"
	"github.com/pgflat/pgflat/internal/text/scan"
	"github.com/pgflat/pgflat/rewrite"
)

// verdict names a kind of fault.
type verdict string

const (
	wrong  verdict = "wrong"
	caught verdict = "caught"
)

type fault struct {
	verdict verdict
	detail  string
	call    generate.Call
	// sent is the text that stood for the call.
	sent string
}

// trial is one query under one set of rules.
type trial struct {
	query generate.Query
	rules []rewrite.Rule
	// thorough adds the checks of a second rewrite and of the template.
	thorough bool
}

type outcome struct {
	original answer
	result   *rewriter.Result
	skip     rewriter.SkipReason
	// refilled is true when the template served the variant.
	refilled bool
	// restless is true when a second rewrite found more to change.
	restless bool
	fault    *fault
}

func isValid(a answer) bool { return a.Err == nil || isDataError(a.Answer) }

func (d *database) check(t trial) (o outcome) {
	q := t.query
	if o.original = d.ask(d.t.Context(), q.Call, q.Writes); !isValid(o.original) {
		return o
	}
	var err error
	if o.result, err = d.rewrite(q.Call, o.original.parameters, t.rules); err != nil {
		o.skip, o.fault = skipped(q.Call, err)
	}
	if o.result.Changed {
		o.fault = d.compare(q, q.Call, o.original, o.result.SQL)
	}
	if o.fault == nil && o.result.Changed && t.thorough {
		o.restless, o.fault = d.checkSecondRewrite(t, o)
		if o.fault == nil {
			o.refilled, o.fault = d.checkTemplate(t, o.result)
		}
	}
	return o
}

func skipped(call generate.Call, err error) (rewriter.SkipReason, *fault) {
	skip := &rewriter.Skip{Reason: rewriter.SkipPanic, Cause: err}
	errors.As(err, &skip)
	if slices.Contains([]rewriter.SkipReason{rewriter.SkipUnfaithful, rewriter.SkipPanic, rewriter.SkipUnsettled, rewriter.SkipSyntax}, skip.Reason) {
		return skip.Reason, &fault{caught, fmt.Sprintf("%s: %v", skip.Reason, skip.Cause), call, ""}
	}
	return skip.Reason, nil
}

func (d *database) compare(q generate.Query, call generate.Call, want answer, sent string) *fault {
	got := d.ask(d.t.Context(), generate.Call{SQL: sent, Args: call.Args}, q.Writes)
	// A running UNION reports a type modifier that depends on its plan. A described one does not.
	if got.Err == nil && want.Err == nil && !slices.Equal(got.Columns, want.Columns) && slices.Equal(d.describe(sent), d.describe(call.SQL)) {
		got.Columns = want.Columns
	}
	diff := difference(q, want, got)
	if diff == "" && q.Risky && want.Err == nil {
		// On so few rows the server favours nested loops, which skip much of what other joins compute.
		if other := d.askWith(noNestedLoops, generate.Call{SQL: sent, Args: call.Args}); isDataError(other) {
			got.Answer, diff = other, fmt.Sprintf("with %s: %s", noNestedLoops, compare.DiffHeader(want.Answer, other))
		}
	}
	if d.succeededByLuck(call, want, got) {
		return nil
	}
	if diff == "" && got.Err == nil && !slices.Equal(want.parameters, got.parameters) {
		return &fault{caught, fmt.Sprintf("the parameters are %v, want %v", got.parameters, want.parameters), call, sent}
	}
	if diff == "" {
		return nil
	}
	if _, err := d.conn.Prepare(d.t.Context(), "", sent, nil); err != nil || strings.HasPrefix(diff, "the columns") {
		return &fault{caught, diff, call, sent}
	}
	return &fault{wrong, diff, call, sent}
}

// checkSecondRewrite reports whether the rules change their own result, which must keep the answer too.
// Binding it afresh can show more, such as a view that is now worth looking into.
func (d *database) checkSecondRewrite(t trial, first outcome) (changed bool, found *fault) {
	call := generate.Call{SQL: first.result.SQL, Args: t.query.Args}
	second, err := d.rewrite(call, first.original.parameters, rulecase.Unopposed(t.rules, first.result.Fired))
	if err != nil {
		_, found = skipped(call, err)
		return false, found
	}
	if second.Changed {
		found = d.compare(t.query, t.query.Call, first.original, second.SQL)
	}
	return second.Changed, found
}

// checkTemplate fills the template with the variant's values, where the pins allow it.
func (d *database) checkTemplate(t trial, result *rewriter.Result) (refilled bool, found *fault) {
	q := t.query
	var shape, variant scan.Shape
	d.must(errors.Join(shape.Scan(q.SQL), variant.Scan(q.Variant.SQL)))
	if q.SQL == q.Variant.SQL && slices.Equal(q.Args, q.Variant.Args) || !slices.Equal(shape.Key, variant.Key) ||
		!result.Pins.Hold(q.Variant.SQL, &variant, namedValues(q.Variant)) {
		return false, nil
	}
	want := d.ask(d.t.Context(), q.Variant, q.Writes)
	if !isValid(want) {
		return false, nil
	}
	filled := result.Template.Fill(q.Variant.SQL, &variant)
	if found = d.compare(q, q.Variant, want, filled); found != nil {
		found.detail += ", by the template of " + q.SQL
		return true, found
	}
	fresh, err := d.rewrite(q.Variant, want.parameters, t.rules)
	if err != nil {
		_, found = skipped(q.Variant, err)
	} else if fresh.Changed && fresh.SQL != filled {
		found = d.compare(q, q.Variant, want, fresh.SQL)
	}
	return true, found
}

// checkDriver sends the query and then its variant, which may hit the cache, the way a program does.
func (d *database) checkDriver(p *pools, q generate.Query) *fault {
	for _, call := range []generate.Call{q.Call, q.Variant} {
		want := d.askPool(p.bare, call, q.Writes)
		if want.Err != nil && !isDataError(want.Answer) {
			continue
		}
		got := d.askPool(p.flat, call, q.Writes)
		if diff := difference(q, want, got); diff != "" && !d.succeededByLuck(call, want, got) {
			return &fault{wrong, "through the driver: " + diff, call, ""}
		}
	}
	return nil
}

func (d *database) askPool(db *sql.DB, call generate.Call, writes bool) answer {
	if !writes {
		return answer{Answer: compare.Query(d.t.Context(), db, call.SQL, call.Args...)}
	}
	tx, err := db.BeginTx(d.t.Context(), nil)
	d.must(err)
	defer func() { d.must(tx.Rollback()) }()
	a := answer{Answer: compare.Query(d.t.Context(), tx, call.SQL, call.Args...)}
	if a.Err == nil {
		a.tables = compare.Query(d.t.Context(), tx, generate.Contents)
	}
	return a
}
