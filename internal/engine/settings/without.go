package settings

import (
	"maps"
	"slices"
	"strings"
)

// Without returns dsn without its pgflat settings.
func Without(dsn string) string {
	rest, _ := split(dsn)
	return rest
}

var quoting = strings.NewReplacer(`\`, `\\`, `'`, `\'`)

// Extract removes the pgflat settings from a parsed connection string's parameters, and returns them as text.
func Extract(parameters map[string]string) string {
	var text strings.Builder
	for _, name := range slices.Sorted(maps.Keys(parameters)) {
		if isOurs(name) {
			text.WriteString(name + "='" + quoting.Replace(parameters[name]) + "' ")
			delete(parameters, name)
		}
	}
	return text.String()
}
