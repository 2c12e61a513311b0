package callstats

import (
	"maps"
	"slices"
)

// ModeChanged notes that one of the ledger's pools has gone from one mode to another. A new pool comes from "".
func (l *Ledger) ModeChanged(from, to string) {
	l.start()
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.modes[from]--; l.modes[from] <= 0 {
		delete(l.modes, from)
	}
	l.modes[to]++
}

// Modes returns the modes that the ledger's pools are in.
func (l *Ledger) Modes() []string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.Sorted(maps.Keys(l.modes))
}

// ExplainRule keeps the sentence that says what a rule does.
func (l *Ledger) ExplainRule(name, doc string) { l.ruleDocs.Store(name, doc) }

// RuleDoc returns that sentence, or "".
func (l *Ledger) RuleDoc(name string) string {
	found, _ := l.ruleDocs.Load(name)
	doc, _ := found.(string)
	return doc
}
