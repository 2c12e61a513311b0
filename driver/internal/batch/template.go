package batch

import (
	"cmp"
	"database/sql/driver"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"unicode/utf8"

	"github.com/jackc/pgx/v5/pgtype"
	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/internal/text/scan"
	"github.com/pgflat/pgflat/pgast"
)

// maxRows bounds the rows of one batch.
const maxRows = 50_000

// template is a lookup whose keys are all bind parameters.
type template struct {
	sql        string
	parameters int
	// keys is empty if the statement cannot be batched on them.
	keys []key
	// body is sql with each key read from the batch's row of keys.
	body     string
	verified atomic.Bool
}

type key struct {
	position  int // among the call's values
	parameter int // from 1
	uses      int
	// oid is the type of a number that was written out. The server tells that of any other key.
	oid uint32
}

type templateKey struct {
	sql string
	// literals spells the position and the kind of each key that was a literal.
	literals  string
	keys      positions
	arguments int
}

// templateOf returns nil if the statement cannot be batched on these keys.
func (p *Pool) templateOf(s *statement, arguments int, at positions) *template {
	var keys []key
	var sql, literals []byte
	for i := range arguments {
		if at.has(i) {
			keys = append(keys, key{position: i, parameter: i + 1})
		}
	}
	parameters, copied := arguments, 0
	for i, literal := range s.literals {
		if at.has(arguments + i) {
			parameters++
			oid := map[scan.LiteralKind]uint32{scan.Int32: pgtype.Int4OID, scan.Int64: pgtype.Int8OID}[literal.Kind]
			keys = append(keys, key{position: arguments + i, parameter: parameters, oid: oid})
			sql, copied = fmt.Appendf(sql, "%s $%d ", s.sql[copied:literal.Start], parameters), literal.End
			literals = append(literals, byte(literal.Kind))
		}
	}
	k := templateKey{scan.Body(string(sql) + s.sql[copied:]), string(literals), at, arguments}
	t := p.templates.Find(k)
	if t == nil {
		t = &template{sql: k.sql, parameters: parameters}
		if err := t.build(keys); errors.Is(err, pgast.ErrNotReady) {
			return nil
		}
		t = p.templates.Claim(k, t)
	}
	if len(t.keys) == 0 {
		return nil
	}
	return t
}

// unbatchable finds our own names, the one stable function that differs from statement to statement,
// the settings that confine a batch, and a backslash, whose meaning depends on a setting.
var unbatchable = regexp.MustCompile(`(?i)pgflat_|statement_timestamp|pg_settings|'(transaction_read_only|statement_timeout|lock_timeout|jit)'|\\`)

// build leaves t without keys unless each of their uses is compared with a column. Only there does a
// column of the batch mean just what the parameter did, and give no output its name.
func (t *template) build(keys []key) error {
	tree, err := pgast.Parse(t.sql)
	if err != nil || tree.GetSelectStmt() == nil || unbatchable.MatchString(t.sql) {
		return err
	}
	compared := map[*pg.ParamRef]bool{}
	var uses []*pg.ParamRef
	pgast.Walk(tree, func(n *pg.Node) bool {
		for _, c := range pgast.Equalities(n) {
			columns, values := pgast.Fields(c.Left), pgast.Fields(c.Right)
			for i := range min(len(columns), len(values)) {
				if pgast.Contains(columns[i], func(part *pg.Node) bool { return part.GetColumnRef() != nil }) {
					compared[uncast(values[i]).GetParamRef()] = true
				}
			}
		}
		if use := n.GetParamRef(); use != nil {
			uses = append(uses, use)
		}
		return true
	})
	slices.SortFunc(uses, func(a, b *pg.ParamRef) int { return cmp.Compare(a.Location, b.Location) })
	var body strings.Builder
	copied := 0
	for _, use := range uses {
		i := slices.IndexFunc(keys, func(k key) bool { return k.parameter == int(use.Number) })
		if i < 0 {
			continue
		}
		start, token := int(use.Location), "$"+strconv.Itoa(int(use.Number))
		if !compared[use] || start < copied || !strings.HasPrefix(t.sql[start:], token) {
			return nil
		}
		keys[i].uses++
		fmt.Fprintf(&body, "%s pgflat_keys.pgflat_%d", t.sql[copied:start], i+1)
		copied = start + len(token)
	}
	if !slices.ContainsFunc(keys, func(k key) bool { return k.uses == 0 }) {
		t.keys, t.body = keys, body.String()+t.sql[copied:]
	}
	return nil
}

