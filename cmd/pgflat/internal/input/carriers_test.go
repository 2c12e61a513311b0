package input_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/pgflat/pgflat/cmd/pgflat/internal/input"
)

const stamp = "2026-03-03T10:00:01.123456789Z"

func asJSON[T string | []int](value T) string {
	text, _ := json.Marshal(value) // neither type can fail
	return string(text)
}

func before(prefix string) func(string) string {
	return func(line string) string { return prefix + line }
}

func within(envelope string) func(string) string {
	return func(line string) string { return strings.Replace(envelope, "TEXT", asJSON(line), 1) }
}

func dockerJSON(line string) string {
	return within(`{"log":TEXT,"stream":"stderr","time":"` + stamp + `"}`)(line + "\n")
}

// carriers wrap one line of a log each.
var carriers = map[string]func(line string) string{
	"compose":            before("db-1  | "),
	"compose in colour":  before("\x1b[36mdb_1     |\x1b[0m "),
	"compose with times": before("db-1  | " + stamp + " "),
	"kubectl":            before("[pod/pg-0/postgres] " + stamp + " "),
	"journalctl":         before("Mar 03 10:00:01 db1 postgres[811]: "),
	"journalctl in full": before("Tue 2026-03-03 10:00:01 UTC db1 postgresql@15-main[811]: "),
	"heroku":             before("2026-03-03T10:00:01.000000+00:00 app[web.1]: "),
	"RFC 5424":           before("<134>1 " + stamp + " db1 postgres 811 - - "),
	"rsyslog": func(line string) string {
		return stamp + " db1 postgres[811]: " + strings.ReplaceAll(line, "\t", "#011")
	},
	"CRI in pieces": func(line string) string {
		return stamp + " stderr P " + line[:len(line)/2] + "\n" + stamp + " stdout F other\n" + stamp + " stderr F " + line[len(line)/2:]
	},
	"Docker's JSON":      dockerJSON,
	"Google Cloud":       within("{\n  \"resource\": {\n    \"type\": \"k8s\"\n  },\n  \"textPayload\": TEXT\n},"),
	"CloudWatch":         within(`{"events":[{"logStreamName":"db","message":TEXT}]}`),
	"Docker in Fluent's": func(line string) string { return within(`{"_source":{"message":TEXT}}`)(dockerJSON(line)) },
	"journald's bytes": func(line string) string {
		bytes := []int{}
		for _, b := range []byte(line + "\n") {
			bytes = append(bytes, int(b))
		}
		return `{"_PID":"811","MESSAGE":` + asJSON(bytes) + `}`
	},
}

func carried(log string, carry func(string) string) string {
	var out strings.Builder
	for line := range strings.Lines(log) {
		out.WriteString(carry(strings.TrimSuffix(line, "\n")) + "\n")
	}
	return out.String()
}

// viaSyslog cuts a message as the server does: at line breaks, and at the last space within 900 bytes.
func viaSyslog(process, number int, message string) string {
	var out strings.Builder
	chunk := 0
	for line := range strings.SplitSeq(message, "\n") {
		for line != "" {
			end := min(len(line), 900)
			if space := strings.LastIndex(line[:end], " "); end < len(line) && line[end] != ' ' && space > 0 {
				end = space
			}
			chunk++
			fmt.Fprintf(&out, "Mar  3 10:00:01 db1 postgres[%d]: [%d-%d] %s\n", process, number, chunk, strings.ReplaceAll(line[:end], "\t", "#011"))
			line = line[end:]
		}
	}
	return out.String()
}

// expectSQL compares the statements, or "!" and a part of each fault, whatever their lines.
func expectSQL(t *testing.T, data string, want ...string) []input.Statement {
	t.Helper()
	_, all := read(t, data, input.Options{})
	matches := func(s input.Statement, want string) bool {
		if part, faulty := strings.CutPrefix(want, "!"); faulty {
			return s.Fault != nil && strings.Contains(s.Fault.Error(), part) && s.SQL == ""
		}
		return s.Fault == nil && s.SQL == want
	}
	if !slices.EqualFunc(all, want, matches) {
		t.Errorf("%.400q\n got %+v\nwant %.400q", data, all, want)
	}
	return all
}

const (
	remove     = "DELETE FROM t\nWHERE a = 1\nAND b = 2"
	removeLog  = "LOG:  statement: DELETE FROM t\n\tWHERE a = 1\n\tAND b = 2\n"
	selectLog  = "LOG:  statement: SELECT 1\n"
	incomplete = "!may be incomplete"
)

func lines(text string) []string { return slices.Collect(strings.Lines(text)) }

func TestEveryCarrierOfAProgramsLog(t *testing.T) {
	for name, carry := range carriers {
		t.Run(name, func(t *testing.T) {
			expectSQL(t, carried("it's up\n[1.0ms] [rows:1] "+remove+"\n\ndone\n", carry), remove)
			expectSQL(t, carried(`{"msg":"Query","sql":`+asJSON(remove)+"}\n", carry), remove)
		})
	}
}

