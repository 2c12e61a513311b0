package scan

import (
	"testing"
)

func TestFormat(t *testing.T) {
	const want = `WITH a AS (
  SELECT 1
),
b AS (
  SELECT 2
)
SELECT left(x, 1), sum(y) OVER (ORDER BY z) -- why
FROM a
LEFT JOIN (
  SELECT *
  FROM b
) s ON a.x IS DISTINCT FROM s.x
WHERE a_rather_long_column_name BETWEEN 1 AND 2
  AND another_rather_long_column_name = 'a  b'
  AND (p OR q)
UNION ALL
SELECT 1, 2
ORDER BY 1`
	const sql = "WITH a AS (SELECT 1), b AS (SELECT 2) SELECT left(x, 1), sum(y) OVER (ORDER BY z) -- why\n" +
		"FROM a LEFT JOIN (SELECT * FROM b) s ON a.x IS DISTINCT FROM s.x WHERE a_rather_long_column_name BETWEEN 1 AND 2 " +
		"AND another_rather_long_column_name = 'a  b' AND (p OR q) UNION ALL SELECT 1, 2 ORDER BY 1"
	if got := Format(sql); got != want {
		t.Errorf("got\n%s", got)
	}
}

func TestMask(t *testing.T) {
	for sql, want := range map[string]string{
		`/* secret */ SELECT a1, "b 2", $1, -1.5, E'\'x', $t$x$t$ -- secret`: `SELECT a1, "b 2", $1, -?, ?, ?`,
		"SELECT/* secret */a,\n  x'ff'":                                      "SELECT a,\n  ?",
		"SELECT 'secret":                                                     "SELECT ?",
		`SELECT "a = 'secret'`:                                               "SELECT ?",
		"SELECT 12secret /* secret":                                          "SELECT ?",
	} {
		if got := Mask(sql); got != want {
			t.Errorf("%s: got %s, want %s", sql, got, want)
		}
	}
}
