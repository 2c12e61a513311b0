// Guards shows that the rules' cases can fail. It removes each guard of each rule in turn, and fails
// unless a case notices.
//
// It compiles itself once more, over a copy of the rules in which each condition has a switch, and
// that copy does the work. The source files are never changed.
package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/pflag"

	"github.com/pgflat/pgflat/internal/lab/cmd/harness"
)

const usage = `Usage: go run ./internal/lab/cmd/guards [-v]

Removes each guard of each rule in turn, and fails unless a case in testdata/rules notices.
Run it from the root of the repository.

Flags:
`

func main() {
	verbose := pflag.BoolP("verbose", "v", false, "also list each removal that changed no answer, and the match conditions that no case needs")
	pflag.Usage = func() { fmt.Fprint(os.Stderr, usage, pflag.CommandLine.FlagUsages()) }
	if pflag.Parse(); pflag.NArg() > 0 {
		pflag.Usage()
		os.Exit(2)
	}
	harness.Main("guards", func(ctx context.Context) error { return run(ctx, *verbose) })
}

func run(ctx context.Context, verbose bool) error {
	folder := os.Getenv(conditionsVariable)
	if folder == "" {
		return runWithSwitches(ctx)
	}
	var conditions []condition
	data, err := os.ReadFile(filepath.Join(folder, "conditions.json"))
	if err == nil {
		err = json.Unmarshal(data, &conditions)
	}
	if err != nil {
		return err
	}
	removals, err := removeEach(ctx, conditions)
	if err != nil {
		return err
	}
	text, survivors := report(removals, verbose)
	if fmt.Print(text); survivors > 0 {
		return fmt.Errorf("%d removals went unnoticed: add a case for each, or delete what is needless", survivors)
	}
	return nil
}
