package script_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/pgflat/pgflat/internal/text/script"
)

func TestSetupWithRows(t *testing.T) {
	steps, err := script.SplitSetup("SELECT 1;\nCOPY t FROM stdin;\nit's;\n2\n\\.\nCOPY u FROM stdin;\n\\.\nSELECT 2")
	var got []string
	for _, s := range steps {
		got = append(got, fmt.Sprintf("%d %s %t %q", s.Line, s.SQL, s.Copies, s.Rows))
	}
	want := []string{`1 SELECT 1 false ""`, `2 COPY t FROM stdin true "it's;\n2"`, `6 COPY u FROM stdin true ""`, `8 SELECT 2 false ""`}
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("%q, %v", got, err)
	}
	if _, err := script.SplitSetup("COPY t FROM stdin;\n1\n"); err == nil {
		t.Error("rows with no end were taken")
	}
}
