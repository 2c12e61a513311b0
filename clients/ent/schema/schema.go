// Package schema describes the library to ent.
package schema

import (
	"entgo.io/ent"
	"entgo.io/ent/schema/edge"
	"entgo.io/ent/schema/field"
	"entgo.io/ent/schema/index"
)

// Author writes books, and likes others.
type Author struct{ ent.Schema }

// Fields implements ent.Interface.
func (Author) Fields() []ent.Field {
	return []ent.Field{field.String("name"), field.String("email").Unique()}
}

// Edges implements ent.Interface.
func (Author) Edges() []ent.Edge {
	return []ent.Edge{edge.To("books", Book.Type), edge.To("likes", Book.Type)}
}

// Book has one author.
type Book struct{ ent.Schema }

// Fields implements ent.Interface.
func (Book) Fields() []ent.Field {
	return []ent.Field{field.String("title"), field.Int("pages"), field.Int("author_id")}
}

// Edges implements ent.Interface.
func (Book) Edges() []ent.Edge {
	return []ent.Edge{
		edge.From("author", Author.Type).Ref("books").Field("author_id").Unique().Required(),
		edge.From("fans", Author.Type).Ref("likes"),
	}
}

// Indexes implements ent.Interface.
func (Book) Indexes() []ent.Index {
	return []ent.Index{index.Fields("author_id"), index.Fields("title")}
}
