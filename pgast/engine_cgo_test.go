//go:build cgo

package pgast

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/pgflat/pgflat/internal/text/scan"
	"github.com/pgflat/pgflat/pgast/internal/goparser"
)

const withCgo = true

func TestBothEncodingsGiveTheSameTree(t *testing.T) {
	for _, sql := range append(samples(t),
		"SELECT 0, -0, -7, - 7, -(7), -(-7), -/**/7, -0x7, -1_0, 0x0, -000000000000000007, -2147483647",
		"SELECT a::int[], a::int ARRAY", "SELECT a::int[], a::int[0]", "SELECT a::int[/**/0]", "SELECT a::numeric(3, -1)",
		`SELECT E'\b\f\n\r\t\001\177"\\<é>😀', "a""b", '', false`,
	) {
		sameTreeEitherWay(t, sql)
	}
}

func sameTreeEitherWay(t *testing.T, sql string) {
	t.Helper()
	quick, quickErr := parse(sql, scan.MaxDepth)
	slow, slowErr := parseSlowly(sql, scan.MaxDepth)
	if quickErr != nil || slowErr != nil || !proto.Equal(quick, slow) {
		t.Errorf("%s\nfrom JSON %v (%v)\nfrom protobuf %v (%v)", sql, quick, quickErr, slow, slowErr)
	}
}

func TestTheParserWithoutCgoGivesTheSameTreeAndPlaces(t *testing.T) {
	for _, sql := range append(samples(t),
		`SELECT E'\b\f\n\r\t\001\x41\u00e9\q', U&'d\0061t', U&"d!0061t" UESCAPE '!', $a$ $$ $a$, N'a', X'1f', 'a'`+"\n'b'",
		"SELECT 1_000, 0x1F, 0o17, 0b11, 2147483648, -2147483648, 1.e3, .5, a<-1, a!=-1, a@-1, a*/* /* */ */b, É, "+strings.Repeat("é", 40),
		"SELECT a::json, a::pg_catalog.json, json '1', ARRAY[[1]], a IN (1) FROM t, f() AS (a json)",
		"WITH d AS (DELETE FROM t RETURNING *), u AS (UPDATE t SET (a, b) = (1, 2) RETURNING a) INSERT INTO t TABLE d RETURNING 1",
		"MERGE INTO t USING u ON a WHEN MATCHED THEN DELETE WHEN NOT MATCHED THEN DO NOTHING",
	) {
		tree, err := goparser.Parse(sql)
		if err != nil || !proto.Equal(tree.Stmts[0].Stmt, mustParse(t, sql)) {
			t.Errorf("%s: got %v, %v", sql, tree, err)
		}
	}
}

// The parser without cgo has hand-written rules of precedence, and a slip in them would change an answer.
func TestBothParsersGroupOperatorsAlike(t *testing.T) {
	operand, compared := regexp.MustCompile(`\bx\b`), 0
	hosts := slices.DeleteFunc(slices.Clone(expressions), func(e string) bool { return !operand.MatchString(e) })
	for _, host := range hosts {
		for _, guest := range expressions {
			if sameTreeInBothParsers(t, "SELECT "+operand.ReplaceAllLiteralString(host, guest)) {
				compared++
			}
		}
	}
	if all := len(hosts) * len(expressions); compared < all*9/10 {
		t.Errorf("only %d of %d statements were compared", compared, all)
	}
}

// sameTreeInBothParsers reports whether sql is a query that both accept. One that is refused is sent as written.
func sameTreeInBothParsers(t *testing.T, sql string) bool {
	t.Helper()
	want, err := Parse(sql)
	if err != nil {
		return false
	}
	got, err := goparser.Parse(sql)
	if _, notQuery := checkTree(want); err != nil || notQuery != nil {
		return false
	}
	if len(got.Stmts) != 1 || !Equal(got.Stmts[0].Stmt, want) {
		t.Errorf("%s\nwith cgo %v\nwithout %v", sql, want, got)
	}
	return true
}
