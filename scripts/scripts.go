// Package scripts holds the ready schedules. Each is a Go package of its own, so
// that the compiler checks it, and is embedded here as source, which is how hgc runs
// and prints it.
package scripts

import _ "embed" // for the sources

// A Schedule is a script that comes with hgc.
type Schedule struct {
	Name    string // the label of a script block, or the value of --script
	Summary string
	Source  string
}

var (
	//go:embed annealgamma/anneal.go
	annealGamma string
	//go:embed growk/grow.go
	growK string
	//go:embed guardgamma/guard.go
	guardGamma string
	//go:embed ramp/ramp.go
	ramp string
)

// All returns the schedules, sorted by name.
func All() []Schedule {
	return []Schedule{
		{"anneal-gamma", "Raise γ by a factor at each convergence, up to a limit", annealGamma},
		{"grow-k", "Let relaxation's K grow again after successes", growK},
		{"guard-gamma", "Raise γ whenever the forbidden population passes a bound", guardGamma},
		{"ramp", "Move any named number from one value to another in stages", ramp},
	}
}

// Lookup returns the schedule of that name.
func Lookup(name string) (Schedule, bool) {
	for _, s := range All() {
		if s.Name == name {
			return s, true
		}
	}
	return Schedule{}, false
}
