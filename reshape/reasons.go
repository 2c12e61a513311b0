package reshape

const (
	notRepeatable = "a view or CTE would be read more often"
	tiedPages     = "rows that tie could be on two pages, or on none"
)
