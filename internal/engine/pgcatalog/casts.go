package pgcatalog

// Casts describes together all the casts that users and extensions have added.
type Casts struct {
	// Opaque is true when one may fail, or make a value of NULL. Implicit, OfBuiltin and Volatile are true when
	// such a one runs without being written, takes one of PostgreSQL's own types, or calls a volatile function.
	Opaque, Implicit, OfBuiltin, Volatile bool
	// IntoCustomType is true when one of PostgreSQL's own types can pass for a user's.
	IntoCustomType bool
}

type castRow struct {
	Source, Target             uint32
	Implicit, Opaque, Volatile bool
}

func describeCasts(rows []castRow) (c Casts) {
	for _, row := range rows {
		ofBuiltin := row.Source < FirstUserOID
		c.IntoCustomType = c.IntoCustomType || row.Implicit && ofBuiltin && row.Target >= FirstUserOID
		if row.Opaque {
			c.Opaque, c.Implicit, c.OfBuiltin, c.Volatile = true, c.Implicit || row.Implicit, c.OfBuiltin || ofBuiltin, c.Volatile || row.Volatile
		}
	}
	return c
}

// Casts describes the casts that are not PostgreSQL's own.
func (f *Facts) Casts() Casts {
	if f == nil {
		return Casts{}
	}
	return f.casts
}
