package pgast

import (
	"slices"
	"testing"

	pg "github.com/pganalyze/pg_query_go/v5"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protopath"
	"google.golang.org/protobuf/reflect/protorange"
)

func walked(n *pg.Node) (nodes []*pg.Node) {
	Walk(n, func(n *pg.Node) bool {
		nodes = append(nodes, n)
		return true
	})
	return nodes
}

// Walk and Clone spell out the fields of common nodes, and could miss one.
func TestWalkAndCloneMissNoField(t *testing.T) {
	for _, sql := range samples(t) {
		n := mustParse(t, sql)
		var want []*pg.Node
		err := protorange.Options{Stable: true}.Range(n.ProtoReflect(), func(path protopath.Values) error {
			if message, ok := path.Index(-1).Value.Interface().(interface{ Interface() proto.Message }); ok {
				if node, ok := message.Interface().(*pg.Node); ok {
					want = append(want, node)
				}
			}
			return nil
		}, nil)
		if got := walked(n); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: walked %d nodes of %d, or in another order: %v", sql, len(got), len(want), err)
		}
		clone := Clone(n)
		if !proto.Equal(n, clone) || slices.ContainsFunc(walked(clone), func(n *pg.Node) bool { return slices.Contains(want, n) }) {
			t.Errorf("%s: the clone differs, or shares a node", sql)
		}
	}
}
