package reshape

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/catalog"
	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// lookUpNamedGroups serves a level whose filter, or that of its reader, names the groups: k = $1, k = ANY ($1), k IN (...).
func lookUpNamedGroups(f firstRows) rewrite.Outcome {
	q := f.q
	if !f.isOrderIndexed() {
		return rewrite.NoMatch
	}
	if len(f.keys) == 0 && !f.ties {
		return lookUpExtreme(f)
	}
	var named, fixed []*pg.Node
	borrowed := f.readerConditions()
	for _, condition := range borrowed {
		if e, ok := pgast.AsComparison(condition); ok && e.Operator == "=" && q.ComparesAsKey(e.Left, e.Right) {
			named, fixed = append(named, e.Left), append(fixed, condition)
		}
	}
	if q.Determines(named, f.keys...) {
		if refusal := f.check(q.Sources()); refusal != rewrite.NoMatch {
			return refusal
		}
		f.lookUpEach(nil, fixed)
		return rewrite.Applied
	}
	for _, condition := range slices.Concat(q.Top().Conditions, borrowed) {
		if list := asKeyList(q, condition); list != nil && isIndexed(q, list.key) && q.Determines(append(named, list.key), f.keys...) {
			return f.lookUpListed(list, fixed)
		}
	}
	return rewrite.NoMatch
}

// lookUpExtreme serves a max or min of all rows. The server finds that by an index only in one table, and not for several listed keys.
func lookUpExtreme(f firstRows) rewrite.Outcome {
	q := f.q
	if !q.IsAggregated() || q.IsCorrelated() {
		return rewrite.NoMatch
	}
	for _, condition := range q.Top().Conditions {
		if list := asKeyList(q, condition); list != nil && isIndexed(q, list.key) && !q.InputHasKey([]*pg.Node{list.key}) && !q.Among(list.key, pgast.SortKeys(f.order)) {
			return f.lookUpListed(list, nil)
		}
	}
	if len(q.Sources()) < 2 {
		return rewrite.NoMatch
	}
	if refusal := f.check(q.Sources()); refusal != rewrite.NoMatch {
		return refusal
	}
	f.lookUpEach(nil, nil)
	return rewrite.Applied
}

// lookUpListed fetches the first rows that meet the fixed conditions, for each value of a list.
func (f firstRows) lookUpListed(list *keyList, fixed []*pg.Node) rewrite.Outcome {
	q := f.q
	if refusal := f.check(q.Sources()); refusal != rewrite.NoMatch {
		return refusal
	}
	if list.canFail || q.CanFail(q.Top().Conditions...) {
		return rewrite.Declined("the list of keys or another condition can fail, and they would be checked in another order")
	}
	alias := q.NewAlias("listed")
	fixed = append(fixed, pgast.Op(q.Copy(list.key), "=", pgast.Column(alias, listedColumn)))
	scope.Drop(list.condition)
	f.lookUpEach(pgast.Derived(list.values, alias, false), fixed)
	return rewrite.Applied
}

// lookUpEach fetches the first rows that meet conditions, for each row of the FROM item groups, or once if that is nil.
func (f firstRows) lookUpEach(groups *pg.Node, conditions []*pg.Node) {
	q, s := f.q, f.q.Select
	alias := q.NewAlias(q.Sources()[0].Alias)
	rows := f.cut(q.Sources(), alias, s.FromClause, pgast.And(s.WhereClause, pgast.And(conditions...)))
	s.FromClause, s.WhereClause = []*pg.Node{pgast.Derived(rows, alias, groups != nil)}, nil
	if groups != nil {
		s.FromClause = slices.Insert(s.FromClause, 0, groups)
	}
}

// readerConditions returns the comparisons that the reader of the level makes of a key, as they would read within the level.
func (f firstRows) readerConditions() (conditions []*pg.Node) {
	q := f.q
	if q.Role != scope.Derived || q.Parent.IsFrozen() || q.IsPaged() || q.IsAggregated() && (q.HasWindows() || q.DistinctOn() != nil) {
		return nil
	}
	reader := q.Readers()[0]
	for _, condition := range reader.Region.ConditionsOn(reader) {
		own := slices.DeleteFunc(scope.FreeColumns(condition), func(c scope.Column) bool { return reader.Owner.Source(c.Source) == nil })
		if len(own) != 1 || !reader.Owner.IsRepeatable(condition) ||
			slices.ContainsFunc(reader.Owner.Sublinks(), func(link scope.Sublink) bool { return link.Root == condition && link.Sub.ChoosesFreely() }) {
			continue
		}
		condition = q.Copy(condition)
		if e, ok := pgast.AsComparison(condition); ok && reader.ColumnOf(e.Right) != "" {
			condition = pgast.Op(e.Right, e.Mirror().Operator, e.Left)
		}
		tested := testedBy(condition)
		if key := q.Output(reader.ColumnOf(tested)); scope.IsColumn(key) && q.Among(key, f.keys) {
			pgast.Replace(tested, q.Copy(key))
			conditions = append(conditions, condition)
		}
	}
	return conditions
}

