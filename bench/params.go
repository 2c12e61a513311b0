package main

import (
	"context"
	"errors"
	"slices"
	"strconv"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgtype"
	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/internal/text/script"
	"github.com/pgflat/pgflat/pgast"
)

func parameterizePair(ctx context.Context, dsn string, pair script.Pair) (_ script.Pair, err error) {
	conn, err := pgconn.Connect(ctx, dsn)
	if err != nil {
		return pair, err
	}
	defer func() { err = errors.Join(err, conn.Close(ctx)) }()
	if pair.Original, err = parameterize(ctx, conn, pair.Original); err != nil || pair.Reference == nil {
		return pair, err
	}
	reference, err := parameterize(ctx, conn, *pair.Reference)
	pair.Reference = &reference
	return pair, err
}

// parameterize turns into a bind parameter each literal for which the server accepts one of a fitting
// type, with the same result columns. That leaves ordinals, type modifiers and literals of no known type.
func parameterize(ctx context.Context, conn *pgconn.PgConn, s script.Statement) (script.Statement, error) {
	original, err := conn.Prepare(ctx, "", s.SQL, nil)
	if err != nil {
		return s, err
	}
	tree, err := pgast.Parse(s.SQL)
	if err != nil {
		return s, err
	}
	pgast.Walk(tree, func(n *pg.Node) bool {
		// The string of INTERVAL '3' MONTH means something else without its modifier.
		if cast := n.GetTypeCast(); cast.GetArg().GetAConst() != nil && cast.GetTypeName().GetTypmods() != nil {
			return false
		}
		value, fits := literalValue(n.GetAConst())
		if value == nil {
			return true
		}
		literal := pgast.Take(n)
		pgast.Replace(n, pg.MakeParamRefNode(int32(len(s.Args)+1), -1))
		if text, _, err := pgast.Print(tree); err == nil {
			described, err := conn.Prepare(ctx, "", text, nil)
			if err == nil && fits(described.ParamOIDs[len(s.Args)]) && slices.Equal(described.Fields, original.Fields) {
				s.SQL, s.Args = text, append(slices.Clip(s.Args), value)
				return false
			}
		}
		pgast.Replace(n, literal)
		return false
	})
	return s, ctx.Err()
}

// literalValue returns the argument that stands for a literal, or nil, and a test of the types that it may take.
func literalValue(c *pg.A_Const) (value any, fits func(oid uint32) bool) {
	isFraction := func(oid uint32) bool {
		return oid == pgtype.NumericOID || oid == pgtype.Float4OID || oid == pgtype.Float8OID
	}
	isNumber := func(oid uint32) bool {
		return isFraction(oid) || oid == pgtype.Int2OID || oid == pgtype.Int4OID || oid == pgtype.Int8OID
	}
	switch {
	case c.GetIval() != nil:
		return int64(c.GetIval().Ival), isNumber
	case c.GetFval() != nil:
		if whole, err := strconv.ParseInt(c.GetFval().Fval, 10, 64); err == nil {
			return whole, func(oid uint32) bool { return isFraction(oid) || oid == pgtype.Int8OID }
		}
		return c.GetFval().Fval, isFraction // as text, which loses no digit
	case c.GetSval() != nil:
		return c.GetSval().Sval, func(uint32) bool { return true }
	}
	return nil, nil
}
