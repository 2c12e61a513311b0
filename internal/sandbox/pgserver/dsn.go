package pgserver

import (
	"cmp"
	"errors"
	"net/url"
	"regexp"
	"strings"
)

var (
	keywordPattern = regexp.MustCompile(`(\w+)\s*=\s*(?:'((?:[^'\\]|\\.)*)'|((?:[^\s\\]|\\.)*))`)
	escapePattern  = regexp.MustCompile(`\\(.)`)

	// The text is left out, because it may hold a password.
	errBadDSN = errors.New("want a URL such as postgres://user@localhost/postgres, or key=value pairs")
)

// parseDSN turns either form of connection string into a URL that has a query part, and whose path
// alone names the database.
func parseDSN(dsn string) (url.URL, error) {
	u, err := asURL(dsn)
	if err != nil {
		return url.URL{}, errBadDSN
	}
	query := u.Query()
	u.Path = "/" + cmp.Or(query.Get("dbname"), strings.TrimPrefix(u.Path, "/"))
	query.Del("dbname")
	if len(query) == 0 {
		query.Set("connect_timeout", "30")
	}
	u.RawQuery = strings.ReplaceAll(query.Encode(), "+", "%20") // in a connection URL, + is not a space
	return *u, nil
}

func asURL(dsn string) (*url.URL, error) {
	if strings.HasPrefix(dsn, "postgres://") || strings.HasPrefix(dsn, "postgresql://") {
		return url.Parse(strings.ReplaceAll(dsn, "+", "%2B"))
	}
	if strings.TrimSpace(keywordPattern.ReplaceAllString(dsn, "")) != "" {
		return nil, errBadDSN
	}
	query := url.Values{}
	for _, match := range keywordPattern.FindAllStringSubmatch(dsn, -1) {
		query.Set(match[1], escapePattern.ReplaceAllString(match[2]+match[3], "$1"))
	}
	return &url.URL{Scheme: "postgres", RawQuery: query.Encode()}, nil
}

func databaseName(dsn string) (string, error) {
	u, err := parseDSN(dsn)
	return strings.TrimPrefix(u.Path, "/"), err
}
