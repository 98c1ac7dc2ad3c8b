package runtime

import (
	"io"
	"strings"

	"hgc/lang/ir"
)

// An Observer follows a run. Any member may be nil. No two calls overlap, writes to
// Log included, but they may come from different goroutines.
type Observer struct {
	// Opened is called once the run folder is complete enough to be resumed.
	Opened func(dir string)
	// Progress is called for the guess, after every step, and at each new Stage.
	Progress func(Progress)
	// Warning is called once for each warning, as it arises.
	Warning func(Message)
	// Log takes what scripts print.
	Log io.Writer
}

// A Stage is what a run is busy with.
type Stage int

// The stages of a run.
const (
	Searching Stage = iota
	Verifying
)

// Progress tells how far a run has come.
type Progress struct {
	Stage Stage
	// Start is the one that J, Terms, Iteration, Change and K belong to, from 1 to
	// Starts. Finished counts the starts that have ended.
	Start, Starts, Finished int
	Method                  string
	Iteration, Iterations   int // Iterations is the limit
	Evaluations             int // over all starts
	J, Best                 float64
	Terms                   Terms
	Change, K               float64
	Seconds                 float64
}

// A Message is an error or a warning, with what is needed to show its place.
type Message struct {
	ir.Diagnostic
	// Text is the content of Pos.File, or empty.
	Text string
}

// Messages is the error for faults that have a place in the user's input. It may
// hold warnings beside them.
type Messages []Message

// Error gives one line for each message.
func (ms Messages) Error() string {
	lines := make([]string, len(ms))
	for i, m := range ms {
		lines[i] = m.Error()
	}
	return strings.Join(lines, "\n")
}
