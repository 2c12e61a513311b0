//go:build cgo

package pgast

import "testing"

// FuzzPrint looks for text that crashes the parser or the deparser, or that the parser without cgo reads otherwise.
func FuzzPrint(f *testing.F) {
	for _, sql := range samples(f) {
		f.Add(sql)
	}
	f.Fuzz(func(t *testing.T, sql string) {
		if n, err := Parse(sql); err == nil {
			sameTreeEitherWay(t, sql)
			sameTreeInBothParsers(t, sql)
			if printed, reparsed, err := Print(n); err == nil && !Equal(n, reparsed) {
				t.Fatalf("became %s", printed)
			}
		}
	})
}
