package soak

import (
	"fmt"
	"strings"
	"testing"

	"github.com/pgflat/pgflat/internal/engine/pgcatalog"
	"github.com/pgflat/pgflat/internal/engine/rewriter"
	"github.com/pgflat/pgflat/internal/lab/generate"
	"github.com/pgflat/pgflat/internal/sandbox/compare"
)

// pagingPlans bring about the sorts that larger tables get by themselves, and that break ties alike on every page.
var pagingPlans = []plan{usualPlan, usualPlan, noHashing, noHashing + " " + onlyLoops}

type pageRewriter func(call generate.Call, parameters []uint32) (*rewriter.Result, error)

func (d *database) byAllRules(call generate.Call, parameters []uint32) (*rewriter.Result, error) {
	return d.rewrite(call, parameters, allRules)
}

// checkPaging asks that pages which show each row once still do so, whichever of them are rewritten.
// That is so only if each page keeps its rows.
func (d *database) checkPaging(paging generate.Paging, p plan, change pageRewriter, n *tally) *fault {
	defer d.begin(p)()
	n.pagings++
	pages, fit := d.turnPages(paging.Pages, paging.Whole)
	if !fit {
		return nil
	}
	n.stablePagings++
	rewritten := false
	defer func() { count(&n.rewrittenPagings, rewritten) }()
	for i, call := range paging.Pages {
		result, err := change(call, pages[i].parameters)
		if err != nil {
			_, found := skipped(call, err)
			return found
		}
		if !result.Changed {
			continue
		}
		rewritten = true
		got := d.send(d.t.Context(), generate.Call{SQL: result.SQL, Args: call.Args})
		if diff := compare.Diff(pages[i].Answer, got.Answer, compare.AnyOrder); diff != "" {
			if d.fittedByLuck(paging) {
				d.lucky++
				return nil
			}
			return &fault{wrong, fmt.Sprintf("the pages fitted together under the settings %q, but after %v: %s", p, result.Fired, diff), call, result.SQL}
		}
	}
	return nil
}

// fittedByLuck reports whether the pages owe their fit to something else than the statement. A sort for the first rows
// may happen to pick the same ties as a full one. An index or a sort beneath a join comes and goes with ANALYZE.
func (d *database) fittedByLuck(paging generate.Paging) bool {
	if _, fit := d.turnPages(paging.Finer, paging.Whole); !fit {
		return true
	}
	d.must(d.conn.Exec(d.t.Context(), sortsLast.statements()).Close())
	_, fit := d.turnPages(paging.Finer, paging.Whole)
	return !fit
}

// turnPages reads the pages as written, and reports whether they show each row once.
func (d *database) turnPages(calls []generate.Call, whole generate.Call) (pages []answer, fit bool) {
	var shown compare.Answer
	for _, call := range calls {
		page := d.send(d.t.Context(), call)
		d.must(page.Err)
		pages, shown.Rows = append(pages, page), append(shown.Rows, page.Rows...)
	}
	all := d.send(d.t.Context(), whole)
	d.must(all.Err)
	return pages, compare.Diff(compare.Answer{Rows: all.Rows}, shown, compare.AnyOrder) == ""
}

func TestPagesThatLoseRowsAreFound(t *testing.T) {
	d := open(t, generate.Schemas(hasICU(t)).Example(1), pgcatalog.Names{})
	defer d.close()
	// The rows are distinct already, so only the ties can tell. The engine would keep their order for a rule.
	dropDistinct := func(call generate.Call, _ []uint32) (*rewriter.Result, error) {
		sql := strings.Replace(call.SQL, "DISTINCT ", "", 1)
		return &rewriter.Result{SQL: sql, Changed: sql != call.SQL}, nil
	}
	n := newTally()
	for seed := 1; seed <= 100; seed++ {
		if found := d.checkPaging(d.schema.Pagings().Example(seed), noHashing, dropDistinct, n); found != nil && found.verdict == wrong {
			return
		}
	}
	t.Errorf("no page lost a row with its DISTINCT, of %d queries whose pages fitted together", n.stablePagings)
}
