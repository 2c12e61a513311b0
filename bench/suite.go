package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/pgflat/pgflat/internal/text/script"
	"github.com/pgflat/pgflat/testdata/workload"
)

// suite is one file of queries.
type suite struct {
	name    string
	pairs   []script.Pair
	results []result
}

func readSuites(c config) ([]suite, error) {
	var suites []suite
	add := func(name, text string) error {
		statements, err := script.Parse(text)
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		pairs, err := script.Pairs(statements)
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		if len(pairs) == 0 {
			return fmt.Errorf("%s holds no queries", name)
		}
		pairs = slices.DeleteFunc(pairs, func(p script.Pair) bool { return !c.filter.MatchString(p.Original.Title()) })
		if len(pairs) > 0 {
			suites = append(suites, suite{name: filepath.Base(name), pairs: pairs})
		}
		return nil
	}
	var err error
	if len(c.files) == 0 {
		err = add("pairs.sql", workload.Pairs)
	}
	for _, file := range c.files {
		text, readErr := script.ReadText(file)
		if readErr == nil {
			readErr = add(file, text)
		}
		err = errors.Join(err, readErr)
	}
	if err == nil && len(suites) == 0 {
		err = fmt.Errorf("no query's name matches %q", c.filter)
	}
	return suites, err
}

func readSetup(c config) (name, text string, err error) {
	if c.pool.styles != nil {
		return "the pool's tables", poolSetup(), nil
	}
	name, text = c.setup, workload.Setup
	if name == "" && len(c.files) > 0 {
		name = script.FindSetup(filepath.Dir(c.files[0]))
	}
	if name != "" {
		if text, err = script.ReadSetup(name); err != nil {
			return "", "", err
		}
	}
	switch {
	case text == workload.Setup:
		return "the shop", workload.Shop(c.scale), nil
	case c.scale > 1:
		return "", "", fmt.Errorf("--scale knows only the shop, and %s is another database", name)
	}
	return name, text, nil
}
