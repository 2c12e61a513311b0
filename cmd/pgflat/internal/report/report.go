// Package report tells what a database's statements would gain from pgflat.
// Like the statistics, a report shows no value of any statement.
package report

import (
	"encoding/json"
	"fmt"
	"io"
	"time"

	"github.com/pgflat/pgflat/cmd/pgflat/internal/dryrun"
	"github.com/pgflat/pgflat/internal/engine/rules"
	"github.com/pgflat/pgflat/stats"
)

// Report is the judgement of a workload. In JSON, durations are nanoseconds.
type Report struct {
	Database      string `json:"database"`
	ServerVersion string `json:"server_version"`
	// Date is when the report was made. From and To bound the statements, in the input's own time zone, if it tells.
	Date time.Time `json:"date"`
	From string    `json:"from,omitempty"`
	To   string    `json:"to,omitempty"`
	// Calls counts the statements read, and Shapes the different queries among them.
	Calls  uint64 `json:"calls"`
	Shapes uint64 `json:"shapes"`
	// Rewritable counts the shapes that have a rewrite which is not known to lose.
	Rewritable uint64 `json:"rewritable"`
	// Time is the time of all the queries, judged or not, where the input tells it.
	Time           time.Duration `json:"time"`
	MeasuredSaving time.Duration `json:"measured_saving"`
	// EstimatedSaving is that of the statements that were not measured.
	EstimatedSaving time.Duration `json:"estimated_saving"`
	// Statements holds those on which a rule fired or declined, the greatest gain first.
	Statements   []Statement `json:"statements"`
	Advice       []Advice    `json:"advice"`
	Problems     []Problem   `json:"problems"`
	ProblemCount uint64      `json:"problem_count"`
	// Notes tell what was left out of the input, or assumed about it.
	Notes []string `json:"notes,omitempty"`
	// Faults counts the problems that are mistakes in a file. A logged statement
	// that the server refuses today, say for a table since dropped, is none.
	Faults int `json:"-"`
}

// Statement is one shape.
type Statement struct {
	// ID is the same as in the driver's statistics.
	ID        string          `json:"id"`
	Where     string          `json:"where"`
	Status    dryrun.Status   `json:"status"`
	SQL       string          `json:"sql"`
	Rewritten string          `json:"rewritten,omitempty"`
	Fired     []string        `json:"fired,omitempty"`
	Declined  []stats.Decline `json:"declined,omitempty"`
	// TypicalValues says that the parameters were given values from the database's statistics.
	// The rewrite is then for calls that meet the Conditions.
	TypicalValues bool     `json:"typical_values,omitempty"`
	Conditions    []string `json:"conditions,omitempty"`
	// Reason is why a statement that no rule was asked about stays as written.
	Reason        string        `json:"reason,omitempty"`
	Calls         uint64        `json:"calls"`
	Time          time.Duration `json:"time,omitempty"`
	EstimatedGain float64       `json:"estimated_gain,omitempty"`
	Measured      *Measurement  `json:"measured,omitempty"`
	NotMeasured   string        `json:"not_measured,omitempty"`
	// Saving is over all calls. It is an estimate unless Measured is set.
	Saving time.Duration `json:"saving,omitempty"`

	costSaved float64
}

// Measurement is the median time of one call of each form.
type Measurement struct {
	Original  time.Duration `json:"original"`
	Rewritten time.Duration `json:"rewritten"`
	Gain      float64       `json:"gain"`
}

// Advice is a change that would let a rule fire, and the calls that it concerns.
type Advice struct {
	Text  string `json:"text"`
	Calls uint64 `json:"calls"`
}

// Problem is a statement that could not be judged.
type Problem struct {
	Where string `json:"where"`
	Cause string `json:"cause"`
}

// gains reports whether the driver would send the rewrite, or try it.
func (s Statement) gains() bool { return s.Status == dryrun.Rewritten || s.Status == dryrun.Trial }

// gain is the measured speed-up, or else the estimated one, or 0.
func (s Statement) gain() float64 {
	if s.Measured != nil {
		return s.Measured.Gain
	}
	return s.EstimatedGain
}

// needsTrial reports whether only timing could tell what the rewrite gains.
func (s Statement) needsTrial() bool {
	return s.gains() && s.Measured == nil && (s.Status == dryrun.Trial && s.EstimatedGain < 2 || s.EstimatedGain < 1.1)
}

// title says what the report is about.
func (r *Report) title() string {
	period := "The input does not tell which period it covers."
	if r.From != "" {
		period = fmt.Sprintf("The statements ran from %s to %s.", r.From, r.To)
	}
	return fmt.Sprintf("Database %s, PostgreSQL %s, on %s. %s", r.Database, r.ServerVersion, r.Date.Format(time.DateOnly), period)
}

func ruleDocs() map[string]string {
	docs := map[string]string{}
	for _, rule := range rules.All() {
		docs[rule.Name] = rule.Doc
	}
	return docs
}

func (s Statement) basis() string {
	if s.Measured != nil {
		return "measured"
	}
	return "estimated"
}

// WriteJSON writes the whole report.
func (r *Report) WriteJSON(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(r)
}
