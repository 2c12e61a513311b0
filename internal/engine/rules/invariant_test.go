package rules_test

import (
	"strings"
	"testing"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/internal/engine/rules"
	"github.com/pgflat/pgflat/internal/lab/pgtest"
	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// pushDown copies the filter of a query into its grouped subquery, as a user's rule might. place builds the new WHERE.
func pushDown(place func(where, filter *pg.Node) *pg.Node) rewrite.Rule {
	return rewrite.Rule{Name: "push-down", Apply: rewrite.PerSource(func(s *scope.Source) rewrite.Outcome {
		q := s.Owner
		if s.Sub == nil || !s.Sub.IsGrouped() || len(q.Top().Conditions) == 0 {
			return rewrite.NoMatch
		}
		for _, ref := range s.References() {
			if ref.Clause == scope.InWhere {
				q.Substitute(ref, s.Sub.Output(ref.Name))
			}
		}
		s.Sub.Select.WhereClause, q.Select.WhereClause = place(s.Sub.Select.WhereClause, q.Select.WhereClause), nil
		return rewrite.Applied
	})}
}

func TestTheEngineChecksAUsersRule(t *testing.T) {
	conn := connect(t, pgtest.Database(t, `CREATE TABLE t (id int PRIMARY KEY, kind text, v text);
		INSERT INTO t VALUES (1, 'n', '5'), (2, 's', 'five')`))
	const grouped = `(SELECT v FROM t WHERE lower(upper(lower(kind))) = 'n' GROUP BY v) g`
	first := pushDown(func(where, filter *pg.Node) *pg.Node { return pgast.And(filter, where) })
	guarded := pushDown(pgast.When)
	for _, c := range []struct {
		name string
		rule rewrite.Rule
		sql  string
		kept bool
	}{
		{"nothing can fail", first, `SELECT v FROM ` + grouped + ` WHERE v > '0'`, true},
		{"ahead of its guard", first, `SELECT v FROM ` + grouped + ` WHERE (SELECT v::int) > 0`, false},
		{"behind a CASE", guarded, `SELECT v FROM ` + grouped + ` WHERE (SELECT v::int) > 0`, true},
		{"in a long statement", first, `SELECT v FROM ` + grouped + ` WHERE (SELECT v::int) > 0 --` + strings.Repeat("-", 9000), false},
	} {
		t.Run(c.name, func(t *testing.T) {
			// The DISTINCT shows that other rules go on.
			sql := `SELECT DISTINCT id::text FROM t UNION ALL SELECT DISTINCT 'x' FROM t WHERE id = 1 UNION ALL ` + c.sql
			result := rewriteOn(t, conn, sql, append(named("redundant-distinct"), c.rule))
			if fired := strings.Join(result.Fired, " "); !strings.Contains(fired, "redundant-distinct") || strings.Contains(fired, "push-down") != c.kept {
				t.Fatalf("fired %v, declined %v", result.Fired, result.Declined)
			}
			if _, err := conn.Exec(t.Context(), result.SQL); err != nil {
				t.Errorf("%s: %v", result.SQL, err)
			}
			declined := false
			for _, d := range result.Declined {
				declined = declined || d.Rule == "push-down" && strings.Contains(d.Reason, "can fail")
			}
			if declined == c.kept {
				t.Errorf("declined %v", result.Declined)
			}
		})
	}
}

// The engine may check several steps as one, which can so take an expression two levels up.
func TestASubqueryDoesNotHideTheNullsOfItsOuterJoin(t *testing.T) {
	conn := connect(t, pgtest.Database(t, `CREATE TABLE t (id int PRIMARY KEY, v int NOT NULL); INSERT INTO t VALUES (1, 2), (2, 3)`))
	hoist := rewrite.Rule{Name: "hoist", Apply: func(q *scope.Query) rewrite.Outcome {
		if q.Parent != nil || !scope.IsColumn(q.Outputs()[0]) {
			return rewrite.NoMatch
		}
		page := q.Sources()[0]
		share := page.Sub.Sources()[1].Sub.Output("share")
		pgast.Replace(q.Outputs()[0], q.Copy(share))
		pgast.Replace(share, pgast.Int(0))
		pgast.Walk(q.Outputs()[0], func(n *pg.Node) bool {
			if scope.IsColumn(n) {
				pgast.Replace(n, page.Column("v"))
			}
			return true
		})
		return rewrite.Applied
	}}
	result := rewriteOn(t, conn, `SELECT share, v FROM (SELECT b.v, b.share FROM t a
		LEFT JOIN (SELECT id, v, v + 6 / COALESCE(v, 0) AS share FROM t) b ON b.id = a.v LIMIT 5) page`, []rewrite.Rule{hoist})
	if result.Changed || len(result.Declined) != 1 || !strings.Contains(result.Declined[0].Reason, "NULLs of an outer join") {
		t.Errorf("got %+v", result)
	}
}

func TestAUsersRuleCannotDropAWrite(t *testing.T) {
	conn := connect(t, pgtest.Database(t, jobs))
	dropUnread := rewrite.Rule{Name: "drop-unread", Apply: func(q *scope.Query) rewrite.Outcome {
		if len(q.CTEs()) == 0 {
			return rewrite.NoMatch
		}
		q.DropCTE(q.CTEs()[0])
		return rewrite.Applied
	}}
	result := rewriteOn(t, conn, `WITH gone AS (DELETE FROM jobs) SELECT 1`, []rewrite.Rule{dropUnread})
	if result.Changed || len(result.Declined) != 1 {
		t.Errorf("got %+v", result)
	}
}

func TestOverloadsAreToldApartByType(t *testing.T) {
	conn := connect(t, pgtest.Database(t, jobs+`; CREATE TYPE mood AS ENUM ('sad', 'glad'); ALTER TABLE users ADD mood mood;
		CREATE FUNCTION tally(int, mood) RETURNS int IMMUTABLE LANGUAGE sql AS 'SELECT $1 + 1';
		CREATE AGGREGATE max(mood) (sfunc = tally, stype = int, initcond = '0')`))
	for argument, isBuiltin := range map[string]bool{"u.id": true, "u.id + 1": true, "u.mood": false, "'sad'": false} {
		result := rewriteOn(t, conn, `SELECT max(`+argument+`) FROM users u LEFT JOIN jobs j ON j.owner_id = u.id`, named("unread-join"))
		if result.Changed != isBuiltin {
			t.Errorf("max(%s): the join is dropped: %t", argument, result.Changed)
		}
	}
}

// Rules take these operators for strict by name, unless a user has added one that is not.
func TestBuiltinOperatorsAreStrict(t *testing.T) {
	var lax []string
	err := connect(t, pgtest.Database(t, jobs)).QueryRow(t.Context(), `SELECT ARRAY(SELECT DISTINCT o.oprname::text
		FROM pg_operator o JOIN pg_proc p ON p.oid = o.oprcode WHERE NOT p.proisstrict)`).Scan(&lax)
	if err != nil || len(lax) != 1 || lax[0] != "||" {
		t.Errorf("lax operators: %v, %v", lax, err)
	}
}

func named(name string) []rewrite.Rule {
	for _, rule := range rules.All() {
		if rule.Name == name {
			return []rewrite.Rule{rule}
		}
	}
	return nil
}
