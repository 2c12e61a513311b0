// Package scope binds every name in a statement to its source, and derives the facts that rules ask for.
//
// [Bind] puts a tree into a form in which an expression means the same wherever it is moved:
//
//   - every FROM item and CTE has a name of its own within the statement;
//   - every column is written source.name, and stars are spelled out;
//   - every output has an explicit name, unique among those of a FROM subquery or CTE;
//   - ORDER BY, GROUP BY and DISTINCT ON hold expressions, never ordinals or output names
//     (but the ORDER BY of a set operation holds only ordinals);
//   - joins are INNER, LEFT or FULL, with ON.
//
// Rules keep to that form, and [Statement.Finish] turns it back into SQL that the server reads the same way.
//
// The first word of a file's name tells its group:
//
//	tree_*    the bound tree: statements, levels, sources, regions and places
//	bind_*    from the parser's tree to the bound one
//	facts_*   questions that change nothing: keys, NULLs, types, order, failure, and what a consumer can see
//	check_*   what every change must keep: the guards of whatever can fail, and the way that writes act
//	edit_*    changes that keep the tree bound
//	finish_*  from the bound tree back to SQL
package scope