func uncast(n *pg.Node) *pg.Node {
	for n.GetTypeCast() != nil {
		n = n.GetTypeCast().GetArg()
	}
	return n
}

// keyType is a type that a key may have.
type keyType struct {
	name    string
	largest int64 // if it holds numbers
}

var (
	keyTypes = map[uint32]keyType{
		pgtype.Int2OID: {"int2", math.MaxInt16}, pgtype.Int4OID: {"int4", math.MaxInt32}, pgtype.Int8OID: {"int8", math.MaxInt64},
		pgtype.TextOID: {name: "text"}, pgtype.VarcharOID: {name: "varchar"}, pgtype.BPCharOID: {name: "bpchar"}, pgtype.UUIDOID: {name: "uuid"},
	}
	uuidText = regexp.MustCompile(`^[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}$`)
)

// takes reports whether the server is sure to accept v.
func (t keyType) takes(v value) bool {
	switch {
	case t.largest > 0:
		n, err := strconv.ParseInt(v.String(), 10, 64)
		return err == nil && -t.largest <= n && n <= t.largest
	case t.name == "uuid":
		return uuidText.MatchString(v.s)
	}
	return v.kind == text && utf8.ValidString(v.s) && !strings.Contains(v.s, "\x00")
}

// prints reports whether the type spells v as the program did.
func (t keyType) prints(v value) bool {
	if t.largest > 0 {
		n, err := strconv.ParseInt(v.String(), 10, 64)
		return err == nil && strconv.FormatInt(n, 10) == v.String()
	}
	return v.s == strings.ToLower(v.s)
}

// types returns nil unless each key has a type that can be batched. parameters holds those that the server inferred.
func (t *template) types(parameters []uint32) (types []keyType) {
	if len(parameters) != t.parameters {
		return nil
	}
	for _, k := range t.keys {
		typ, known := keyTypes[cmp.Or(k.oid, parameters[k.parameter-1])]
		// A driver that writes values into the text lets each use have a type of its own, and strings compare by their type.
		if !known || k.uses > 1 && typ.largest == 0 && typ.name != "uuid" {
			return nil
		}
		types = append(types, typ)
	}
	return types
}

func (t *template) takes(types []keyType, call []value) bool {
	for i, k := range t.keys {
		// Where values are written into the text, a second use may read the key as a string.
		if v := call[k.position]; !types[i].takes(v) || k.uses > 1 && !types[i].prints(v) {
			return false
		}
	}
	return true
}

var escapeElement = strings.NewReplacer(`\`, `\\`, `"`, `\"`)

// query returns the statement that runs the lookup once for each call. Its last column numbers the calls from 1.
// OFFSET 0 keeps the planner from merging the lookup into a join, so that it is planned, ordered and limited as by itself.
//
//	SELECT rows.*, keys.call FROM unnest($1::int4[]) WITH ORDINALITY keys(k, call),
//	  LATERAL (SELECT * FROM (... WHERE customer_id = keys.k ...) lookup OFFSET 0) rows
func (t *template) query(types []keyType, args []driver.NamedValue, calls [][]value) Query {
	q := Query{Args: make([]driver.NamedValue, t.parameters)}
	copy(q.Args, args)
	var arrays, names []string
	for i, k := range t.keys {
		elements := make([]string, len(calls))
		for j, call := range calls {
			elements[j] = escapeElement.Replace(call[k.position].String())
		}
		q.Args[k.parameter-1] = driver.NamedValue{Ordinal: k.parameter, Value: `{"` + strings.Join(elements, `","`) + `"}`}
		arrays = append(arrays, fmt.Sprintf("pg_catalog.unnest($%d::pg_catalog.%s[])", k.parameter, types[i].name))
		names = append(names, "pgflat_"+strconv.Itoa(i+1))
	}
	q.SQL = fmt.Sprintf("SELECT pgflat_rows.*, pgflat_keys.pgflat_call FROM ROWS FROM (%s) WITH ORDINALITY pgflat_keys(%s, pgflat_call), "+
		"LATERAL (SELECT * FROM (%s) pgflat_lookup OFFSET 0) pgflat_rows LIMIT %d", strings.Join(arrays, ", "), strings.Join(names, ", "), t.body, maxRows+1)
	return q
}
