package probe

import (
	"context"
	"regexp"
	"strconv"
	"strings"
)

const oldestVersion = 14

const sessionQuery = `SELECT pg_catalog.concat_ws($1::pg_catalog.text, pg_catalog.current_setting('standard_conforming_strings'),
  pg_catalog.current_setting('client_encoding'), pg_catalog.version())`

var (
	postgres = regexp.MustCompile(`^PostgreSQL (\d+).*compiled by`)
	// These servers call themselves PostgreSQL, but plan or enforce constraints in their own ways.
	lookalike = regexp.MustCompile(`-YB-|Greenplum|Cloudberry|Redshift|Materialize|RisingWave|QuestDB|openGauss`)
	leading   = regexp.MustCompile(`^\d+`)
)

// Supported reports whether the server is a PostgreSQL that pgflat knows, and
// the session reads text as the scanner does. With pgx, only the first call asks the server.
func (c *Conn) Supported(ctx context.Context) (bool, error) {
	if c.pgx != nil {
		status := c.pgx.PgConn().ParameterStatus
		if !readsPlainly(status("standard_conforming_strings"), status("client_encoding")) {
			return false, nil
		}
		if c.genuine {
			return true, nil
		}
		if !recent(status("server_version")) || status("crdb_version") != "" {
			return false, nil
		}
	}
	text, err := c.Text(ctx, sessionQuery, "|")
	if err != nil && Transient(err) {
		return false, err
	}
	conforming, rest, _ := strings.Cut(text, "|")
	encoding, version, _ := strings.Cut(rest, "|")
	c.genuine = isPostgres(version)
	return c.genuine && readsPlainly(conforming, encoding), nil
}

// In other encodings, a byte within a character may look like a quote or a backslash.
func readsPlainly(conformingStrings, encoding string) bool {
	return conformingStrings == "on" && (encoding == "UTF8" || encoding == "SQL_ASCII")
}

func isPostgres(version string) bool {
	match := postgres.FindStringSubmatch(version)
	return match != nil && recent(match[1]) && !lookalike.MatchString(version)
}

func recent(version string) bool {
	major, err := strconv.Atoi(leading.FindString(version))
	return err == nil && major >= oldestVersion
}
