package trait

import (
	"database/sql"
	"database/sql/driver"
	"slices"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgtype"
)

type (
	status   string
	disguise string
)

func (disguise) Value() (driver.Value, error) { return "other", nil }

func TestTraitsOfValues(t *testing.T) {
	empty := ""
	for _, c := range []struct {
		value driver.Value
		want  []Kind
	}{
		{nil, []Kind{Null}},
		{(*string)(nil), []Kind{Null}},
		{(*time.Time)(nil), []Kind{Null}},
		{[]int64(nil), []Kind{Null}},
		{sql.NullString{}, []Kind{Null}},
		{pgtype.Int4{}, []Kind{Null}},
		{"", []Kind{NotNull, Word, Equals}},
		{&empty, []Kind{NotNull, Word, Equals}},
		{sql.NullString{Valid: true}, []Kind{NotNull, Word, Equals}},
		{status("open"), []Kind{NotNull, Word, Differs}},
		{"(,)", []Kind{NotNull, Differs}},
		{"{}", []Kind{NotNull, Word, Differs, EmptyArray}},
		{"{ }", []Kind{NotNull, Word, Differs}},
		{"{{}}", []Kind{NotNull, Word, Differs}},
		{"{1}", []Kind{NotNull, Word, Differs, FilledArray}},
		{[]string{}, []Kind{NotNull, EmptyArray}},
		{[]int64{0}, []Kind{NotNull, FilledArray}},
		{[][]int64{{}}, []Kind{NotNull}},
		{[]byte("{}"), []Kind{NotNull}},
		{true, []Kind{NotNull, True}},
		{pgtype.Bool{Valid: true}, []Kind{NotNull, False}},
		{time.Time{}, []Kind{NotNull}},
		{[]byte(nil), nil},
		{disguise(""), nil},
		{(*disguise)(nil), nil},
		{sql.Null[disguise]{Valid: true}, nil},
		{map[string]int(nil), nil},
	} {
		var got []Kind
		for kind := Null; kind <= FilledArray; kind++ {
			if (Trait{Kind: kind}).Of(c.value) {
				got = append(got, kind)
			}
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%#v has the traits %v, want %v", c.value, got, c.want)
		}
	}
}
