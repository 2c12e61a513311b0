package aside_test

import (
	"testing"

	"google.golang.org/protobuf/reflect/protoregistry"
	"google.golang.org/protobuf/types/known/emptypb"
	"google.golang.org/protobuf/types/known/structpb"

	"github.com/pgflat/pgflat/pgast/internal/goparser/unregistered/aside"
)

// emptypb and structpb sort after package aside, so they have registered while the registry was set aside.
func TestWhatRegistersMeanwhileIsKept(t *testing.T) {
	if err := aside.Restore(emptypb.File_google_protobuf_empty_proto); err != nil {
		t.Fatal(err)
	}
	files, types := protoregistry.GlobalFiles, protoregistry.GlobalTypes
	if _, err := files.FindFileByPath(structpb.File_google_protobuf_struct_proto.Path()); err != nil {
		t.Error(err)
	}
	if _, err := types.FindMessageByName("google.protobuf.Struct"); err != nil {
		t.Error(err)
	}
	if _, err := types.FindEnumByName("google.protobuf.NullValue"); err != nil {
		t.Error(err)
	}
	if _, err := files.FindDescriptorByName("google.protobuf.Empty"); err == nil {
		t.Error("the unwanted file is registered")
	}
	if _, err := types.FindMessageByName("google.protobuf.Empty"); err == nil {
		t.Error("the unwanted type is registered")
	}
}
