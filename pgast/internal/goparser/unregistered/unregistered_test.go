package unregistered

import (
	"testing"

	pg "github.com/pganalyze/pg_query_go/v5"
	"google.golang.org/protobuf/reflect/protoregistry"
)

func TestTheRegistryHoldsPgQueryAndNothingOfOliphant(t *testing.T) {
	if file, err := protoregistry.GlobalFiles.FindFileByPath("pg_query.proto"); file != pg.File_pg_query_proto {
		t.Errorf("got another file, %v", err)
	}
	if node, err := protoregistry.GlobalTypes.FindMessageByName("pg_query.Node"); node != (*pg.Node)(nil).ProtoReflect().Type() {
		t.Errorf("got another type, %v", err)
	}
	if _, err := protoregistry.GlobalTypes.FindMessageByName("pg_query.ReturningClause"); err == nil {
		t.Error("a type of oliphant's is registered")
	}
}
