package sidequery

import (
	"bytes"
	"database/sql"
	"database/sql/driver"
	"io"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"
	"github.com/lib/pq"
)

func TestWhichArgumentsAreReusable(t *testing.T) {
	type chain struct{ Next *chain }
	loop := &chain{}
	loop.Next = loop
	reader := struct{ io.Reader }{&bytes.Buffer{}}
	for want, values := range map[bool][]driver.Value{
		true: {
			nil, 1, "a", []byte("a"), time.Now(), &time.Time{}, new(string), []*int{}, [16]byte{}, sql.NullTime{}, &sql.NullString{},
			pgtype.Numeric{}, pq.Array([]string{}), pgx.NamedArgs{"a": 1}, map[string]any{"a": []any{1, nil}}, chain{},
		},
		false: {reader, &bytes.Buffer{}, func() {}, make(chan int), []io.Reader{reader}, loop, pgx.NamedArgs{"a": reader}},
	} {
		for _, value := range values {
			if got := Reusable([]driver.NamedValue{{Value: value}}); got != want {
				t.Errorf("%T: got %t", value, got)
			}
		}
	}
}
