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

func TestDetachingAValueThatHoldsItself(t *testing.T) {
	type node struct {
		ID       int
		Parent   *node
		Children []*node
	}
	root := &node{ID: 1}
	for id := range 10 {
		root.Children = append(root.Children, &node{ID: 2 + id, Parent: root})
	}
	copied := Detach([]driver.NamedValue{{Value: root}})[0].Value.(*node)
	if root.ID = 0; copied.ID != 1 || len(copied.Children) != 10 {
		t.Errorf("got %+v", copied)
	}
}
