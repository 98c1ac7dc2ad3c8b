package numerics

import (
	"encoding/json"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/objective"
	"hgc/numerics/internal/optimize"
)

// state is all that decides where a search goes. Its JSON is part of the checkpoint
// format. Its slices are replaced and never changed, so a copy is a snapshot.
type state struct {
	Progress
	At       place         `json:"at"`
	BFGS     optimize.BFGS `json:"bfgs"`
	Reviewed review        `json:"reviewed"`
	// Farthest is the largest ‖e‖ of this climb.
	Farthest float64 `json:"farthest"`
	// Shelf is the best dead end that the Escapes have left.
	Shelf   *place `json:"shelf,omitempty"`
	Escapes int    `json:"escapes"`
	// Dice tells the random fields of this search's escapes from those of another's.
	Dice  uint32 `json:"dice"`
	Cause string `json:"cause,omitempty"`
}

// A place is a field that has been scored.
type place struct {
	optimize.Point
	Result objective.Result `json:"result"`
	Peak   float64          `json:"peak"`
}

// A review is the field for which the steps were last checked.
type review struct {
	Y           optimize.Floats `json:"y"`
	Peak        float64         `json:"peak"`
	Evaluations int             `json:"evaluations"`
}

// A SearchState is a snapshot of a Search. It passes through encoding/json exactly.
type SearchState struct{ state state }

// MarshalJSON implements json.Marshaler.
func (s SearchState) MarshalJSON() ([]byte, error) { return json.Marshal(s.state) }

// UnmarshalJSON implements json.Unmarshaler.
func (s *SearchState) UnmarshalJSON(text []byte) error { return json.Unmarshal(text, &s.state) }

// State returns a snapshot, which later steps do not change.
func (s *Search) State() SearchState { return SearchState{s.state} }

// ResumeSearch returns a search that goes on exactly as the saved one would have.
func (p *Problem) ResumeSearch(saved SearchState) (*Search, error) {
	s := &Search{state: saved.state, terrain: newTerrain(p)}
	if !s.state.fits(len(s.terrain.space.Metric)) {
		return nil, errors.New("the saved search is damaged, or belongs to another problem")
	}
	return s, nil
}

// fits reports whether a state could have come from a search over n unknowns.
func (s state) fits(n int) bool {
	return s.At.fits(n) && (s.Shelf == nil || s.Shelf.fits(n)) && len(s.Reviewed.Y) == n && s.BFGS.Curvature.Fits(n) &&
		s.K > 0 && min(s.Iteration, s.Evaluations, s.Escapes) >= 0
}

func (p place) fits(n int) bool {
	return len(p.Y) == n && len(p.G) == n && p.Size >= 0 && p.Result.Steps > 0 && p.Result.Steps <= 2*objective.MaxSteps &&
		!math.IsInf(floats.Dot(p.Y, p.Y)+floats.Dot(p.G, p.G)+p.Result.J(), 0)
}

// SearchBytes is a generous estimate of the memory of one Search.
func (p *Problem) SearchBytes() int64 {
	const curvature = 16 << 20
	return int64(p.plan.Bytes()) + curvature
}
