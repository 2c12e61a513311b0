package router

import (
	"context"
	"database/sql/driver"
	"slices"

	"github.com/jackc/pgx/v5"
)

// arguments is a call's arguments, in the two parts that pgx reads them as.
type arguments struct {
	options  []driver.NamedValue
	values   []driver.NamedValue
	rewriter pgx.QueryRewriter
}

func splitArguments(args []driver.NamedValue) (a arguments) {
	for i := range args {
		switch option := args[i].Value.(type) {
		case string, int64, int: // the usual case, at less cost than the interface below
			a.options, a.values = args[:i], args[i:]
			return a
		case pgx.QueryExecMode, pgx.QueryResultFormats, pgx.QueryResultFormatsByOID:
		case pgx.QueryRewriter:
			a.rewriter = option
		default:
			a.options, a.values = args[:i], args[i:]
			return a
		}
	}
	a.options = args
	return a
}

// inlines reports whether pgx may write the values into the text, where each use takes a type of its own.
func (a *arguments) inlines(usual pgx.QueryExecMode) bool {
	return usual == pgx.QueryExecModeSimpleProtocol ||
		slices.ContainsFunc(a.options, func(option driver.NamedValue) bool { return option.Value == pgx.QueryExecModeSimpleProtocol })
}

// expand does what the driver would do to the call's text, or notes the reason why not. Named arguments
// need that, since @name also parses as an operator. Any other rewriter may do anything, and is not run twice.
func (a *arguments) expand(ctx context.Context, c *call) (expanded string, ok bool) {
	switch c.reason = reasonRewriter; a.rewriter.(type) {
	case nil:
		expanded, ok = paste(c.sql, a.values)
		c.reason, a.values = reasonPasted, nil
		return expanded, ok
	case pgx.NamedArgs, pgx.StrictNamedArgs:
	default:
		return "", false
	}
	expanded, values, err := a.rewriter.RewriteQuery(ctx, nil, c.sql, nil)
	a.options = slices.DeleteFunc(slices.Clone(a.options), func(option driver.NamedValue) bool {
		_, rewrites := option.Value.(pgx.QueryRewriter)
		return rewrites
	})
	a.values = make([]driver.NamedValue, len(values))
	for i, value := range values {
		a.values[i] = driver.NamedValue{Ordinal: i + 1, Value: value}
	}
	return expanded, err == nil
}
