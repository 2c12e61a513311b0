package rulecase

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/pgflat/pgflat/internal/engine/pgcatalog"
	"github.com/pgflat/pgflat/internal/engine/rewriter"
	"github.com/pgflat/pgflat/internal/sandbox/compare"
	"github.com/pgflat/pgflat/internal/sandbox/pgserver"
	"github.com/pgflat/pgflat/internal/text/scan"
	"github.com/pgflat/pgflat/rewrite"
)

// Verdict grades a case, from best to worst.
type Verdict int

// The verdicts.
const (
	Passed     Verdict = iota
	Outdated           // only the expected text differs, which updating mends
	Unexpected         // the rule did not fire, decline or stay away as the case says
	Broken             // a rule panicked, never came to rest, or built what cannot be printed
	Wrong              // the rewritten statement answers differently, or the server refuses it
)

// Outcome is what came of a case.
type Outcome struct {
	Verdict Verdict
	// Problem is empty when the case passed.
	Problem string
	Got     Expectation
}

// Runner runs cases one at a time.
type Runner struct {
	database
	rules []rewrite.Rule
	icu   bool
}

// NewRunner takes a pgx connection to a database that was made by the setup file.
func NewRunner(ctx context.Context, conn *sql.Conn, rules []rewrite.Rule) (*Runner, error) {
	r := &Runner{database: database{conn, map[string]*pgcatalog.Facts{}}, rules: rules}
	_, err := conn.ExecContext(ctx, session)
	return r, errors.Join(err, conn.QueryRowContext(ctx, pgserver.AskICU).Scan(&r.icu))
}

// Runnable returns the cases of a file that have a meaning on the server.
func (r *Runner) Runnable(file *File) []*Case {
	return slices.DeleteFunc(slices.Clone(file.Cases), func(c *Case) bool { return c.Has("icu") && !r.icu })
}

// Run rewrites a case, and executes both statements. An error means that the case could not be judged.
func (r *Runner) Run(ctx context.Context, c *Case) (Outcome, error) {
	rules, err := r.rulesFor(c)
	if err != nil {
		return Outcome{}, err
	}
	want, err := r.execute(ctx, c.SQL, c.Args)
	if err = errors.Join(err, checkOriginal(c, want.answer)); err != nil {
		return Outcome{}, err
	}
	result, err := r.rewrite(ctx, c, c.SQL, rules)
	skip := &rewriter.Skip{}
	if err != nil && !errors.As(err, &skip) {
		return Outcome{}, err
	}
	got := observe(c, result)
	if slices.Contains([]rewriter.SkipReason{rewriter.SkipPanic, rewriter.SkipUnfaithful, rewriter.SkipUnsettled}, skip.Reason) {
		return Outcome{Broken, fmt.Sprintf("%s: %v", skip.Reason, skip.Cause), got}, nil
	}
	if result.Changed {
		effect, err := r.execute(ctx, result.SQL, c.Args)
		if diff := effect.diff(want, compare.Order(c.Ordered)); err != nil || diff != "" {
			return Outcome{Wrong, diff + ", from\n" + result.SQL, got}, err
		}
	}
	if problem := r.checkKind(c, result, skip.Reason, got); problem != "" {
		return Outcome{Unexpected, fmt.Sprintf("%s\nfired: %v\ndeclined: %v\n%s", problem, result.Fired, result.Declined, result.SQL), got}, nil
	}
	if got != c.Want {
		return Outcome{Outdated, fmt.Sprintf("got\n%+v\nwant\n%+v", got, c.Want), got}, nil
	}
	return Outcome{Got: got}, nil
}

// CheckSettled makes sure that the order of the rules does not count, and that their result is left as it is.
func (r *Runner) CheckSettled(ctx context.Context, c *Case, got Expectation) error {
	rules, err := r.rulesFor(c)
	if err != nil || c.Has("skipped") {
		return err
	}
	rand.Shuffle(len(rules), func(i, j int) { rules[i], rules[j] = rules[j], rules[i] })
	first, err := r.rewrite(ctx, c, c.SQL, rules)
	switch {
	case err != nil:
		return err
	case observe(c, first) != got:
		return fmt.Errorf("with the rules in another order, got\n%+v", observe(c, first))
	case !first.Changed:
		return nil
	}
	if strings.Contains(first.SQL, " AS MATERIALIZED ") || strings.Contains(first.SQL, " OFFSET 0)") { // such a statement is left alone
		return nil
	}
	second, err := r.rewrite(ctx, c, first.SQL, Unopposed(rules, first.Fired))
	if err == nil && second.Changed {
		err = fmt.Errorf("%v turn the result\n%s\ninto\n%s", second.Fired, first.SQL, second.SQL)
	}
	return err
}

