package router

import (
	"time"

	"github.com/pgflat/pgflat/driver/internal/budget"
	"github.com/pgflat/pgflat/internal/text/scan"
)

// quickestRoundTrip is less than a server takes to run any statement.
const quickestRoundTrip = 10 * time.Microsecond

// AfterHook follows a hook of the program's, which may have switched the tenant. All that shows of that is the time that it took.
func (s *Session) AfterHook(began time.Duration) {
	if budget.Now()-began > quickestRoundTrip {
		s.Doubt()
	}
}

// BeforeCopy notes that the driver is about to copy rows into a table.
func (s *Session) BeforeCopy() { s.note(scan.Summary{Writes: true}) }

// BeforeSavepoint notes that the driver is about to set, release or roll back to a savepoint.
func (s *Session) BeforeSavepoint() {
	s.note(scan.Summary{Verb: scan.VerbTransactionControl})
	s.batching.Savepoint()
}
