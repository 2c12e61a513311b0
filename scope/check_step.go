package scope

import (
	"maps"

	pg "github.com/pganalyze/pg_query_go/v5"

	"github.com/pgflat/pgflat/internal/engine/attempt"
	"github.com/pgflat/pgflat/pgast"
)

// checkpoint is the statement as it last passed the checks.
type checkpoint struct {
	root              *pg.Node
	aliases, cteNames nameSet
	// survey is nil until it is needed.
	survey *survey
}

func (s *statement) save(known *survey) {
	s.kept = checkpoint{pgast.Clone(s.root), maps.Clone(s.aliases), maps.Clone(s.cteNames), known}
}

// Keep checks the changes since the last Keep: they must add no error, and leave writes, pages and groups as they act. If so, it accepts them.
// Otherwise it undoes them, which makes every Query of the statement stale, and says why. It serves package rewrite.
//
// atRisk is false when the statement neither writes nor holds anything that can fail.
func (s *Statement) Keep() (atRisk bool, refusal error) {
	var after *survey
	if s.query.holdsHazard() {
		after = s.query.survey()
	}
	if refusal = s.compare(after); refusal == nil {
		s.save(after)
		return after != nil || s.writes > 0 || len(s.seals) > 0, nil
	}
	s.root, s.aliases, s.cteNames = pgast.Clone(s.kept.root), maps.Clone(s.kept.aliases), maps.Clone(s.kept.cteNames)
	s.query = s.newQuery(s.root, nil, Result, nil)
	s.Changed()
	return true, refusal
}

func (s *statement) compare(after *survey) error {
	before := s.newQuery(s.kept.root, nil, Result, nil)
	if s.writes > 0 && !sameWrites(before, s.query) {
		return errChangesWrite
	}
	if !keepsSeals(before, s.query) {
		return errBreaksSeal
	}
	if unsettlesPages(before, s.query) {
		return errCutsTies
	}
	if s.query.maySplitGroups() || before.maySplitGroups() {
		return errSplitsGroups
	}
	if after == nil {
		return nil
	}
	if opensParallelSort(before, s.query) {
		return errOpensParallel
	}
	if s.kept.survey == nil {
		s.kept.survey = before.survey()
	}
	return after.within(s.kept.survey)
}

// Attempts returns the record of undone changes, and the name that a level or a rule's candidate has in it. It serves package rewrite.
func Attempts[Candidate any](candidate *Candidate) (*attempt.Log, attempt.Name) {
	switch c := any(candidate).(type) {
	case **Query:
		return &(*c).attempts, attempt.Name{Alias: firstAlias(pgast.FirstBranch((*c).Select)), At: int32((*c).Role) + 1}
	case **Source:
		return &(*c).Owner.attempts, attempt.Name{Alias: (*c).Alias}
	case **Region:
		return &(*c).owner.attempts, attempt.Name{Alias: lastAlias((*c).Sources), At: 1}
	case *Sublink:
		return &c.Sub.attempts, attempt.Name{Alias: firstAlias(pgast.FirstBranch(c.Sub.Select)), At: locationOf(c.Node)}
	case *Expression:
		if c.owner != nil {
			return &c.owner.attempts, attempt.Name{At: locationOf(c.Node)}
		}
	}
	return nil, attempt.Name{}
}

func firstAlias(s *pg.SelectStmt) string {
	if len(s.FromClause) == 0 {
		return ""
	}
	item := s.FromClause[0]
	for item.GetJoinExpr() != nil {
		item = item.GetJoinExpr().Larg
	}
	return aliasOf(item)
}

func lastAlias(sources Sources) string {
	if len(sources) == 0 {
		return ""
	}
	return sources[len(sources)-1].Alias
}
