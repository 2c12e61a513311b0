package main

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
)

const togglePackage = "github.com/pgflat/pgflat/internal/lab/cmd/guards/toggle"

type kind int

const (
	guard kind = iota // the condition under which a rule returns rewrite.Declined
	term              // one operand of the || in a guard
	match             // a condition under which a rule returns rewrite.NoMatch, or one operand of its ||
)

var kindNames = [...]string{guard: "guards", term: "terms of guards", match: "match conditions"}

// condition is an expression that can be removed by making it false.
type condition struct {
	Kind  kind
	Place token.Position
	Text  string
}

// instrument returns a file with toggle.Holds around each condition, and the conditions, which it numbers from first.
func instrument(path string, source []byte, first int) ([]byte, []condition, error) {
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, path, source, parser.SkipObjectResolution)
	if err != nil {
		return nil, nil, err
	}
	var found []condition
	var insertions []insertion
	add := func(k kind, expr ast.Expr) {
		insertions = append(insertions,
			insertion{files.Position(expr.Pos()).Offset, fmt.Sprintf("toggle.Holds(%d, ", first+len(found))},
			insertion{files.Position(expr.End()).Offset, ")"})
		found = append(found, condition{k, files.Position(expr.Pos()), types.ExprString(expr)})
	}
	unguarded := 0
	ast.Inspect(file, func(n ast.Node) bool {
		if isRewrite(n, "Declined") {
			unguarded++
		}
		switch test, body := branch(n); {
		case returns(body, "Declined") || notesDecline(body):
			unguarded--
			add(guard, test)
			if terms := alternatives(test); len(terms) > 1 {
				for _, expr := range terms {
					add(term, expr)
				}
			}
		case returns(body, "NoMatch"):
			for _, expr := range alternatives(test) {
				add(match, expr)
			}
		}
		return true
	})
	if unguarded != 0 {
		return nil, nil, fmt.Errorf("%s: a rewrite.Declined is not returned straight from an if or a case, so its guard cannot be removed", path)
	}
	if len(found) > 0 {
		// On the line of the package clause, so that line numbers stay.
		insertions = append(insertions, insertion{files.Position(file.Name.End()).Offset, fmt.Sprintf("; import %q", togglePackage)})
	}
	return insert(source, insertions), found, nil
}

// branch returns the condition and the body of an if or a case.
func branch(n ast.Node) (test ast.Expr, body []ast.Stmt) {
	switch n := n.(type) {
	case *ast.IfStmt:
		return n.Cond, n.Body.List
	case *ast.CaseClause:
		if len(n.List) == 1 {
			return n.List[0], n.Body
		}
	}
	return nil, nil
}

// returns reports whether body ends by returning rewrite.name, or a call of it, as its last result.
func returns(body []ast.Stmt, name string) bool {
	if len(body) == 0 {
		return false
	}
	last, ok := body[len(body)-1].(*ast.ReturnStmt)
	if !ok || len(last.Results) == 0 {
		return false
	}
	return isOutcome(last.Results[len(last.Results)-1], name)
}

// notesDecline reports whether a branch starts by keeping a refusal, to return it if no other candidate serves.
func notesDecline(body []ast.Stmt) bool {
	if len(body) == 0 {
		return false
	}
	assignment, ok := body[0].(*ast.AssignStmt)
	return ok && isOutcome(assignment.Rhs[0], "Declined")
}

func isOutcome(expr ast.Expr, name string) bool {
	for !isRewrite(expr, name) {
		switch outer := expr.(type) {
		case *ast.CallExpr:
			expr = outer.Fun
		case *ast.SelectorExpr:
			expr = outer.X
		default:
			return false
		}
	}
	return true
}

func isRewrite(n ast.Node, name string) bool {
	selector, ok := n.(*ast.SelectorExpr)
	return ok && types.ExprString(selector) == "rewrite."+name
}

// alternatives splits a condition at each ||, and so also a && (b || c) into b and c.
func alternatives(expr ast.Expr) []ast.Expr {
	binary, ok := ast.Unparen(expr).(*ast.BinaryExpr)
	if !ok || binary.Op != token.LOR && binary.Op != token.LAND {
		return []ast.Expr{expr}
	}
	left, right := alternatives(binary.X), alternatives(binary.Y)
	if binary.Op == token.LOR {
		return slices.Concat(left, right)
	}
	split := slices.DeleteFunc([][]ast.Expr{left, right}, func(side []ast.Expr) bool { return len(side) == 1 })
	if len(split) == 0 {
		return []ast.Expr{expr}
	}
	return slices.Concat(split...)
}

type insertion struct {
	offset int
	text   string
}

func insert(source []byte, insertions []insertion) []byte {
	slices.SortStableFunc(insertions, func(a, b insertion) int { return cmp.Compare(a.offset, b.offset) })
	var result []byte
	done := 0
	for _, i := range insertions {
		result, done = append(append(result, source[done:i.offset]...), i.text...), i.offset
	}
	return append(result, source[done:]...)
}
