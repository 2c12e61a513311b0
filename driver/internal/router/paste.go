package router

import (
	"database/sql/driver"
	"encoding/hex"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/pgflat/pgflat/internal/ledger/callstats"
)

var reasonPasted = callstats.ReasonFor("argument that the driver pastes in")

// paste writes arguments into the text as bun's driver would. There `ORDER BY $1` comes to name a
// column, and a number keeps a type of its own, so the rules must see the text that the server gets.
func paste(sql string, args []driver.NamedValue) (pasted string, ok bool) {
	if strings.ContainsAny(sql, "\\\r") {
		return "", false
	}
	var text strings.Builder
	for sql != "" {
		end := 1
		switch {
		case sql[0] == '\'':
			end += strings.IndexByte(sql[1:], '\'') + 1
		case strings.HasPrefix(sql, "--"):
			end = strings.IndexByte(sql+"\n", '\n')
		case sql[0] == '$':
			rest := strings.TrimLeft(sql[1:], "0123456789")
			n, err := strconv.Atoi(sql[1 : len(sql)-len(rest)])
			if err != nil || n < 1 || n > len(args) {
				return "", false
			}
			literal := literalOf(args[n-1].Value)
			if literal == "" || literal[0] == '-' && strings.HasSuffix(text.String(), "-") {
				return "", false
			}
			text.WriteString(literal)
			sql = rest
			continue
		}
		text.WriteString(sql[:end])
		sql = sql[end:]
	}
	return text.String(), true
}

// literalOf returns "" for the odd values that bun's driver changes as it writes them.
func literalOf(value driver.Value) string {
	switch v := value.(type) {
	case nil:
		return "NULL"
	case bool:
		return strings.ToUpper(strconv.FormatBool(v))
	case int64:
		return strconv.FormatInt(v, 10)
	case float64:
		if !math.IsNaN(v) && !math.IsInf(v, 0) {
			return strconv.FormatFloat(v, 'f', -1, 64)
		}
	case string:
		if utf8.ValidString(v) && !strings.Contains(v, "\x00") {
			return "'" + strings.ReplaceAll(v, "'", "''") + "'"
		}
	case []byte:
		if v != nil {
			return `'\x` + hex.EncodeToString(v) + "'"
		}
	case time.Time:
		if !v.IsZero() {
			return v.UTC().Format("'2006-01-02 15:04:05.999999-07:00'")
		}
	}
	return ""
}
