package job

import (
	"io"
	"strings"
	"sync"

	"hgc/lang/ir"
	"hgc/numerics"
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
	Budget                  int // the limit of Evaluations, or 0
	J, Best                 float64
	Terms                   numerics.Terms
	Change, K               float64
	Seconds                 float64

	quantities *[]numerics.Quantity // a pointer, so that a Progress can be compared
}

// Quantities returns what the field of Start achieves in each block.
func (p Progress) Quantities() []numerics.Quantity {
	if p.quantities == nil {
		return nil
	}
	return *p.quantities
}

// SetQuantities gives a Progress its quantities.
func SetQuantities(p *Progress, all []numerics.Quantity) { p.quantities = &all }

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

// A Notifier calls an Observer, one call at a time, and gives each warning once.
type Notifier struct {
	mu       sync.Mutex
	observer Observer
	seen     map[string]bool
	warnings []string
}

// NewNotifier returns a Notifier for o.
func NewNotifier(o Observer) *Notifier { return &Notifier{observer: o, seen: map[string]bool{}} }

// Opened announces the run folder.
func (n *Notifier) Opened(dir string) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.observer.Opened != nil {
		n.observer.Opened(dir)
	}
}

// Progress calls describe only if somebody listens.
func (n *Notifier) Progress(describe func() Progress) {
	if n.observer.Progress != nil {
		n.mu.Lock()
		defer n.mu.Unlock()
		n.observer.Progress(describe())
	}
}

// Warn gives a warning, unless it has been given.
func (n *Notifier) Warn(m Message) {
	n.mu.Lock()
	defer n.mu.Unlock()
	text := m.Error()
	if n.seen[text] {
		return
	}
	n.seen[text], n.warnings = true, append(n.warnings, text)
	if n.observer.Warning != nil {
		m.Warning = true
		n.observer.Warning(m)
	}
}

// Notice gives warnings that have no place in a file.
func (n *Notifier) Notice(texts ...string) {
	for _, text := range texts {
		n.Warn(Message{Diagnostic: ir.Diagnostic{Message: text}})
	}
}

// Warnings returns the warnings so far. It is never nil.
func (n *Notifier) Warnings() []string {
	n.mu.Lock()
	defer n.mu.Unlock()
	return append([]string{}, n.warnings...)
}

// Write passes on what a script prints. A log that cannot be written ends no run.
func (n *Notifier) Write(text []byte) (int, error) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.observer.Log != nil {
		_, _ = n.observer.Log.Write(text)
	}
	return len(text), nil
}
