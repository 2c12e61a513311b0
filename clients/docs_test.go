package clients_test

import (
	"os"
	"regexp"
	"strings"
	"testing"
)

func TestDocsShowTheExamplesLines(t *testing.T) {
	text := func(path string) string { return string(must(os.ReadFile(path))) }
	examples := text("example_test.go") + text("gorm_config_test.go")
	blocks := regexp.MustCompile("(?s)```go\n(.*?)```").FindAllStringSubmatch(text("../docs/orms.md"), -1)
	if len(blocks) == 0 {
		t.Fatal("the page has no Go code")
	}
	for _, block := range blocks {
		for line := range strings.Lines(block[1]) {
			if !strings.Contains(examples, strings.TrimSpace(line)) {
				t.Errorf("no example has the line %q", line)
			}
		}
	}
}
