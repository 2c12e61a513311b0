package sidequery

import (
	"strings"

	"github.com/pgflat/pgflat/internal/text/scan"
)

// Purity asks whether a query writes nothing, locks nothing and calls nothing volatile, also within its views and policies.
//
// The planner folds a common table expression into its one reader on just those terms, and else shows it in the plan.
type Purity struct {
	SQL        string
	Parameters int
	Answer     bool
}

// The false condition spares the planning of a query that is folded in.
func (p *Purity) wrapped() string {
	return "WITH pgflat_impure AS (" + scan.Body(p.SQL) + ") SELECT FROM pgflat_impure WHERE false"
}

func (p *Purity) read(plan string) error {
	p.Answer = !strings.Contains(plan, "pgflat_impure")
	return nil
}

func (p *Purity) native(*Conn) ([]request, error) { //nolint:unparam // a Question may fail
	name := probeName()
	explained := run(explain+execute(name, p.Parameters), p.read)
	explained.leaves = name
	return []request{run("PREPARE "+name+" AS "+p.wrapped(), nil), run(analyseAgain, nil), explained, run("DEALLOCATE "+name, nil)}, nil
}

func (p *Purity) portable(*Conn) ([]statement, error) { //nolint:unparam // a Question may fail
	name := probeName()
	return []statement{
		{sql: "PREPARE " + name + " AS " + p.wrapped()},
		{analyseAgain, textInto(new(string))},
		{explain + execute(name, p.Parameters), withText(p.read)},
		{sql: "DEALLOCATE " + name},
	}, nil
}
