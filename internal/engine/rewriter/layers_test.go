package rewriter_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/pgflat/pgflat/internal/engine/rewriter"
	"github.com/pgflat/pgflat/internal/engine/rules"
)

// Each layer reads the one beneath it twice, so a fact that is not remembered takes 2⁴⁰ steps.
func TestFactsAreDerivedOncePerLayer(t *testing.T) {
	const layers = 40
	for _, layer := range []string{
		"SELECT DISTINCT l.n + r.n AS n FROM @ l JOIN @ r ON l.n = r.n",
		"SELECT l.n FROM @ l, @ r",
		"SELECT l.n FROM @ l LEFT JOIN @ r ON l.n = r.n WHERE r.n > 0 OR l.n IN (SELECT 1)",
		"SELECT n FROM @ UNION ALL SELECT n FROM @",
		"SELECT coalesce(l.n, r.n) AS n FROM @ l, @ r GROUP BY l.n, r.n",
		"SELECT (SELECT max(n) FROM @) + (SELECT min(n) FROM @) AS n",
	} {
		for _, first := range []string{"SELECT DISTINCT 1 AS n FROM a WHERE a.x > 0", "SELECT count(*) AS n FROM a GROUP BY a.x ORDER BY a.x"} {
			text := "WITH c0 AS (" + first + ")"
			for i := range layers {
				text += fmt.Sprintf(", c%d AS (%s)", i+1, strings.ReplaceAll(layer, "@", fmt.Sprint("c", i)))
			}
			statement, err := rewriter.Parse(fmt.Sprintf("%s SELECT count(*) FROM c%d WHERE n = 1", text, layers))
			if err != nil {
				t.Fatal(err)
			}
			if result, err := statement.Rewrite(rewriter.Input{Rules: rules.All()}); err != nil || !result.Changed {
				t.Errorf("layers of %s: not rewritten: %v", layer, err)
			}
		}
	}
}
