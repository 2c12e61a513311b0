package reshape

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/pgast"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
)

// FROM b WHERE at = (SELECT max(at) FROM b x WHERE x.k = b.k)
// =>  FROM (SELECT ..., rank() OVER (PARTITION BY k ORDER BY at DESC) n FROM b) b WHERE n <= 1
var firstRowsSelfJoin = rewrite.Rule{
	Name: "first-rows-self-join",
	Doc: "Reads a table once where it is compared with itself to find the first rows of each group: by max or min, " +
		"by ORDER BY and LIMIT, or by the absence or count of newer rows. The result is a numbering, for which other rules have plans.",
	Needs:       "column types, and for some spellings a key",
	Triggers:    rewrite.Subquery | rewrite.With | rewrite.Join,
	Stage:       rewrite.Simplify, // ahead of the rules that would take either half of the join for a parent
	CanBackfire: true,
	Apply: func(q *scope.Query) rewrite.Outcome {
		return firstOf(q, rewrite.PerSublink(comparesWithRivals), rewrite.PerSource(joinsRivals))
	},
}

func comparesWithRivals(q *scope.Query, link scope.Sublink) rewrite.Outcome {
	if link.Region == nil || !link.Sub.IsSelect() || link.Sub.IsFrozen() || len(link.Sub.CTEs()) > 0 {
		return rewrite.NoMatch
	}
	if outcome := equalsWinner(link); outcome != rewrite.NoMatch {
		return outcome
	}
	return hasFewAhead(q, link)
}

func joinsRivals(s *scope.Source) rewrite.Outcome {
	if s.Sub != nil {
		return joinsWinner(s)
	}
	return joinsNoneAhead(s)
}

// contest is a test of whether row is among the first of its rivals, which are rows of the same table.
// Its expressions read rival, and are those of rival's own level.
type contest struct {
	row, rival *scope.Source
	// from and filter yield the rivals of all groups. test holds the conditions that make up the test.
	from, filter, test []*pg.Node
	keys, order        []*pg.Node
	// count is nil for one row.
	count *pg.Node
	ties  bool
}

func (c *contest) level() *scope.Query { return c.rival.Owner }

func (c *contest) renaming() scope.Renaming { return scope.Renaming{c.rival.Alias: c.row.Alias} }

// known returns what holds of the row apart from the test.
func (c *contest) known() []*pg.Node { return pgast.Without(c.row.Region.Conditions, c.test...) }

// isOwn reports whether value is what expr would be for the row itself.
func (c *contest) isOwn(expr, value *pg.Node) bool {
	level := c.level()
	family := level.TypeOf(expr).Family
	return family != 0 && family == c.row.Owner.TypeOf(value).Family && (level.SameRenamed(expr, c.renaming(), value) ||
		slices.ContainsFunc(c.row.KeyEqualities(c.known(), c.rival.ColumnOf(expr)), func(e scope.KeyEquality) bool {
			return scope.IsColumn(expr) && level.Same(e.Value, value)
		}))
}

// readsOnlyKeys reports whether a condition on s, which is the row or its rival, is alike for a whole group.
func (c *contest) readsOnlyKeys(s *scope.Source, condition *pg.Node) bool {
	return !slices.ContainsFunc(scope.FreeColumns(condition), func(column scope.Column) bool {
		key := c.rival.Column(column.Name)
		return column.Source == s.Alias && (!c.level().Among(key, c.keys) || !c.level().TypeOf(key).Exact)
	})
}

// requireValue leaves out the rivals in which expr is NULL.
func (c *contest) requireValue(expr *pg.Node) {
	if !c.rival.DeclaresNotNull(c.rival.ColumnOf(expr)) {
		c.filter = append(c.filter, pgast.IsNotNull(pgast.Clone(expr)))
	}
}

// isFewRows reports whether the row or its rival is found by a key, so that one look at the rivals is the best plan.
func (c *contest) isFewRows() bool {
	q := c.row.Owner
	own := slices.DeleteFunc(c.known(), func(condition *pg.Node) bool { return len(q.SourcesOf(condition).Without(c.row)) > 0 })
	return namesRow(c.rival, c.keys) || scope.Sources{c.row}.ArePinnedBy(c.row.Region, own)
}

// check says why the row's table cannot give way to a subquery, or is NoMatch.
func (c *contest) check() rewrite.Outcome {
	switch q := c.row.Owner; {
	case c.row.IsReadWhole():
		return rewrite.Declined("a row is read as a whole")
	case q.LeansOnPrimaryKey():
		return rewrite.Declined(leansOnKey)
	case !q.IsRepeatable(slices.Concat(c.from, c.filter)...):
		return rewrite.Declined(notRepeatable)
	}
	return rewrite.NoMatch
}

// numbered is the subquery that has taken the place of the row's table.
type numbered struct {
	q     *scope.Query
	rows  *pg.SelectStmt
	alias string
	// isFirst is the condition that keeps the first rows.
	isFirst *pg.Node
}

// column returns how the readers of n see an expression of the rival.
func (n numbered) column(expr *pg.Node) *pg.Node {
	return pgast.Column(n.alias, n.q.Expose(n.rows, pgast.Clone(expr)))
}

// number puts the numbered rivals in the place of the row's table. The caller replaces the test.
func (c *contest) number() numbered {
	q := c.row.Owner
	n := numbered{q: q, alias: q.NewAlias(c.row.Alias)}
	n.rows = q.Enclose(scope.Sources{c.row}, n.alias, nil, nil)
	scope.Renaming{c.row.Alias: c.rival.Alias}.Apply(n.rows.TargetList...)
	n.rows.FromClause, n.rows.WhereClause = c.from, pgast.And(c.filter...)

	count := pgast.Int(1)
	if c.count != nil {
		count = c.count
	}
	n.isFirst = pgast.Op(n.column(numbering(c.ties, c.keys, c.order)), "<=", count)
	pgast.Replace(c.row.Node, pgast.Derived(n.rows, n.alias, false))
	return n
}

// numbering builds row_number(), or rank() to keep ties.
func numbering(ties bool, keys, order []*pg.Node) *pg.Node {
	call := builtinCall("row_number")
	if ties {
		call = builtinCall("rank")
	}
	call.GetFuncCall().Over = &pg.WindowDef{
		PartitionClause: pgast.CloneAll(keys), OrderClause: pgast.CloneAll(order), FrameOptions: defaultFrame, Location: -1,
	}
	return call
}

// defaultFrame is what the parser gives a window that states no frame.
const defaultFrame = 1058

// namesRow reports whether no two rows of the table of s agree in these columns, unless one is NULL.
func namesRow(s *scope.Source, exprs []*pg.Node) bool {
	return slices.ContainsFunc(s.Table.Unique, func(key []string) bool {
		return !slices.ContainsFunc(key, func(name string) bool { return !s.Owner.Among(s.Column(name), exprs) })
	})
}

// sourceOf returns the one FROM item of q that expr reads, or nil.
func sourceOf(q *scope.Query, expr *pg.Node) *scope.Source {
	if sources := q.SourcesOf(expr); len(sources) == 1 && !pgast.HasSubquery(expr) {
		return sources[0]
	}
	return nil
}
