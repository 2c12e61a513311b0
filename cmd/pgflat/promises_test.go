package main

import (
	"context"
	"fmt"
	"io"
	"regexp"
	"strings"
	"testing"

	"github.com/pgflat/pgflat/cmd/pgflat/internal/report"
	"github.com/pgflat/pgflat/internal/lab/api"
	"github.com/pgflat/pgflat/internal/lab/pgtest"
)

var (
	commandInHelp = regexp.MustCompile(`(?m)^  pgflat ([a-z]+) `)
	flagInHelp    = regexp.MustCompile(`(?m)^ +(?:(-\w), )?(--[a-z-]+)( [A-Z]+\[| [A-Z]+)?`)
)

// The list has the flags, which are found in the help, and whole command lines, which are written by hand.
func TestFlagsStay(t *testing.T) {
	present := api.Command.Working(t, func(line string) bool {
		args, whole := strings.CutPrefix(line, "pgflat ")
		// The lines name a missing file, which ends a command once its flags are checked and before it connects.
		return whole && pgflat(t, "", strings.Fields(args)...).code != exitUsage
	})
	for _, command := range commandInHelp.FindAllStringSubmatch(pgflat(t, "", "--help").out, -1) {
		for _, flag := range flagInHelp.FindAllStringSubmatch(pgflat(t, "", command[1], "--help").out, -1) {
			value := ""
			if strings.HasSuffix(flag[3], "[") {
				value = "[=VALUE]"
			} else if flag[3] != "" {
				value = " VALUE"
			}
			for _, name := range flag[1:3] {
				if name != "" {
					present = append(present, command[1]+" "+name+value)
				}
			}
		}
	}
	api.Command.Keep(t, present)
}

func TestExitCodesStay(t *testing.T) {
	dsn := pgtest.Database(t, "")
	interrupted, interrupt := context.WithCancel(t.Context())
	interrupt()
	var present []string
	for _, command := range []string{"rewrite", "report"} {
		for event, code := range map[string]int{
			"succeeds":              pgflat(t, "SELECT 1", command, "--dsn", dsn).code,
			"prints its help":       pgflat(t, "", command, "--help").code,
			"meets a bad statement": pgflat(t, "SELECT FROM WHERE", command, "--dsn", dsn).code,
			"misses a file":         pgflat(t, "", command, "--dsn", dsn, "missing.sql").code,
			"cannot connect":        pgflat(t, "SELECT 1", command, "--dsn", dsn+"&dbname=missing").code,
			"meets an unknown flag": pgflat(t, "", command, "--unheard-of").code,
			"is interrupted":        run(interrupted, []string{command, "--dsn", dsn}, streams{strings.NewReader(""), io.Discard, io.Discard}),
		} {
			present = append(present, fmt.Sprintf("%s %s: %d", command, event, code))
		}
	}
	api.ExitCodes.Keep(t, present)
}

func TestReportFieldsStay(t *testing.T) { api.ReportJSON.Keep(t, api.JSONFields[report.Report]()) }

func TestEveryRuleNameCanBeDisabled(t *testing.T) {
	names := strings.Join(api.RuleNames.Promised(t), ",")
	pgflat(t, "SELECT 1", "rewrite", "--dsn", pgtest.Database(t, "")+"&pgflat_disable="+names).expect(t, exitOK)
}