func TestMixedStreamsAreToldApart(t *testing.T) {
	other := strings.ReplaceAll(removeLog, "1", "3")
	for _, pair := range [][2]string{
		{carried(removeLog, before("db-1  | ")), carried(other, before("db-2  | "))},
		{carried(removeLog, before("pg-0 postgres ")), carried(other, before("pg-1 postgres "))}, // no carrier that we know
		{viaSyslog(7, 5, removeLog), viaSyslog(8, 5, other)},
		{carried(removeLog, within(`{"_PID":"7","MESSAGE":TEXT}`)), carried(other, within(`{"_PID":"8","MESSAGE":TEXT}`))},
	} {
		mixed := "-- Logs begin at Tue 2026-03-03 09:00:00 UTC. --\n"
		for i, line := range lines(pair[0]) {
			mixed += line + lines(pair[1])[i]
		}
		expectSQL(t, mixed, remove, strings.ReplaceAll(remove, "1", "3"))
	}
}

func TestSyslogsChunksAreJoinedAsTheyWereCut(t *testing.T) {
	long := "SELECT '" + strings.Repeat("some LOG:  words ", 200) + "', '" + strings.Repeat("x", 2000) + "', '#011fff'\nFROM t WHERE a = $1"
	log := viaSyslog(7, 5, "LOG:  execute s: "+strings.ReplaceAll(long, "\n", "\n\t")+"\nDETAIL:  parameters: $1 = 'a'") + viaSyslog(7, 6, "LOG:  duration: 2 ms")
	for _, text := range []string{log, strings.ReplaceAll(log, "Mar  3 10:00:01 db1 postgres[7]:", stamp+" app[postgres.7]: [DATABASE]")} {
		if all := expectSQL(t, text, long, long); len(all) == 2 && (!slices.Equal(all[0].Args, []any{"a"}) || all[1].Took == 0) {
			t.Errorf("values %v, time %v", all[0].Args, all[1].Took)
		}
	}
	expectSQL(t, "Mar  3 10:00:01 db1 postgres[7]: [5] "+strings.ReplaceAll(strings.TrimSpace(removeLog), "\n\t", "#012#011")+"\n", remove)
	expectSQL(t, "[61-5] "+removeLog+"[61-6] "+selectLog, remove, "SELECT 1") // log_line_prefix = '[%p-%l] '
}

func TestStatementThatMayBeIncompleteHasNoSQL(t *testing.T) {
	chunk, docker := lines(viaSyslog(7, 5, removeLog)), lines(carried(removeLog, dockerJSON))
	next := viaSyslog(7, 6, selectLog)
	for text, want := range map[string][]string{
		chunk[0] + chunk[2] + next:                              {incomplete, "SELECT 1"},
		chunk[0] + next + chunk[2] + chunk[1]:                   {incomplete, "SELECT 1"},
		chunk[2] + chunk[1] + chunk[0]:                          {incomplete},
		chunk[0] + next + chunk[1] + chunk[2]:                   {remove, "SELECT 1"},
		chunk[1] + chunk[2] + next:                              {"SELECT 1"},
		docker[0] + docker[1][:20] + "\n" + docker[2]:           {incomplete, "!not one whole JSON object"},
		stamp + " stderr P LOG:  statement: DELETE FROM t\n":    {incomplete},
		"LOG:  statement: DELETE FROM or\nders WHERE a\n":       {incomplete},
		"LOG:  statement: DELETE FROM t\n10:00:01 x\tWHERE a\n": {incomplete},
		"LOG:  statement: DELETE FROM t\ncp: no\n\tWHERE a\n":   {incomplete},
		"LOG:  statement: DELETE FROM t\ncp: no\n" + selectLog:  {"DELETE FROM t", "SELECT 1"},
		strings.ReplaceAll(removeLog, "\t", ""):                 {remove},
		"LOG:  statement: SELECT a FROM ord…\n":                 {incomplete},
		"LOG:  statement: SELECT a [truncated]\n":               {incomplete},
		"LOG:  statement: SELECT '…', '...'\n":                  {"SELECT '…', '...'"},
		"LOG:  statement: DELETE FROM t":                        {incomplete},
		strings.ReplaceAll(removeLog, "\n", "\r"):               {remove},
		"LOG:  statement: DELETE FROM t;":                       {"DELETE FROM t"},
		"[1.0ms] [rows:1] DELETE FROM t":                        {incomplete},
		"[1.0ms] [rows:1] DELETE FROM t\nGET /a 200\nWHERE a\n": {incomplete},
		"\tSELECT 2 FROM t\n" + selectLog:                       {"SELECT 1"},
	} {
		expectSQL(t, text, want...)
	}
	many := strings.Repeat(selectLog, 5000)
	expectSQL(t, many+strings.TrimSpace(selectLog), append(slices.Repeat([]string{"SELECT 1"}, 5000), incomplete)...)
}

func TestFirstStatementMayComeLate(t *testing.T) {
	noise := strings.Repeat("2026/03/03 10:00:01 GET /users/ann@example.com 200\n", 3000)
	expectSQL(t, noise)
	expectSQL(t, noise+removeLog, remove)
	expectSQL(t, noise+"[1.0ms] [rows:1] "+remove+"\n"+noise+"[1.0ms] [rows:1] SELECT 1\n", remove, "SELECT 1")
	expectSQL(t, "LOG:  redirecting log output\n"+noise+jsonRow, "SELECT 1")
}
