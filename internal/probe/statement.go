package probe

import (
	"context"
	"database/sql/driver"
	"encoding/json"
	"errors"
	"slices"
	"strings"
)

const explain = "EXPLAIN (FORMAT JSON) "

// Description is what a statement takes and returns.
type Description struct {
	Parameters []uint32
	Columns    []Column
}

// Column is a result column. Type is only good for comparing with another from the same connection.
type Column struct{ Name, Type string }

// Equal reports whether a program could tell the two statements apart before reading a row.
func (d Description) Equal(other Description) bool {
	return slices.Equal(d.Parameters, other.Parameters) && slices.Equal(d.Columns, other.Columns)
}

// Describe has the server analyse sql without running it.
func (c *Conn) Describe(ctx context.Context, sql string, args []driver.NamedValue) (d Description, err error) {
	err = c.step(ctx, func() error {
		if c.pgx != nil {
			d, err = c.nativeDescribe(ctx, sql)
		} else {
			d, err = c.portableDescribe(ctx, sql, orNulls(args))
		}
		return err
	})
	return d, err
}

// Cost returns the planner's total cost of sql, whose parameters have these
// types. Without reusable arguments for them, it is the cost of the generic plan.
func (c *Conn) Cost(ctx context.Context, sql string, parameters []uint32, args []driver.NamedValue) (float64, error) {
	var plan string
	err := c.step(ctx, func() (err error) {
		switch {
		case len(parameters) > 0 && (len(args) == 0 || !Reusable(args)):
			plan, err = c.genericPlan(ctx, sql, len(parameters))
		case c.pgx != nil:
			plan, err = c.nativePlan(ctx, sql, parameters, args)
		default:
			plan, err = c.portableText(ctx, explain+sql, args)
		}
		return err
	})
	if err != nil {
		return 0, err
	}
	return totalCost(plan)
}

func (c *Conn) genericPlan(ctx context.Context, sql string, parameters int) (string, error) {
	if err := c.shield(ctx, "READ COMMITTED", ""); err != nil {
		return "", err
	}
	if err := c.exec(ctx, "SET LOCAL plan_cache_mode = force_generic_plan"); err != nil {
		return "", err
	}
	return c.askOfPrepared(ctx, sql, explain+"EXECUTE "+preparedName+"(NULL"+strings.Repeat(", NULL", parameters-1)+")")
}

// totalCost adds up the plans, of which a rule on a table may make several.
func totalCost(explained string) (float64, error) {
	var plans []struct {
		Plan struct {
			Cost float64 `json:"Total Cost"`
		}
	}
	if err := json.Unmarshal([]byte(explained), &plans); err != nil {
		return 0, errors.Join(errors.ErrUnsupported, err)
	}
	var total float64
	for _, plan := range plans {
		total += plan.Plan.Cost
	}
	return total, nil
}
