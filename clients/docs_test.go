package clients_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var (
	goBlock    = regexp.MustCompile("(?s)```go\n(.*?)```")
	importLine = regexp.MustCompile(`^\s*(import )?(_ )?`)
)

func TestDocsShowTheExamplesLines(t *testing.T) {
	text := func(path string) string { return string(must(os.ReadFile(path))) }
	examples := text("../stats/prometheus/example_test.go")
	for _, file := range must(filepath.Glob("*_test.go")) {
		examples += text(file)
	}
	for _, page := range append(must(filepath.Glob("../docs/*.md")), "../README.md") {
		blocks := goBlock.FindAllStringSubmatch(text(page), -1)
		for _, block := range blocks {
			for line := range strings.Lines(block[1]) {
				if !strings.Contains(examples, strings.TrimSpace(importLine.ReplaceAllString(line, ""))) {
					t.Errorf("%s: no example has the line %q", page, line)
				}
			}
		}
	}
}
