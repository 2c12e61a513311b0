package settings

import (
	"net/url"
	"regexp"
	"strings"
)

const spaces = " \t\n\r\v\f"

type pair struct{ name, value string }

// registeredName matches what stdlib.RegisterConnConfig returns, with the separator that settings may follow.
var registeredName = regexp.MustCompile(`^(registeredConnConfig\d+)([?\s])`)

// split divides dsn where pgx would. All that is not ours is kept byte for
// byte, malformed or not, so that pgx reports its own errors.
func split(dsn string) (rest string, ours []pair) {
	if name := registeredName.FindStringSubmatch(dsn); name != nil {
		splitTail := splitKeywords
		if name[2] == "?" {
			splitTail = splitQuery
		}
		if rest, ours = splitTail(dsn[len(name[0]):]); strings.TrimSpace(rest) == "" {
			return name[1], ours
		}
		return name[0] + rest, ours
	}
	if strings.HasPrefix(dsn, "postgres://") || strings.HasPrefix(dsn, "postgresql://") {
		return splitURL(dsn)
	}
	return splitKeywords(dsn)
}

func isOurs(name string) bool {
	return strings.HasPrefix(strings.ToLower(name), "pgflat")
}

func splitURL(dsn string) (rest string, ours []pair) {
	// A password may hold a question mark.
	host := strings.Index(dsn, "//") + len("//")
	if i := strings.IndexAny(dsn[host:], "@/"); i >= 0 && dsn[host+i] == '@' {
		host += i
	}
	address, query, _ := strings.Cut(dsn[host:], "?")
	if query, ours = splitQuery(query); len(ours) == 0 {
		return dsn, nil
	}
	if query != "" {
		address += "?" + query
	}
	return dsn[:host] + address, ours
}

func splitQuery(query string) (rest string, ours []pair) {
	var kept []string
	for item := range strings.SplitSeq(query, "&") {
		name, value, _ := strings.Cut(item, "=")
		if name = unescape(name); isOurs(name) {
			ours = append(ours, pair{name, unescape(value)})
		} else {
			kept = append(kept, item)
		}
	}
	return strings.Join(kept, "&"), ours
}

func unescape(text string) string {
	text = strings.Trim(text, " ")
	if plain, err := url.PathUnescape(text); err == nil {
		return plain
	}
	return text
}

func splitKeywords(dsn string) (rest string, ours []pair) {
	var kept strings.Builder
	for {
		name, after, found := strings.Cut(dsn, "=")
		value, after, closed := cutValue(strings.TrimLeft(after, spaces))
		if !found || !closed {
			return kept.String() + dsn, ours
		}
		after = strings.TrimLeft(after, spaces)
		if name = strings.Trim(name, spaces); isOurs(name) {
			ours = append(ours, pair{name, value})
		} else {
			kept.WriteString(dsn[:len(dsn)-len(after)])
		}
		dsn = after
	}
}

// cutValue reads one value, bare or in single quotes, with backslash escapes.
func cutValue(text string) (value, after string, closed bool) {
	text, quoted := strings.CutPrefix(text, "'")
	ends := spaces
	if quoted {
		ends = "'"
	}
	var plain strings.Builder
	for i := 0; i < len(text); i++ {
		if strings.IndexByte(ends, text[i]) >= 0 {
			return plain.String(), text[i+1:], true
		}
		if text[i] == '\\' {
			if i++; i == len(text) {
				break
			}
		}
		plain.WriteByte(text[i])
	}
	return plain.String(), "", !quoted
}