// testedBy returns the left side of a comparison, IN or ANY.
func testedBy(condition *pg.Node) *pg.Node {
	if operands := scope.InOperands(condition); len(operands) == 1 {
		return operands[0]
	}
	return condition.GetAExpr().GetLexpr()
}

const listedColumn = "value"

// keyList is a condition that holds when key is among the rows of values, no two of which are equal.
type keyList struct {
	condition, key *pg.Node
	values         *pg.SelectStmt
	canFail        bool
}

func asKeyList(q *scope.Query, condition *pg.Node) *keyList {
	key, e := testedBy(condition), condition.GetAExpr()
	if !scope.IsColumn(key) || q.TypeOf(key).Family == 0 {
		return nil
	}
	var value *pg.Node
	var from []*pg.Node
	switch sub := q.Subquery(condition); {
	case sub != nil:
		if len(q.SourcesOf(sub.Node())) > 0 || len(sub.OutputNames()) != 1 || sub.OutputType(0).Family != q.TypeOf(key).Family {
			return nil
		}
		alias := q.NewAlias("keys")
		value, from = pgast.Column(alias, sub.OutputNames()[0]), []*pg.Node{pgast.Derived(sub.Select, alias, false)}
	case pgast.BuiltinName(e.Name) != "=" || scope.HasColumns(e.Rexpr) || pgast.HasSubquery(e.Rexpr):
		return nil
	default:
		array := arrayOf(q, key, e)
		if array == nil {
			return nil
		}
		value = builtinCall("unnest", array)
	}
	values := pgast.Select([]*pg.Node{pgast.Target(listedColumn, value)}, from, nil)
	values.DistinctClause = []*pg.Node{{}}
	return &keyList{condition, key, values, q.CanFail(condition)}
}

// arrayOf returns the right side of key IN (...) or key = ANY (...) as an array whose elements compare as key does, or nil.
func arrayOf(q *scope.Query, key *pg.Node, e *pg.A_Expr) *pg.Node {
	t := q.TypeOf(key)
	items := slices.Concat(e.Rexpr.GetList().GetItems(), e.Rexpr.GetAArrayExpr().GetElements())
	switch {
	case t.Name() == "" || comparesAsText(q, e) || e.Kind != pg.A_Expr_Kind_AEXPR_IN && e.Kind != pg.A_Expr_Kind_AEXPR_OP_ANY:
		return nil
	case pgast.IsUntyped(e.Rexpr):
		array := pgast.Cast(q.Copy(e.Rexpr), t.Name())
		array.GetTypeCast().TypeName.ArrayBounds = []*pg.Node{pg.MakeIntNode(-1)}
		return array
	case len(items) == 0:
		array := q.Typed(e.Rexpr)
		name := array.GetTypeCast().GetTypeName()
		if len(name.GetArrayBounds()) == 0 || catalog.TypeByName(pgast.BuiltinName(name.Names)).Family != t.Family {
			return nil
		}
		return array
	}
	elements := make([]*pg.Node, len(items))
	for i, item := range items {
		switch {
		case pgast.IsUntyped(item) != pgast.IsUntyped(items[0]) || !q.ComparesAsKey(key, item) || !q.CanType(item):
			return nil // an untyped item would take the type of the others
		case pgast.IsUntyped(item):
			elements[i] = pgast.Cast(q.Copy(item), t.Name())
		default:
			elements[i] = q.Typed(item)
		}
	}
	return &pg.Node{Node: &pg.Node_AArrayExpr{AArrayExpr: &pg.A_ArrayExpr{Elements: elements, Location: -1}}}
}

func builtinCall(name string, args ...*pg.Node) *pg.Node {
	call := pg.MakeFuncCallNode(pgast.Strings("pg_catalog", name), args, -1)
	call.GetFuncCall().Funcformat = pg.CoercionForm_COERCE_EXPLICIT_CALL
	return call
}
