package scope

import (
	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/catalog"
	"github.com/pgflat/pgflat/internal/engine/pgcatalog"
	"github.com/pgflat/pgflat/pgast"
)

// impliedOperators may be called without being written: by BETWEEN, CASE or USING, or by a rule.
var impliedOperators = []string{"=", "<>", "<", "<=", ">", ">=", "-"}

// Names lists what [Bind] needs to know about a tree.
func Names(tree *pg.Node) pgcatalog.Names {
	var names pgcatalog.Names
	for _, operator := range impliedOperators {
		names.Operators = append(names.Operators, catalog.Name{Name: operator})
	}
	pgast.Walk(tree, func(n *pg.Node) bool {
		if table := n.GetRangeVar(); table != nil {
			names.Relations = append(names.Relations, relationName(table))
		} else if w, ok := asWrite(n); ok {
			names.Relations = append(names.Relations, relationName(w.table))
		} else if call := n.GetFuncCall(); call != nil {
			names.Functions = append(names.Functions, nameOf(call.Funcname))
		} else if operator := operatorOf(n); len(operator) == 1 {
			names.Operators = append(names.Operators, nameOf(operator))
		}
		return n.GetColumnRef() == nil
	})
	return names.Sorted()
}

func relationName(table *pg.RangeVar) catalog.Name {
	return catalog.Name{Schema: table.Schemaname, Name: table.Relname}
}

func nameOf(parts []*pg.Node) catalog.Name {
	name := catalog.Name{Name: pgast.Text(parts[len(parts)-1])}
	if len(parts) > 1 {
		name.Schema = pgast.Text(parts[len(parts)-2])
	}
	return name
}

func operatorOf(n *pg.Node) []*pg.Node {
	switch content := n.Node.(type) {
	case *pg.Node_AExpr:
		return content.AExpr.Name
	case *pg.Node_SubLink:
		return content.SubLink.OperName
	case *pg.Node_SortBy:
		return content.SortBy.UseOp
	}
	return nil
}
