package generate

import (
	"reflect"
	"testing"
)

func TestASeedGivesTheSameSchemaAndQueries(t *testing.T) {
	first, second := Schemas(true).Example(7), Schemas(true).Example(7)
	if first.Setup != second.Setup || first.Setup == Schemas(true).Example(8).Setup {
		t.Fatal("the schema does not follow from the seed")
	}
	texts := map[string]bool{}
	for seed := range 200 {
		a, b := first.Queries().Example(seed*1000), second.Queries().Example(seed*1000)
		if !reflect.DeepEqual(a, b) {
			t.Fatalf("one seed gave\n%s\nand\n%s", a.SQL, b.SQL)
		}
		texts[a.SQL] = true
	}
	if len(texts) < 190 {
		t.Errorf("only %d of 200 queries differ", len(texts))
	}
}

func TestOnlyLooseColumnsHideHowAValueIsSpelled(t *testing.T) {
	q := Query{columns: []expr{{kind: numeric}, {kind: numeric, loose: true}, {kind: folded, loose: true}}}
	got := []string{q.Canonical(0, "1.00"), q.Canonical(1, "1.00"), q.Canonical(1, "10"), q.Canonical(2, "A"), q.SortKey(0, "1.50")}
	if want := []string{"1.00", "1", "10", "a", "1.5"}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
