package callstats

import (
	"regexp"
	"strings"

	"github.com/pgflat/pgflat/internal/text/scan"
)

// maxText bounds each text that a ledger keeps.
const maxText = 8 << 10

// Ellipsis ends a text that was too long to keep.
const Ellipsis = " …"

var valueList = regexp.MustCompile(`(?i)(\bIN ?\(\s*|\bARRAY ?\[\s*)(?:-?\?|\$\d+)(?:\s*,\s*(?:-?\?|\$\d+))+`)

// Mask returns sql without its literals and comments. Lists of values are
// shortened, so that their length does not make a new shape.
func Mask(sql string) string {
	return valueList.ReplaceAllString(strings.TrimSpace(scan.Mask(sql)), "${1}?, ...")
}

func clip(text string) string {
	if len(text) > maxText {
		return strings.ToValidUTF8(text[:maxText], "") + Ellipsis
	}
	// The text may be a small part of a large string.
	return strings.Clone(text)
}
