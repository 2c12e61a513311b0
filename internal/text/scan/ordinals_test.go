package scan

import "testing"

func TestMaskKeepsOrdinalsAlone(t *testing.T) {
	for sql, want := range map[string]string{
		"SELECT a, 7 FROM t GROUP BY 1, 2 ORDER BY 2 DESC, f(3, 4), 1 LIMIT 5": "SELECT a, ? FROM t GROUP BY 1, 2 ORDER BY 2 DESC, f(?, ?), 1 LIMIT ?",
		"SELECT DISTINCT ON (1, 2) a, b, 3 FROM (SELECT 4 order by 1) s":       "SELECT DISTINCT ON (1, 2) a, b, ? FROM (SELECT ? order by 1) s",
		"SELECT a FROM t ORDER BY 42 = a, 43 IN (a), ARRAY[4, 5], 12345, 1.5":  "SELECT a FROM t ORDER BY ? = a, ? IN (a), ARRAY[?, ?], ?, ?",
		"INSERT INTO t SELECT a FROM u ORDER BY 1 RETURNING a, 42":             "INSERT INTO t SELECT a FROM u ORDER BY 1 RETURNING a, ?",
		"SELECT max(a ORDER BY b), 42 FROM t GROUP BY c UNION SELECT 1, 2":     "SELECT max(a ORDER BY b), ? FROM t GROUP BY c UNION SELECT ?, ?",
	} {
		if got := Mask(sql); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}
