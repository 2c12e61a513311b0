package pgcatalog

import (
	"cmp"
	"slices"

	"github.com/jackc/pgx/v5/pgtype"

	"github.com/pgflat/pgflat/catalog"
)

type relationRow struct {
	OID                    uint32
	Schema, Name, Kind     string
	Rows                   float64
	RowSecurity, Unchecked bool
	Columns                []columnRow
	Indexes                []indexRow
	ForeignKeys            []foreignKeyRow
	UnprovenNotNull        []int
	Indexed                []int
	Definition             string
	HasEffects             bool
	// Visible is true when the name needs no schema.
	Visible bool
	// HasRules also serves the digest: a write to a table with rules may not take a WITH.
	HasRules bool
	// BeforeTriggers has the bits of pg_trigger.tgtype.
	BeforeTriggers int
}

type columnRow struct {
	Number                             int
	Name                               string
	Type, Collation                    uint32
	Modifier                           int32
	NotNull, Virtual, Nondeterministic bool
	Custom                             struct {
		Kind string
		Base uint32
	}
}

type indexRow struct {
	Primary    bool
	Columns    []int
	Collations []uint32
	// Operands are the types that the operator classes compare.
	Operands []uint32
}

type foreignKeyRow struct {
	Columns, References []int
	Table               uint32
	OnDelete, OnUpdate  string
}

// shortName is the name that the server prints for the relation.
func (r *relationRow) shortName() catalog.Name {
	if r.Visible {
		return catalog.Name{Name: r.Name}
	}
	return catalog.Name{Schema: r.Schema, Name: r.Name}
}

const cascade, setNull = "c", "n"

// mayDivert reports whether a rule or trigger of the table could keep the action of a key from a row, and so leave an orphan.
// The server checks afterwards only for SET DEFAULT.
func (r *relationRow) mayDivert(key foreignKeyRow) bool {
	const onInsert, onDelete, onUpdate = 4, 8, 16
	events := 0
	if key.OnDelete == cascade {
		events |= onDelete
	}
	if key.OnDelete == setNull || key.OnUpdate == setNull || key.OnUpdate == cascade {
		events |= onUpdate
		if r.Kind == "p" {
			events |= onDelete | onInsert // the row may move to another partition
		}
	}
	return events&r.BeforeTriggers != 0 || events != 0 && r.HasRules
}

// mayRound reports whether a cascading update could round the parent's new key to the child's old one, which the server does not check again.
func (r *relationRow) mayRound(key foreignKeyRow, parent *relationRow) bool {
	return key.OnUpdate == cascade && !slices.EqualFunc(key.Columns, key.References, func(own, referenced int) bool {
		c, p := r.column(own), parent.column(referenced)
		from, to := catalog.TypeByOID(p.Type), catalog.TypeByOID(c.Type)
		return c.Type == p.Type && c.Modifier == p.Modifier || c.Modifier == -1 && from.Exact && to.Exact && from.Family == to.Family
	})
}

// mayIgnorePadding reports whether a foreign key to these columns may rest on an index that compares text as char(n).
func (r *relationRow) mayIgnorePadding(referenced []int) bool {
	return slices.ContainsFunc(r.Indexes, func(index indexRow) bool {
		return !slices.EqualFunc(index.Columns, index.Operands, func(number int, operand uint32) bool {
			c := r.column(number)
			return operand != pgtype.BPCharOID || cmp.Or(c.Custom.Base, c.Type) == operand || !slices.Contains(referenced, number)
		})
	})
}

func (r *relationRow) table(custom customOperators, others []*relationRow) *catalog.Table {
	t := &catalog.Table{
		OID: r.OID, Schema: r.Schema, Name: r.Name, RowSecurity: r.RowSecurity, Partitioned: r.Kind == "p",
		Stored:     r.Kind == "r" || r.Kind == "p" || r.Kind == "m",
		Definition: portable(r.Definition), AlikeForAll: !r.RowSecurity && !r.Unchecked, // a foreign table is read through its reader's user mapping
	}
	for _, c := range r.Columns {
		t.Columns = append(t.Columns, catalog.Column{
			Name: c.Name, Type: c.valueType(custom), Computed: c.Virtual || r.Kind == "v", Indexed: slices.Contains(r.Indexed, c.Number),
			NotNull: c.NotNull && !c.Virtual && !r.Unchecked && !slices.Contains(r.UnprovenNotNull, c.Number),
		})
	}
	for _, index := range r.Indexes {
		if index.Primary {
			t.PrimaryKey = r.names(index.Columns) // GROUP BY relies on it even where it is no fact
		}
		if !r.Unchecked && r.hasOwnCollations(index) && r.hasOwnOperands(index) {
			t.Unique = append(t.Unique, eachOnce(r.names(index.Columns)))
		}
	}
	for _, key := range r.ForeignKeys {
		i := slices.IndexFunc(others, func(o *relationRow) bool { return o != nil && o.OID == key.Table })
		if i >= 0 && !r.Unchecked && !r.mayDivert(key) && !r.mayRound(key, others[i]) && !others[i].mayIgnorePadding(key.References) {
			t.ForeignKeys = append(t.ForeignKeys, catalog.ForeignKey{Columns: r.names(key.Columns), Table: key.Table, References: others[i].names(key.References)})
		}
	}
	return t
}

func (r *relationRow) column(number int) columnRow {
	if i := slices.IndexFunc(r.Columns, func(c columnRow) bool { return c.Number == number }); i >= 0 {
		return r.Columns[i]
	}
	return columnRow{}
}

func (r *relationRow) names(numbers []int) []string {
	names := make([]string, len(numbers))
	for i, number := range numbers {
		names[i] = r.column(number).Name
	}
	return names
}

func (r *relationRow) hasOwnCollations(index indexRow) bool {
	return slices.EqualFunc(index.Columns, index.Collations, func(number int, collation uint32) bool {
		return r.column(number).Collation == collation
	})
}

const anyArray, anyEnum, anyRange, anyMultirange = 2277, 3500, 3831, 4537

// hasOwnOperands is false for an index that compares an extension's type as another, as text_ops does citext.
func (r *relationRow) hasOwnOperands(index indexRow) bool {
	return slices.EqualFunc(index.Columns, index.Operands, func(number int, operand uint32) bool {
		c := r.column(number)
		own := cmp.Or(c.Custom.Base, c.Type)
		return own < FirstUserOID || slices.Contains([]uint32{own, anyArray, anyEnum, anyRange, anyMultirange, pgtype.RecordOID}, operand)
	})
}

// eachOnce drops the repeats from the columns of a key. Rules count its columns against conditions.
func eachOnce(names []string) (distinct []string) {
	for _, name := range names {
		if !slices.Contains(distinct, name) {
			distinct = append(distinct, name)
		}
	}
	return distinct
}

func (c columnRow) valueType(custom customOperators) catalog.ValueType {
	t := catalog.TypeByOID(c.Type)
	switch overloaded := custom.takes(c.Type); {
	case c.Custom.Kind == "d" && !overloaded:
		t = catalog.TypeByOID(c.Custom.Base)
	case c.Custom.Kind == "e" && !overloaded:
		t = catalog.ValueType{Family: c.Type, Exact: true}
	case c.Custom.Kind == "b" && custom.equates(c.Type):
		t = catalog.ValueType{Family: c.Type}
	}
	if c.Nondeterministic {
		t = catalog.ValueType{Nondeterministic: true}
	}
	t.OID, t.Modifier, t.Collation = c.Type, c.Modifier, c.Collation
	return t
}
