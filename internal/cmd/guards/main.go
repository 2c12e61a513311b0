// Guards shows that the rules' cases can fail. It removes each guard of each rule in turn, and fails
// unless a case notices.
//
// It compiles itself once more, over a copy of the rules in which each condition has a switch, and
// that copy does the work. The source files are never changed.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/spf13/pflag"
)

const usage = `Usage: go run ./internal/cmd/guards [-v]

Removes each guard of each rule in turn, and fails unless a case in testdata/rules notices.
Run it from the root of the repository.

Flags:
`

// conditionsVariable names the folder with the conditions, and is set only for the copy with the switches.
const conditionsVariable = "PGFLAT_GUARDS_FOLDER"

var rulePackages = []string{"flatten", "prune", "reshape"}

func main() {
	verbose := pflag.BoolP("verbose", "v", false, "also list each removal that changed no answer, and the match conditions that no case needs")
	pflag.Usage = func() { fmt.Fprint(os.Stderr, usage, pflag.CommandLine.FlagUsages()) }
	if pflag.Parse(); pflag.NArg() > 0 {
		pflag.Usage()
		os.Exit(2)
	}
	if err := run(*verbose); err != nil {
		if exited := (*exec.ExitError)(nil); !errors.As(err, &exited) {
			fmt.Fprintln(os.Stderr, "guards:", err)
		}
		os.Exit(1)
	}
}

func run(verbose bool) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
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

func runWithSwitches(ctx context.Context) (err error) {
	folder, err := os.MkdirTemp("", "pgflat-guards-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(folder)) }()
	if err := writeOverlay(folder); err != nil {
		return err
	}
	program := filepath.Join(folder, "guards.exe")
	for _, args := range [][]string{
		{"go", "build", "-overlay", filepath.Join(folder, "overlay.json"), "-o", program, "./internal/cmd/guards"},
		append([]string{program}, os.Args[1:]...),
	} {
		cmd := exec.CommandContext(ctx, args[0], args[1:]...)
		cmd.Stdout, cmd.Stderr, cmd.Env = os.Stdout, os.Stderr, append(os.Environ(), conditionsVariable+"="+folder)
		cmd.Cancel = func() error { return cmd.Process.Signal(os.Interrupt) } // so that it stops its server
		if err := cmd.Run(); err != nil {
			return err
		}
	}
	return nil
}

// writeOverlay fills folder with the rules that have switches, the go command's map to them, and the list of their conditions.
func writeOverlay(folder string) error {
	var conditions []condition
	replace := map[string]string{}
	for _, name := range rulePackages {
		entries, err := os.ReadDir(name)
		if err != nil {
			return fmt.Errorf("run this from the root of the repository: %w", err)
		}
		for _, entry := range entries {
			path := filepath.Join(name, entry.Name())
			if !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
				continue
			}
			source, err := os.ReadFile(path)
			if err != nil {
				return err
			}
			source, found, err := instrument(path, source, len(conditions))
			if err != nil {
				return err
			}
			conditions, replace[path] = append(conditions, found...), filepath.Join(folder, name+"_"+entry.Name())
			if err := os.WriteFile(replace[path], source, 0o600); err != nil {
				return err
			}
		}
	}
	return errors.Join(
		writeJSON(filepath.Join(folder, "overlay.json"), struct{ Replace map[string]string }{replace}),
		writeJSON(filepath.Join(folder, "conditions.json"), conditions))
}

func writeJSON(path string, value any) error {
	data, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return os.WriteFile(path, data, 0o600)
}
