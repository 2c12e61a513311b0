// Package aside empties protobuf's registry when it is initialized, until Restore. See package unregistered.
package aside

import (
	"errors"

	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/reflect/protoregistry"
	_ "google.golang.org/protobuf/runtime/protoimpl" // the last import that generated code waits for
)

var (
	keptFiles protoregistry.Files
	keptTypes protoregistry.Types
)

func init() { swap() }

// swap exchanges contents and not pointers, which descriptors hold on to.
func swap() {
	keptFiles, *protoregistry.GlobalFiles = *protoregistry.GlobalFiles, keptFiles
	keptTypes, *protoregistry.GlobalTypes = *protoregistry.GlobalTypes, keptTypes
}

// Restore puts the registry back, and adds all that was registered meanwhile but for one file and its types.
func Restore(unwanted protoreflect.FileDescriptor) error {
	swap()
	files, types := keptFiles, keptTypes
	keptFiles, keptTypes = protoregistry.Files{}, protoregistry.Types{}

	var err error
	types.RangeMessages(carry(&err, unwanted, protoreflect.MessageType.Descriptor, protoregistry.GlobalTypes.RegisterMessage))
	types.RangeEnums(carry(&err, unwanted, protoreflect.EnumType.Descriptor, protoregistry.GlobalTypes.RegisterEnum))
	types.RangeExtensions(carry(&err, unwanted, protoreflect.ExtensionType.TypeDescriptor, protoregistry.GlobalTypes.RegisterExtension))
	files.RangeFiles(carry(&err, unwanted, protoreflect.FileDescriptor.ParentFile, protoregistry.GlobalFiles.RegisterFile))
	return err
}

func carry[T any, D protoreflect.Descriptor](
	err *error, unwanted protoreflect.FileDescriptor, describe func(T) D, register func(T) error,
) func(T) bool {
	return func(entry T) bool {
		if describe(entry).ParentFile() != unwanted {
			*err = errors.Join(*err, register(entry))
		}
		return true
	}
}
