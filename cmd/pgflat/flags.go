package main

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/pflag"
)

// flagSet is the flags of one command, with its help.
type flagSet struct {
	*pflag.FlagSet
	about, examples string
}

func newFlagSet(name, about, examples string) flagSet {
	flags := pflag.NewFlagSet(name, pflag.ContinueOnError)
	flags.SortFlags = false
	flags.SetOutput(io.Discard)
	return flagSet{flags, about, examples}
}

// parse prints the help if that is asked for, and then returns pflag.ErrHelp.
func (f flagSet) parse(args []string, std streams) error {
	switch err := f.Parse(args); {
	case err == nil:
		return nil
	case errors.Is(err, pflag.ErrHelp):
		const width = 100
		_, writeErr := fmt.Fprintf(std.out, "%s\nFlags:\n%s\nExamples:\n%s", f.about, f.FlagUsagesWrapped(width), f.examples)
		if writeErr != nil {
			return writeErr
		}
		return err
	default:
		cause, _, _ := strings.Cut(err.Error(), " in -") // what follows is the whole argument, password and all
		return usagef("%s: see \"pgflat %s --help\"", cause, f.Name())
	}
}
