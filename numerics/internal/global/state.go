package global

import (
	"math"
	"slices"

	"hgc/numerics/internal/control"
	"hgc/numerics/internal/search"
)

// A State is all that decides where a search goes. Its JSON is part of the checkpoint format,
// and the names of its fields are released.
type State struct {
	search.Progress
	Best   leader   `json:"best"`
	Trials []trial  `json:"trials"`
	Pool   []member `json:"pool"` // the highest first
	// Veterans are the best fields of the earlier pools.
	Veterans []member `json:"veterans,omitempty"`
	// Maxima are the highest distinct ends of all trials.
	Maxima []maximum `json:"maxima"`
	// Rejected is the highest field that has failed its check.
	Rejected *maximum `json:"rejected,omitempty"`

	// Accuracy is that of the trials.
	Accuracy float64 `json:"accuracy"`
	// Gaps holds how far the latest perturbed fields were behind the pool at each of the milestones.
	Gaps [len(milestones)][]float64 `json:"gaps"`
	// Made counts the trials, and Races the runs of successive halving.
	Made  int `json:"made"`
	Races int `json:"races"`
	// Tones counts the starts that the second batch has yet to add.
	Tones int `json:"tones,omitempty"`
	// The evaluations at which the last halving began, the pool last rose, and the last check was made.
	Raced   int `json:"raced"`
	Rose    int `json:"rose"`
	Checked int `json:"checked"`
	// Level is the J that the pool last rose to.
	Level float64 `json:"level"`
	// Offered is set once the search has been offered fields from outside.
	Offered bool `json:"offered,omitempty"`
	// Closing is set once the rest of the budget goes to the best field.
	Closing bool `json:"closing,omitempty"`
}

// A doubt is what speaks against a field.
type doubt int

const (
	verified doubt = iota
	unchecked
	useless // it does no better than no field, or misses a bound
	failed
)

// Rank returns the place of the best field among others.
func (s *Search) Rank() search.Rank {
	best := &s.state.Best
	rank := s.problem.Rank(best.Climb)
	rank.Sound, rank.Failed = best.Doubt == verified, best.Doubt == failed
	return rank
}

func doubtOf(r search.Rank) doubt {
	switch {
	case r.Sound:
		return verified
	case r.Failed:
		return failed
	}
	return useless
}

// A leader is the best field, at full accuracy.
type leader struct {
	Climb search.State `json:"climb"`
	Doubt doubt        `json:"doubt"`
	// Bar is the merit at which a trial, with its coarse step, counts as ahead.
	Bar float64 `json:"bar"`
	// Since is the evaluation at which a trial last took the lead.
	Since int `json:"since"`
	// Finished is set once it has been searched to its end, and Stall says why that is no maximum.
	Finished bool   `json:"finished,omitempty"`
	Stall    string `json:"stall,omitempty"`
}

// A member of the pool is a field that is perturbed.
type member struct {
	ID    int          `json:"id"` // of the trial that it came from
	Climb search.State `json:"climb"`
	Hops  int          `json:"hops"` // how often
}

// A maximum is where one or more trials have ended.
type maximum struct {
	Field control.Unknowns `json:"field"`
	J     float64          `json:"J"`
	Found int              `json:"found"` // the evaluations until it was first reached
	Times int              `json:"times"`
}

// clone returns a state whose lists can be changed. What their entries hold is only ever replaced.
func (st State) clone() State {
	st.Trials, st.Pool, st.Maxima = slices.Clone(st.Trials), slices.Clone(st.Pool), slices.Clone(st.Maxima)
	st.Veterans = slices.Clone(st.Veterans)
	return st
}

// fits reports whether the state could have come from a search of this problem.
func (s *Search) fits() bool {
	st := &s.state
	fits := func(local search.State) bool { return search.Fits(local, s.problem, s.vars) }
	shaped := func(u control.Unknowns) bool {
		return slices.EqualFunc(u, s.problem.Controls.Crop(nil), func(a, b []float64) bool { return len(a) == len(b) })
	}
	return fits(st.Best.Climb) && st.Accuracy > 0 && st.Accuracy < 1 && (st.Rejected == nil || shaped(st.Rejected.Field)) &&
		min(st.Iteration, st.Evaluations, st.Made, st.Races, st.Tones) >= 0 && st.Tones <= max(mostStarts, s.problem.Settings.Starts) && max(st.Evaluations, st.Made) < math.MaxInt/2 &&
		!slices.ContainsFunc(st.Trials, func(t trial) bool { return !t.fits(fits, shaped) }) &&
		!slices.ContainsFunc(slices.Concat(st.Pool, st.Veterans), func(m member) bool { return !fits(m.Climb) }) &&
		!slices.ContainsFunc(st.Maxima, func(p maximum) bool { return !shaped(p.Field) })
}
