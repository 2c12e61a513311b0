package rewriter

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"
	"google.golang.org/protobuf/reflect/protoreflect"

	"github.com/pgflat/pgflat/catalog"
	"github.com/pgflat/pgflat/internal/engine/pgcatalog"
	"github.com/pgflat/pgflat/internal/text/scan"
	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// mostDefinitionBytes bounds the text that views add to one statement. It also ends a circle of views.
const mostDefinitionBytes = 16 << 10

// expansion is a statement with the queries of its views in their places.
type expansion struct {
	tree  *pg.Node
	facts *pgcatalog.Facts
	// added is the length of those queries.
	added int
	// ctes are the names that would hide a relation, and wholeRows the names that may be read as a row, which has the view's type.
	ctes, wholeRows []string
}

// expandViews returns nil if no view can be looked into.
func expandViews(tree *pg.Node, facts *pgcatalog.Facts) *expansion {
	if !facts.HasDefinitions() || tree.GetSelectStmt() == nil || needsMoreThanSelect(tree) {
		return nil
	}
	e := &expansion{tree: pgast.Clone(tree), facts: facts}
	e.noteNames(e.tree)
	pgast.Walk(e.tree, func(n *pg.Node) bool {
		if n.GetRangeVar() != nil {
			e.expand(n) // and the walk goes on into the view
		}
		return true
	})
	if e.added == 0 {
		return nil
	}
	return e
}

// needsMoreThanSelect reports whether a tree writes or locks rows, which takes privileges that no guard checks.
func needsMoreThanSelect(tree *pg.Node) bool {
	return pgast.Contains(tree, func(n *pg.Node) bool { return isWrite(n) || n.GetLockingClause() != nil })
}

func (e *expansion) noteNames(tree *pg.Node) {
	spread := map[*pg.Node]bool{}
	pgast.Walk(tree, func(n *pg.Node) bool {
		switch fields := n.GetColumnRef().GetFields(); {
		case n.GetCommonTableExpr() != nil:
			e.ctes = append(e.ctes, n.GetCommonTableExpr().Ctename)
		case n.GetResTarget() != nil:
			spread[n.GetResTarget().Val] = true
		case len(fields) == 1:
			e.wholeRows = append(e.wholeRows, pgast.Text(fields[0]))
		case len(fields) > 1 && fields[len(fields)-1].GetAStar() != nil && !spread[n]:
			e.wholeRows = append(e.wholeRows, pgast.Text(fields[len(fields)-2]))
		}
		return true
	})
}

func (e *expansion) isHidden(name catalog.Name) bool {
	return name.Schema == "" && slices.Contains(e.ctes, name.Name)
}

func (e *expansion) expand(n *pg.Node) {
	item := n.GetRangeVar()
	name, alias := catalog.Name{Schema: item.Schemaname, Name: item.Relname}, item.Alias
	if alias == nil {
		alias = &pg.Alias{Aliasname: item.Relname}
	}
	// A key that the user has declared for a view may be one that its query does not show.
	view := e.facts.Table(name)
	if view == nil || view.Definition == "" || len(view.Unique) > 0 || item.Catalogname != "" || e.isHidden(name) ||
		slices.Contains(e.wholeRows, alias.Aliasname) || e.added+len(view.Definition) > mostDefinitionBytes {
		return
	}
	query, err := pgast.Parse(view.Definition)
	if err != nil || needsMoreThanSelect(query) {
		return
	}
	names := scope.Names(query)
	facts := e.facts.WithBuiltins(names.Functions)
	if !e.readsAsItsOwner(query, names.Relations) || slices.ContainsFunc(names.Functions, func(f catalog.Name) bool { return facts.Function(f).Volatile }) {
		return
	}
	relocate(query, scan.MaxSize+e.added)
	e.noteNames(query)
	e.facts, e.added = facts, e.added+len(view.Definition)
	n.Node = &pg.Node_RangeSubselect{RangeSubselect: &pg.RangeSubselect{Subquery: query, Alias: alias}}
}

// readsAsItsOwner reports whether the role gets from the relations of a view's query just what the view's owner does.
func (e *expansion) readsAsItsOwner(query *pg.Node, relations []catalog.Name) bool {
	own := expansion{}
	own.noteNames(query)
	return !slices.ContainsFunc(relations, func(name catalog.Name) bool {
		table := e.facts.Table(name)
		if own.isHidden(name) {
			return table != nil // the name may mean the table in one place and the CTE in another
		}
		return table == nil || !table.AlikeForAll || table.OID < pgcatalog.FirstUserOID || e.isHidden(name)
	})
}

// relocate moves the places of a tree beyond the statement's text. So its constants are not taken for
// the statement's literals, and each expression still has a place of its own to be known by.
func relocate(tree *pg.Node, by int) {
	pgast.Walk(tree, func(n *pg.Node) bool {
		node := n.ProtoReflect()
		kind := node.WhichOneof(node.Descriptor().Oneofs().Get(0))
		if kind == nil {
			return true
		}
		content := node.Get(kind).Message()
		if field := content.Descriptor().Fields().ByName("location"); field != nil && content.Get(field).Int() >= 0 {
			content.Set(field, protoreflect.ValueOfInt32(int32(content.Get(field).Int())+int32(by))) //nolint:gosec // within twice scan.MaxSize
		}
		return true
	})
}

// gainsFromViews reports whether looking into views let a rule apply that the server does not: it merges layers itself,
// but trades no plans and makes little of keys.
func gainsFromViews(rules []rewrite.Rule, without, with []string) bool {
	return slices.ContainsFunc(rules, func(r rewrite.Rule) bool {
		return !r.OnlyPrepares && (r.CanBackfire || r.Needs != "") && slices.Contains(with, r.Name) && !slices.Contains(without, r.Name)
	})
}
