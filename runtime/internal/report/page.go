// Package report draws the report of a run, a sweep or a comparison: one HTML page that needs no
// other file and no network. Its one script only adds zoom.
package report

import (
	"time"

	"hgc/numerics"
	"hgc/numerics/dataset"
	"hgc/runtime/internal/checkpoint"
	"hgc/runtime/internal/result"
)

// A RunPage is what the report of a run shows: its result, and what that lacks.
// Whatever is nil or empty is left out.
type RunPage struct {
	result.Result
	Name string // of the problem
	Live *Live  // nil once the run has ended

	Problem     numerics.Description
	Observation *numerics.Observation
	// Guess is what the starting field does. Only its pulse, spectrum and bursts are used.
	Guess *numerics.Observation

	History []checkpoint.Row // of the best start, in order
	Changes []Change
	Maxima  []Maximum // of a global search; the first is the result
	Inputs
}

// Live tells of a run that is under way.
type Live struct {
	Time      time.Time // at which the page is drawn
	Verifying bool      // the search has ended
	// SpectrumAt counts the evaluations after which the emitted spectrum was computed, and is 0 without one.
	SpectrumAt int
}

// Inputs are what the user wrote.
type Inputs struct {
	Sources []Source // the problem first, then the files that it uses, and scripts
	Sets    []string // NAME=EXPRESSION
}

// A Source is a text file.
type Source struct{ Name, Text string }

// A Change is a value that a script set after an iteration.
type Change struct {
	Iteration int
	Name      string
	Value     float64
}

// A Maximum is one that a global search has found, with its pulse.
type Maximum struct {
	numerics.Maximum
	Pulse dataset.Dataset
}

// A SweepPage is what the report of a sweep shows.
type SweepPage struct {
	Name    string
	Version string
	Varied  []string // the names, in the order of each point's Values
	Terms   []string // the terms that the problem has, such as J_max
	Points  []Point
	Inputs
}

// A Point is one run of a sweep.
type Point struct {
	// Values are the expressions as written. Where those of a name are all numbers
	// in one unit, they make an axis; otherwise they are categories.
	Values []string
	Folder string        // relative to the report, with slashes; empty if it has no report
	Status result.Status // or "running"
	Reason string        // why it failed

	Score        *numerics.Score // nil if it has none
	Quantities   []numerics.Quantity
	Verification *numerics.Verification
	// Pulse reads the point's pulse. It may be nil, or return a dataset without axes.
	Pulse func() dataset.Dataset
}
