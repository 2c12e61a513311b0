package api

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"
	"testing"
)

const opaque = " opaque"

func TestExportedNamesStay(t *testing.T) {
	var present []string
	for _, file := range sourceFiles(t, 0) {
		if file.isPublic() {
			for _, line := range exports(file.File) {
				present = append(present, file.folder+": "+line)
			}
		}
	}
	// No program can name the private type behind an opaque one, so the list may have an earlier name for it.
	renamed := Exports.Working(t, func(line string) bool {
		return slices.Contains(present, line[:strings.LastIndex(line, " ")]+opaque) && (strings.Contains(line, ".") || strings.HasSuffix(line, " struct"))
	})
	Exports.Keep(t, append(present, renamed...))
}

func (f sourceFile) isPublic() bool {
	return f.Name.Name != "main" && !within(f.folder, unshipped) && !slices.Contains(strings.Split(f.folder, "/"), "internal")
}

// exports has a line for each exported name of a file, with its type where the source gives one.
func exports(file *ast.File) (lines []string) {
	imports := slices.Clone(file.Imports)
	ast.FileExports(file)
	file.Imports = imports
	for _, declaration := range file.Decls {
		switch d := declaration.(type) {
		case *ast.FuncDecl:
			lines = append(lines, function(d)...)
		case *ast.GenDecl:
			for _, spec := range d.Specs {
				lines = append(lines, specified(file, d.Tok, spec)...)
			}
		}
	}
	return lines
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

func specified(file *ast.File, kind token.Token, spec ast.Spec) (lines []string) {
	switch s := spec.(type) {
	case *ast.ValueSpec:
		for _, name := range s.Names {
			lines = append(lines, kind.String()+" "+name.Name)
		}
	case *ast.TypeSpec:
		if isPrivateType(file, s.Type) {
			return []string{"type " + s.Name.Name + opaque}
		}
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

func isPrivateType(file *ast.File, t ast.Expr) bool {
	name, qualified := t.(*ast.SelectorExpr)
	return qualified && slices.ContainsFunc(file.Imports, func(spec *ast.ImportSpec) bool {
		return strings.Contains(spec.Path.Value, "/internal/") && strings.HasSuffix(spec.Path.Value, "/"+types.ExprString(name.X)+`"`)
	})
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
