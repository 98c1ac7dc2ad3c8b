package search

import (
	"encoding/json"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/control"
	"hgc/numerics/internal/objective"
	"hgc/numerics/internal/optimize"
	"hgc/numerics/internal/term"
)

// state is all that decides where a local search goes. Its JSON is part of the checkpoint
// format. Its slices are replaced and never changed, so a copy is a snapshot.
type state struct {
	Progress
	At       point         `json:"at"`
	BFGS     optimize.BFGS `json:"bfgs"`
	Reviewed review        `json:"reviewed"`
	// Coarse is set while the time step need only meet coarseAccuracy.
	Coarse bool `json:"coarse,omitempty"`
	// Farthest is the largest size of the field since the last restart.
	Farthest float64 `json:"farthest"`
	// Kept is the best field that the search has left: by a restart, or for one that misses a bound.
	Kept     *point `json:"shelf,omitempty"`
	Restarts int    `json:"escapes"`
	// Seed gives this search's restarts random fields of their own.
	Seed  uint32 `json:"dice"`
	Cause string `json:"cause,omitempty"`
	// Ended is set if the last step was Converged or Stalled.
	Ended        bool          `json:"ended,omitempty"`
	Continuation *continuation `json:"detour,omitempty"`
	// Tried holds, for each aim, the field that its last continuation left the search at.
	Tried [aims]optimize.Floats `json:"tried,omitzero"`
	// NewStarts is how many other starts the search may yet try, and Unguessed says that its own was hgc's choice.
	NewStarts int       `json:"new_starts,omitempty"`
	Unguessed bool      `json:"unguessed,omitempty"`
	Fallback  *fallback `json:"anchor,omitempty"`
	Rejected  *Maximum  `json:"rejected,omitempty"`
	// Scales are the units of some of the variables. Only a snapshot has them.
	Scales control.Scales `json:"scales,omitempty"`
}

// A point is a field that has been scored.
type point struct {
	optimize.Point
	Result term.Result `json:"result"`
	Peak   float64     `json:"peak"`
	// Multipliers are those of the merit that the Point holds as its J.
	Multipliers multipliers `json:"multipliers,omitzero"`
}

func (p point) score() objective.Score { return objective.ScoreOf(p.Result, p.Peak) }

// A State is a snapshot of a local search. It passes through encoding/json exactly.
type State struct{ state state }

// MarshalJSON implements json.Marshaler.
func (s State) MarshalJSON() ([]byte, error) { return json.Marshal(s.state) }

// UnmarshalJSON implements json.Unmarshaler.
func (s *State) UnmarshalJSON(text []byte) error { return json.Unmarshal(text, &s.state) }

// J returns that of the field, less what its bounds are expected to cost.
func (s State) J() float64 { return min(s.state.At.J, s.state.At.Result.J()) }

// Size sums the sizes of the terms of J. It is the scale for any difference in J.
func (s State) Size() float64 { return s.state.At.Size }

// Score returns what the field achieves.
func (s State) Score() objective.Score { return s.state.At.score() }

// Field returns the field.
func (s State) Field(v *control.Variables) control.Unknowns { return v.Unknowns(s.state.At.Y) }

// Progress returns the work done so far.
func (s State) Progress() Progress { return s.state.Progress }

// Cause says why a search's last step was Stalled. If relaxation has Converged, it says why
// the field may be no maximum, or is empty.
func Cause(s State) string { return s.state.Cause }

// Ascent is a search's merit without the changes that new multipliers have made. It never falls at one time step.
func Ascent(s State) float64 { return s.state.At.J - s.state.At.Multipliers.Shift }

// State returns a snapshot, which later steps do not change.
func (s *Local) State() State {
	saved := s.state
	saved.Scales = s.problem.Controls.Knobs().Scales()
	return State{saved}
}

// ErrMisfit is the error for a saved search that its problem cannot take up.
var ErrMisfit = errors.New("the saved search is damaged, or belongs to another problem")

// Resume returns a search that goes on exactly as the saved one would have.
func Resume(p *Problem, saved State) (*Local, error) {
	p = p.ScaledAs(saved)
	s := &Local{problem: p, state: saved.state, f: newFunction(p)}
	if !Fits(saved, p, s.f.vars) {
		return nil, ErrMisfit
	}
	return s, nil
}

// Fits reports whether a state can belong to a problem, which has those variables.
func Fits(s State, p *Problem, v *control.Variables) bool {
	st, n := &s.state, len(v.Scale)
	fits := func(at point) bool { return at.fits(n) && at.Multipliers.fit(p.Bounds, at.Result) }
	for _, y := range st.Tried {
		if len(y) != 0 && len(y) != n {
			return false
		}
	}
	return fits(st.At) && len(st.Reviewed.Y) == n && st.BFGS.Curvature.Fits(n) &&
		st.K > 0 && min(st.Iteration, st.Evaluations, st.Restarts) >= 0 &&
		(st.Fallback == nil || fits(st.Fallback.At)) &&
		(st.Continuation == nil || st.Continuation.fits(n) && fits(st.Continuation.At)) &&
		(st.Kept == nil || fits(*st.Kept))
}

func (p point) fits(n int) bool {
	return len(p.Y) == n && len(p.G) == n && p.Size >= 0 && p.Result.Steps > 0 && p.Result.Steps <= 2*objective.MaxSteps &&
		!math.IsInf(floats.Dot(p.Y, p.Y)+floats.Dot(p.G, p.G)+p.Result.J(), 0)
}
