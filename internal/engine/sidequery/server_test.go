package sidequery

import "testing"

func TestWhichServersCount(t *testing.T) {
	for version, want := range map[string]bool{
		"PostgreSQL 14.23 on x86_64-pc-linux-gnu, compiled by gcc":                          true,
		"PostgreSQL 15.18 (Debian 15.18-0+deb12u1) on x86_64-pc-linux-gnu, compiled by gcc": true,
		"PostgreSQL 18beta1, compiled by Visual C++ build 1940, 64-bit":                     true,
		"PostgreSQL 13.9 on x86_64-pc-linux-gnu, compiled by gcc":                           false,
		"PostgreSQL 9.6.1 on x86_64-pc-linux-gnu, compiled by gcc":                          false,
		"PostgreSQL 15.2-YB-2.25.0.0-b0 on x86_64-pc-linux-gnu, compiled by clang":          false,
		"CockroachDB CCL v24.1.0": false,
		"PostgreSQL 15.5":         false,
		"":                        false,
	} {
		if got := majorOf(version) >= oldestVersion; got != want {
			t.Errorf("%q: got %t", version, got)
		}
	}
}
