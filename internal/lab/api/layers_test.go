package api

import (
	"go/parser"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/pgflat/pgflat/"

// layers lists the folders from the bottom up. Code imports from its own layer and those before it; tests are free.
var layers = [][]string{
	{"internal/text"},
	{"pgast", "catalog"},
	{"scope", "rewrite", "flatten", "prune", "reshape", "internal/engine"},
	{"internal/ledger"},
	{"stats"},
	{"driver"},
	{"internal/sandbox", "testdata/workload"},
	{"cmd"},
	unshipped,
}

// unshipped holds what only tests and measures the rest.
var unshipped = []string{"internal/lab", "bench", "clients", "stats/browsertest"}

// layerOf returns the last layer that holds a folder, or -1.
func layerOf(folder string) int {
	for i, layer := range slices.Backward(layers) {
		if within(folder, layer) {
			return i
		}
	}
	return -1
}

func within(folder string, parents []string) bool {
	return slices.ContainsFunc(parents, func(parent string) bool { return strings.HasPrefix(folder+"/", parent+"/") })
}

func TestImportsPointDown(t *testing.T) {
	for _, file := range sourceFiles(t, parser.ImportsOnly) {
		layer := layerOf(file.folder)
		if layer < 0 {
			t.Errorf("%s is in no layer: give its folder a place in this test", file.name)
			continue
		}
		for _, spec := range file.Imports {
			if folder, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), module); ours && layerOf(folder) > layer {
				t.Errorf("%s imports %s, which lies above it", file.name, folder)
			}
		}
	}
}
