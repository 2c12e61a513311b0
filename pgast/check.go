package pgast

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/internal/text/scan"
)

// maxTreeDepth counts protobuf messages, of which a level of scan.MaxDepth takes up
// to a dozen. The deparser needs about 1 KB of stack for each.
const maxTreeDepth = 16 * scan.MaxDepth

var errNotQuery = errors.New("only SELECT, INSERT, UPDATE, DELETE and MERGE are printed")

// checkTree refuses a tree that could crash the deparser, which follows
// pointers and casts nodes unchecked, and returns the depth of any other.
func checkTree(n *pg.Node) (depth int, err error) {
	switch n.GetNode().(type) {
	case *pg.Node_SelectStmt, *pg.Node_InsertStmt, *pg.Node_UpdateStmt, *pg.Node_DeleteStmt, *pg.Node_MergeStmt:
		c := checker{forms: forms()}
		err = c.node(n, nil, 0)
		return c.deepest, err
	}
	return 0, errNotQuery
}

// form is what one type of message must look like.
type form struct {
	name   string
	depth  int // that it adds to the tree, once mended
	fields []fieldForm
}

type fieldForm struct {
	field
	name     string
	required bool
	hasBlank bool           // an item may be a Node with no content
	kinds    []reflect.Type // nil allows any
}

// withOperands holds the messages whose children mend may wrap.
var withOperands = strings.Fields("A_Expr A_Indirection BooleanTest CollateClause FuncCall JsonIsPredicate NullTest SubLink TypeCast XmlExpr")

// forms compiles the table of children.
var forms = sync.OnceValue(func() map[reflect.Type]*form {
	types := map[string]reflect.Type{}
	for message := range children {
		t := reflect.TypeOf(message).Elem()
		types[t.Name()] = t
	}
	all := map[reflect.Type]*form{}
	for message, rules := range children {
		t := reflect.TypeOf(message).Elem()
		all[t] = &form{name: t.Name(), depth: 1}
		if slices.Contains(withOperands, t.Name()) {
			all[t].depth += 4
		}
		for _, f := range fieldsOf(t) {
			if ff := compileField(f, t.Field(f.index).Name, rules, types); ff.required || f.kind >= nodeField {
				all[t].fields = append(all[t].fields, ff)
			}
		}
	}
	return all
})

func compileField(f field, name, rules string, types map[string]reflect.Type) fieldForm {
	compiled := fieldForm{field: f, name: name}
	for _, rule := range strings.Fields(rules) {
		subject, kinds, _ := strings.Cut(rule, ":")
		if strings.TrimRight(subject, "!?") != name {
			continue
		}
		compiled.required, compiled.hasBlank = strings.Contains(subject, "!"), strings.Contains(subject, "?")
		for kind := range strings.FieldsFuncSeq(kinds, func(r rune) bool { return r == '|' }) {
			compiled.kinds = append(compiled.kinds, types[kind])
		}
	}
	return compiled
}

type checker struct {
	forms   map[reflect.Type]*form
	deepest int
}

var errMisplaced = errors.New("a node is missing or out of place")

func (c *checker) node(n *pg.Node, in *fieldForm, depth int) error {
	if n.GetNode() == nil {
		if n != nil && in.hasBlank {
			return nil
		}
		return errMisplaced
	}
	return c.oneOf(reflect.ValueOf(n.Node), in, depth+1)
}

func (c *checker) oneOf(wrapper reflect.Value, in *fieldForm, depth int) error {
	if wrapper.IsNil() {
		return errMisplaced
	}
	message := wrapper.Elem().Field(0)
	if message.IsNil() || in != nil && in.kinds != nil && !slices.Contains(in.kinds, message.Type().Elem()) {
		return errMisplaced
	}
	return c.message(message, depth)
}

func (c *checker) message(pointer reflect.Value, depth int) error {
	message := pointer.Elem()
	form := c.forms[message.Type()]
	if form == nil {
		return fmt.Errorf("%s has no place in a query", message.Type().Name())
	}
	depth += form.depth
	if c.deepest = max(c.deepest, depth); depth > maxTreeDepth {
		return scan.ErrTooDeep
	}
	for i := range form.fields {
		f := &form.fields[i]
		err := c.field(message.Field(f.index), f, depth)
		if err == errMisplaced { //nolint:errorlint // only the innermost place is named
			err = fmt.Errorf("%s.%s: %w", form.name, f.name, err)
		}
		if err != nil {
			return err
		}
	}
	if !isCoherent(pointer.Interface()) {
		return fmt.Errorf("%s is not as the grammar builds it", form.name)
	}
	return nil
}

func (c *checker) field(value reflect.Value, f *fieldForm, depth int) error {
	if value.IsZero() || f.kind == nodesField && value.Len() == 0 {
		if f.required {
			return errMisplaced
		}
		return nil
	}
	switch f.kind {
	case nodeField:
		return c.node(nodeIn(value), f, depth)
	case nodesField:
		for _, n := range *nodesIn(value) {
			if err := c.node(n, f, depth); err != nil {
				return err
			}
		}
	case messageField:
		return c.message(value, depth)
	case oneOfField:
		return c.oneOf(value.Elem(), f, depth)
	case scalarField, locationField:
	}
	return nil
}
