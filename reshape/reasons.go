package reshape

const (
	canFail       = "an expression that can fail would be computed for more rows"
	filtersFirst  = "as a join, the condition would no longer keep rows from one that can fail"
	notRepeatable = "a view or CTE would be read more often"
)
