package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/pgflat/pgflat/cmd/pgflat/internal/input"
	"github.com/pgflat/pgflat/internal/text/units"
)

// tally counts what the input holds of one database.
type tally struct {
	calls uint64
	// unjudged is the time of the statements that have no shape.
	unjudged time.Duration
}

// tallyOf also sets the statement's Database to its key in w.tallies.
func (w *Workload) tallyOf(s *input.Statement) *tally {
	const mostDatabases = 10_000
	if w.tallies == nil {
		w.tallies = map[string]*tally{"": {}}
	}
	switch {
	case s.Database != "" && s.Database == w.Database:
		s.Database, w.named = "", true
	case w.tallies[s.Database] == nil && len(w.tallies) >= mostDatabases:
		s.Database = "…"
	}
	if w.tallies[s.Database] == nil {
		w.tallies[strings.Clone(s.Database)] = &tally{}
	}
	return w.tallies[s.Database]
}

// chooseDatabase says which other database's statements are judged with this one's, and what the reader should know.
// A log that never names this database is taken to be that of its original, as when a copy stands in for production.
func (w *Workload) chooseDatabase() (standIn string, kept tally, notes []string) {
	others := slices.SortedFunc(maps.Keys(w.tallies), func(a, b string) int {
		return cmp.Or(cmp.Compare(w.tallies[b].calls, w.tallies[a].calls), cmp.Compare(a, b))
	})
	others = slices.DeleteFunc(others, func(name string) bool { return name == "" })
	if own := w.tallies[""]; own != nil {
		kept = *own
	}
	if !w.named && len(others) > 0 {
		standIn, others = others[0], others[1:]
		kept = tally{kept.calls + w.tallies[standIn].calls, kept.unjudged + w.tallies[standIn].unjudged}
		notes = append(notes, fmt.Sprintf("The input has no statement of database %s, so those of %s were judged on it.", w.Database, standIn))
	}
	const mostNames = 5
	if len(others) > mostNames {
		others = append(others[:mostNames], fmt.Sprintf("and %d more", len(others)-mostNames))
	}
	if len(others) > 0 {
		notes = append(notes, fmt.Sprintf("Left out %s of other databases: %s.", units.Counted(w.calls-kept.calls, "statement"), strings.Join(others, ", ")))
	}
	return standIn, kept, notes
}
