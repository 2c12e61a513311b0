package settings

import (
	"maps"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
)

var rules = []string{"merge", "lift"}

var splits = []struct{ dsn, rest string }{
	{"postgres://h/db?pgflat=on", "postgres://h/db"},
	{"postgresql://h?a=1&pgflat=on&b=%20+", "postgresql://h?a=1&b=%20+"},
	{"postgres://h1:1,h2:2/db?pg%66lat=%6Fn&", "postgres://h1:1,h2:2/db"},
	{"postgres://u:p?pgflat=x@h/db?pgflat=on", "postgres://u:p?pgflat=x@h/db"},
	{"postgres:///db?pgflat=off&pgflat=on&host=/tmp", "postgres:///db?host=/tmp"},
	{"pgflat=on", ""},
	{" host=h pgflat = 'on'\tport=1", " host=h port=1"},
	{`password='a pgflat=x \' b' pgflat=on`, `password='a pgflat=x \' b' `},
	{`password=a\ pgflat=x pgflat=o\n`, `password=a\ pgflat=x `},
	{"pgflat=on password='open", "password='open"},
	{"registeredConnConfig12?pgflat=on", "registeredConnConfig12"},
	{"registeredConnConfig0 pgflat=on pgflat_cost=on", "registeredConnConfig0"},
}

func TestSettingsAreTakenOut(t *testing.T) {
	for _, c := range splits {
		s := Default()
		if rest, err := s.Take(c.dsn, rules); rest != c.rest || err != nil || s.Mode != On {
			t.Errorf("%q: left %q, mode %d, %v; want %q and on", c.dsn, rest, s.Mode, err, c.rest)
		}
	}
}

func TestEveryValue(t *testing.T) {
	got := Default()
	err := got.Apply("pgflat=verify pgflat_disable='merge, lift' pgflat_cost=off pgflat_params=on pgflat_lease=250ms pgflat_cache=512kB pgflat_sample=0.5", rules)
	want := Settings{Mode: Verify, Disabled: rules, Params: true, Lease: 250 * time.Millisecond, CacheBytes: 512 << 10, Sample: 0.5}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestErrorsListWhatIsValidAndNoPassword(t *testing.T) {
	for setting, want := range map[string]string{
		"pgflat=yes":                       "off, on, observe or verify",
		"pgflat=":                          "off, on, observe or verify",
		"pgflat=on;password=hunter2":       "off, on, observe or verify",
		"pgflat_leese=1s":                  `"pgflat_leese": the settings are pgflat, pgflat_batch, pgflat_cache,`,
		"PGFLAT=on":                        `unknown setting "PGFLAT"`,
		"pgflat:hunter2=1":                 "unknown setting: ",
		"pgflat_disable=merge,nope":        `"nope": the rules are lift, merge`,
		"pgflat_disable=,password=hunter2": "unknown rule: ",
		"pgflat_lease=5":                   "with a unit",
		"pgflat_lease=-1s":                 "with a unit",
		"pgflat_cost=1":                    "on or off",
		"pgflat_sample=NaN":                "from 0 to 1",
		"pgflat_sample=2":                  "from 0 to 1",
		"pgflat_cache=32":                  "kB, MB or GB",
		"pgflat_cache=1kB":                 "at least",
	} {
		for _, dsn := range []string{"postgres://u:hunter2@h/db?" + setting, "password=hunter2 " + setting} {
			s := Default()
			if _, err := s.Take(dsn, rules); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "hunter2") {
				t.Errorf("%s: got %v, want %q in it", dsn, err, want)
			}
		}
	}
}

// FuzzSplit holds split to pgx's reading of the same text.
func FuzzSplit(f *testing.F) {
	for _, c := range splits {
		f.Add(c.dsn)
	}
	f.Fuzz(func(t *testing.T, dsn string) {
		s := Default()
		_, _ = s.Take(dsn, rules)
		rest, ours := split(dsn)
		if len(ours) == 0 && rest != dsn && !registeredName.MatchString(dsn) {
			t.Fatalf("changed to %q, with nothing of ours in it", rest)
		}
		// These would have pgx read files.
		if strings.Contains(dsn, "ssl") || strings.Contains(dsn, "file") || strings.Contains(dsn, "service") {
			return
		}
		whole, err := pgconn.ParseConfig(dsn)
		if err != nil || registeredName.MatchString(dsn) {
			return
		}
		left, err := pgconn.ParseConfig(rest)
		if err != nil {
			t.Fatalf("left %q: %v", rest, err)
		}
		taken := map[string]string{}
		for _, p := range ours {
			taken[p.name] = p.value
		}
		for name := range left.RuntimeParams {
			if isOurs(name) {
				t.Fatalf("%q would reach the server", name)
			}
		}
		maps.Copy(taken, left.RuntimeParams)
		if !maps.Equal(taken, whole.RuntimeParams) || left.Host != whole.Host || left.Port != whole.Port ||
			left.User != whole.User || left.Password != whole.Password || left.Database != whole.Database {
			t.Fatalf("left %q and took %q; pgx reads %q", rest, ours, whole.RuntimeParams)
		}
	})
}
