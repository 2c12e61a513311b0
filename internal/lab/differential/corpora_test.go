package differential_test

import (
	"path/filepath"
	"testing"

	"github.com/pgflat/pgflat/internal/lab/differential"
	"github.com/pgflat/pgflat/internal/lab/pgtest"
)

func TestCorpora(t *testing.T) {
	dirs, err := filepath.Glob("../../../testdata/corpora/*")
	if err != nil || len(dirs) == 0 {
		t.Fatalf("no corpora: %v", err)
	}
	for _, dir := range dirs {
		t.Run(filepath.Base(dir), func(t *testing.T) {
			report, err := differential.Run(t.Context(), pgtest.Server(t), dir, differential.Options{})
			if err != nil {
				t.Fatal(err)
			}
			t.Log(report.Counts)
			for _, o := range report.Outcomes {
				if o.Failed() {
					t.Error(o)
				}
			}
			if report.Rewritten == 0 {
				t.Error("nothing was rewritten, so nothing was tested")
			}
		})
	}
}
