// Package report tells what a database's statements would gain from pgflat.
// Like the statistics, a report shows no value of any statement.
package report

import (
	"encoding/json"
	"io"
	"time"

	"github.com/pgflat/pgflat/internal/inspect"
	"github.com/pgflat/pgflat/stats"
)

// Report is the judgement of a workload. In JSON, durations are nanoseconds.
type Report struct {
	Database      string `json:"database"`
	ServerVersion string `json:"server_version"`
	// Calls counts the statements read, and Shapes the different queries among them.
	Calls  uint64 `json:"calls"`
	Shapes uint64 `json:"shapes"`
	// Rewritable counts the shapes that have a rewrite which is not known to lose.
	Rewritable uint64 `json:"rewritable"`
	// Time is the time of all the queries, where the input tells it.
	Time           time.Duration `json:"time"`
	MeasuredSaving time.Duration `json:"measured_saving"`
	// EstimatedSaving is that of the statements that were not measured.
	EstimatedSaving time.Duration `json:"estimated_saving"`
	// Statements holds those on which a rule fired or declined, the greatest gain first.
	Statements   []Statement `json:"statements"`
	Advice       []Advice    `json:"advice"`
	Problems     []Problem   `json:"problems"`
	ProblemCount uint64      `json:"problem_count"`
	// Faults counts the problems that are mistakes in a file. A logged statement
	// that the server refuses today, say for a table since dropped, is none.
	Faults int `json:"-"`
}

// Statement is one shape.
type Statement struct {
	// ID is the same as in the driver's statistics.
	ID        string          `json:"id"`
	Where     string          `json:"where"`
	Status    inspect.Status  `json:"status"`
	SQL       string          `json:"sql"`
	Rewritten string          `json:"rewritten,omitempty"`
	Fired     []string        `json:"fired,omitempty"`
	Declined  []stats.Decline `json:"declined,omitempty"`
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
func (s Statement) gains() bool { return s.Status == inspect.Rewritten || s.Status == inspect.Trial }

// gain is the measured speed-up, or else the estimated one, or 0.
func (s Statement) gain() float64 {
	if s.Measured != nil {
		return s.Measured.Gain
	}
	return s.EstimatedGain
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
