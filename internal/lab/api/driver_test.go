package api

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"

	"github.com/pgflat/pgflat/driver"
	"github.com/pgflat/pgflat/internal/engine/rules"
	"github.com/pgflat/pgflat/stats"
)

// open checks a connection string, and connects to nothing.
func open(dsn string) error {
	db, err := driver.Open(dsn)
	if err != nil {
		return err
	}
	return db.Close()
}

// The list has each setting's name, which is found, and values for it, which are written by hand.
func TestSettingsStay(t *testing.T) {
	refusal := open("pgflat_unheard_of=1")
	if refusal == nil {
		t.Fatal("an unknown setting is accepted")
	}
	known := strings.ReplaceAll(refusal.Error(), "pgflat_unheard_of", "")
	names := regexp.MustCompile(`pgflat\w*`).FindAllString(known, -1)
	values := Settings.Working(t, func(line string) bool { return strings.Contains(line, "=") && open(line) == nil })
	Settings.Keep(t, append(names, values...))
}

// A rule may be merged into another, but a connection string that disables it must still open.
func TestRuleNamesStay(t *testing.T) {
	valid := func(name string) bool { return open("pgflat_disable="+name) == nil }
	if valid("unheard-of") {
		t.Fatal("an unknown rule is accepted")
	}
	names := RuleNames.Working(t, valid)
	for _, rule := range rules.All() {
		names = append(names, rule.Name)
	}
	RuleNames.Keep(t, names)
}

func TestStatsFieldsStay(t *testing.T) { StatsJSON.Keep(t, JSONFields[stats.Snapshot]()) }

func TestRoutesStay(t *testing.T) {
	handler := stats.New().Handler()
	var answers []string
	for _, method := range []string{http.MethodGet, http.MethodHead} {
		for _, target := range []string{"/", "/any/path", "/?live", "/?format=html", "/?format=json"} {
			for _, accept := range []string{"*/*", "application/json", "text/html,application/json"} {
				request, response := httptest.NewRequestWithContext(t.Context(), method, target, nil), httptest.NewRecorder()
				request.Header.Set("Accept", accept)
				handler.ServeHTTP(response, request)
				kind, _, _ := strings.Cut(response.Header().Get("Content-Type"), ";")
				answers = append(answers, fmt.Sprintf("%s %s accepting %s: %d %s", method, target, accept, response.Code, kind))
			}
		}
	}
	Routes.Keep(t, answers)
}
