package input_test

import (
	"strings"
	"testing"
	"time"

	"github.com/pgflat/pgflat/cmd/pgflat/internal/input"
	"github.com/pgflat/pgflat/pgast"
)

func TestExportOfStatStatementsParses(t *testing.T) {
	format, all := read(t, export, input.Options{})
	if format != input.StatStatements || len(all) != 1 || all[0].Calls != 3 || all[0].Took != 1500*time.Microsecond {
		t.Fatalf("%s: %+v", format, all)
	}
	if _, err := pgast.Parse(all[0].SQL); err != nil {
		t.Errorf("%s: %v", all[0].SQL, err)
	}
}

func TestSummaryRowsAreNotCounted(t *testing.T) {
	const rows = "role,query,calls\ntotal,SELECT sum(a) AS total,2\napp,COMMIT,3\n"
	for _, summary := range []string{",Total,5", "Total,,5", `,TOTAL:,"5,000"`, ",Grand Total,5", "app Total,,3", ",Subtotal,5", "Sum,,5", "(2 rows)"} {
		expect(t, rows+summary, input.Options{}, "2: SELECT sum(a) AS total", "3: COMMIT")
	}
}

func TestBadRowsOfAnExportAreToldAndPassed(t *testing.T) {
	for row, fault := range map[string]string{
		"Gesamt,5,1.5":                 "this row's query is not SQL: remove the row if it is a total or a note",
		",1,1.5":                       "this row has no query",
		"SELECT 1,1,234,1.5":           "this row has 4 cells, and the header 3: quote each cell that holds the separator",
		"SELECT 1,1.234,1.5":           "calls is not a whole number such as 1234, with no thousands separator",
		"SELECT 1,2,NaN":               "total_exec_time is not a number such as 1234.5, with a decimal point and no thousands separator",
		"SELECT\u00a01,1,1.5":          "line 2 holds a no-break space (U+00A0) outside quotes: type the plain character",
		"<insufficient privilege>,1,1": "the statements of other roles are hidden: GRANT pg_read_all_stats to this role",
	} {
		expect(t, "query,calls,total_exec_time\n"+row+"\nSELECT cut FROM,2.0,1.5,", input.Options{}, "2! "+fault, "3: SELECT cut FROM")
	}
	expect(t, "A title\nquery,calls\n", input.Options{}, "2! this export has a header and no rows")
}

func TestExportNamesTheColumnThatItLacks(t *testing.T) {
	for name, text := range map[string]string{"query": "queryid,calls\n1,2", "calls": "query;mean_exec_time\nSELECT 1;2"} {
		file, err := input.Open(strings.NewReader(text), input.Options{})
		if err == nil {
			err = file.Read(func(input.Statement) error { return nil })
		}
		if err == nil || !strings.HasSuffix(err.Error(), "lacks the column "+name) {
			t.Errorf("%q: error = %v", text, err)
		}
	}
}
