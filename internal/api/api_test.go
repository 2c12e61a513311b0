package api

import (
	"flag"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const (
	root     = "../.."
	listPath = root + "/testdata/api.txt"
)

var (
	update = flag.Bool("update", false, "add new names to testdata/api.txt")
	public = []string{"catalog", "driver", "flatten", "pgast", "prune", "reshape", "rewrite", "scope", "stats", "stats/prometheus"}
)

func TestExportedNamesStay(t *testing.T) {
	text, err := os.ReadFile(listPath)
	if err != nil {
		t.Fatal(err)
	}
	promised := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' })
	var present []string
	for _, folder := range public {
		for _, line := range exports(t, folder) {
			present = append(present, folder+": "+line)
		}
	}
	slices.Sort(present)
	present = slices.Compact(present) // a name may be declared once for each build tag
	for _, line := range promised {
		if !slices.Contains(present, line) {
			t.Errorf("programs may use what is gone or changed: %s", line)
		}
	}
	if *update && !t.Failed() {
		if err := os.WriteFile(listPath, []byte(strings.Join(present, "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
		return
	}
	for _, line := range present {
		if !slices.Contains(promised, line) {
			t.Errorf("%s is new. If it is to stay for good: go test ./internal/api -update", line)
		}
	}
}

// exports has a line for each exported name of a package, with its type where the source gives one.
func exports(t *testing.T, folder string) (lines []string) {
	t.Helper()
	for _, file := range parseFolder(t, folder) {
		ast.FileExports(file)
		for _, declaration := range file.Decls {
			switch d := declaration.(type) {
			case *ast.FuncDecl:
				lines = append(lines, function(d)...)
			case *ast.GenDecl:
				for _, spec := range d.Specs {
					lines = append(lines, specified(d.Tok, spec)...)
				}
			}
		}
	}
	return lines
}

func parseFolder(t *testing.T, folder string) (files []*ast.File) {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join(root, folder, "*.go"))
	if err != nil {
		t.Fatal(err)
	}
	for _, path := range slices.DeleteFunc(paths, func(path string) bool { return strings.HasSuffix(path, "_test.go") }) {
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
		if err != nil {
			t.Fatal(err)
		}
		files = append(files, file)
	}
	return files
}

func function(d *ast.FuncDecl) []string {
	receiver := ""
	if d.Recv != nil {
		receiver = types.ExprString(d.Recv.List[0].Type)
		if !ast.IsExported(strings.TrimPrefix(receiver, "*")) {
			return nil
		}
		receiver = "(" + receiver + ") "
	}
	return []string{strings.TrimSuffix("func "+receiver+d.Name.Name+"("+typesOf(d.Type.Params)+") ("+typesOf(d.Type.Results)+")", " ()")}
}

// typesOf leaves out the names of parameters, which may change.
func typesOf(fields *ast.FieldList) string {
	if fields == nil {
		return ""
	}
	var list []string
	for _, field := range fields.List {
		list = append(list, slices.Repeat([]string{types.ExprString(field.Type)}, max(len(field.Names), 1))...)
	}
	return strings.Join(list, ", ")
}

func specified(kind token.Token, spec ast.Spec) (lines []string) {
	switch s := spec.(type) {
	case *ast.ValueSpec:
		for _, name := range s.Names {
			lines = append(lines, kind.String()+" "+name.Name)
		}
	case *ast.TypeSpec:
		structure, ok := s.Type.(*ast.StructType)
		if !ok {
			return []string{"type " + s.Name.Name + " " + types.ExprString(s.Type)}
		}
		lines = append(lines, "type "+s.Name.Name+" struct")
		for _, field := range structure.Fields.List {
			lines = append(lines, fieldLines(s.Name.Name, field)...)
		}
	}
	return lines
}

func fieldLines(owner string, field *ast.Field) (lines []string) {
	if len(field.Names) == 0 {
		return []string{"field " + owner + " embeds " + types.ExprString(field.Type)}
	}
	for _, name := range field.Names {
		lines = append(lines, "field "+owner+"."+name.Name+" "+types.ExprString(field.Type))
	}
	return lines
}
