package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// conditionsVariable names the folder with the conditions, and is set only for the copy with the switches.
const conditionsVariable = "PGFLAT_GUARDS_FOLDER"

var rulePackages = []string{"flatten", "prune", "reshape"}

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
		{"go", "build", "-overlay", filepath.Join(folder, "overlay.json"), "-o", program, "./internal/lab/cmd/guards"},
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
