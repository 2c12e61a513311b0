package api

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
	"testing"
)

// sourceFile is a Go file that is not a test.
type sourceFile struct {
	name, folder string // from the top of the repository, with slashes
	*ast.File
}

// sourceFiles reads every module of the repository, whatever a file's build tags.
func sourceFiles(t *testing.T, mode parser.Mode) (files []sourceFile) {
	t.Helper()
	top := root(t)
	err := fs.WalkDir(os.DirFS(top), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && name != "." && (entry.Name() == "testdata" || strings.HasPrefix(entry.Name(), ".")):
			return fs.SkipDir
		case !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		file, err := parser.ParseFile(token.NewFileSet(), filepath.Join(top, name), nil, mode|parser.SkipObjectResolution)
		files = append(files, sourceFile{name, path.Dir(name), file})
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}