// Unopposed returns the rules that may follow those that fired: all but their opposites.
func Unopposed(rules []rewrite.Rule, fired []string) []rewrite.Rule {
	return slices.DeleteFunc(slices.Clone(rules), func(rule rewrite.Rule) bool {
		return slices.ContainsFunc(rules, func(other rewrite.Rule) bool {
			return slices.Contains(fired, other.Name) && (slices.Contains(rule.Opposes, other.Name) || slices.Contains(other.Opposes, rule.Name))
		})
	})
}

func (r *Runner) isRule(name string) bool {
	return slices.ContainsFunc(r.rules, func(rule rewrite.Rule) bool { return rule.Name == name })
}

func (r *Runner) rulesFor(c *Case) ([]rewrite.Rule, error) {
	off, only := c.list("off"), c.list("only")
	for _, name := range slices.Concat(off, only) {
		if !r.isRule(name) {
			return nil, fmt.Errorf("there is no rule %q", name)
		}
	}
	return slices.DeleteFunc(slices.Clone(r.rules), func(rule rewrite.Rule) bool {
		// A rule that needs a trial offers one more form, so it stays out of the cases of the others.
		return slices.Contains(off, rule.Name) || (c.Has("only") || rule.NeedsTrial) && rule.Name != c.Subject && !slices.Contains(only, rule.Name)
	}), nil
}

// rewrite returns a Result with any error.
func (r *Runner) rewrite(ctx context.Context, c *Case, text string, rules []rewrite.Rule) (*rewriter.Result, error) {
	statement, err := rewriter.Parse(text)
	if err != nil {
		return &rewriter.Result{}, err
	}
	in := rewriter.Input{Rules: rules}
	if !c.Has("offline") {
		for i, value := range c.Args {
			in.Args = append(in.Args, driver.NamedValue{Ordinal: i + 1, Value: value})
		}
		in.ParamTypes = func() ([]pgcatalog.Type, error) { return r.parameterTypes(ctx, text) }
		if in.Facts, err = r.readFacts(ctx, statement.Names()); err != nil {
			return &rewriter.Result{}, err
		}
	}
	return statement.Rewrite(in)
}

// checkOriginal refuses a case whose statement would agree with nearly any rewrite.
func checkOriginal(c *Case, answer compare.Answer) error {
	state, _ := c.Note("fails")
	switch {
	case answer.SQLState() != state || answer.Err != nil && state == "":
		return fmt.Errorf("the original's error is %q, want SQLSTATE %q", fmt.Sprint(answer.Err), state)
	case c.Fires() && answer.Err == nil && len(answer.Rows) == 0 && answer.Affected == 0 && !c.Has("empty"):
		return errors.New("the original returns no rows")
	}
	return nil
}

// observe takes the refusal whose reason holds the expected text, so a new case need give only a part of it.
func observe(c *Case, result *rewriter.Result) Expectation {
	got := Expectation{SQL: OneLine(result.SQL), Fired: strings.Join(result.Fired, ", ")}
	for _, decline := range slices.Backward(result.Declined) {
		if c.Has("declines") && decline.Rule == c.Subject && strings.Contains(decline.Reason, c.Want.Reason) {
			got.Reason, got.Advice = decline.Reason, decline.Advice
		}
	}
	return got
}

func (r *Runner) checkKind(c *Case, result *rewriter.Result, skipped rewriter.SkipReason, got Expectation) (problem string) {
	fired := slices.Contains(result.Fired, c.Subject) || !r.isRule(c.Subject) && result.Changed
	declined := slices.ContainsFunc(result.Declined, func(d rewrite.Decline) bool { return d.Rule == c.Subject })
	switch reason, _ := c.Note("skipped"); {
	case string(skipped) != reason:
		return fmt.Sprintf("skipped as %q, want %q", skipped, reason)
	case c.Has("declines") && got.Reason == "":
		return fmt.Sprintf("%s did not decline with %q", c.Subject, c.Want.Reason)
	case c.Has("stays") && (fired || declined):
		return c.Subject + " matched"
	case c.Fires() && !fired:
		return c.Subject + " did not fire"
	case c.Fires() && !r.isTriggered(c, result.Fired):
		return "none of the rules that fired has a trigger in the statement, so the driver would not parse it"
	}
	return ""
}

func (r *Runner) isTriggered(c *Case, fired []string) bool {
	features, always := rewriter.Triggers(slices.DeleteFunc(slices.Clone(r.rules), func(rule rewrite.Rule) bool { return !slices.Contains(fired, rule.Name) }))
	return always || scan.Survey(c.SQL).Features&features != 0
}
