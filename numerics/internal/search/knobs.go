package search

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/term"
)

// Knobs have no value that means "no field", so a search over them cannot collapse. It can
// still stand where they do nothing: at an amplitude of 0, or far from any resonance. Then it
// tries some random knobs, and goes on from the best if that is better.
const knobDraws = 12

// leaveFlatKnobs acts if the optimizer has stopped at such a place, and reports whether it did.
func (s *Local) leaveFlatKnobs(ctx context.Context) (outcome Outcome, acted bool, err error) {
	at := s.state.At
	useless, err := s.useless(ctx, at)
	flat := s.state.Iteration == 0 && floats.Norm(at.G, 2) <= at.Result.Resolution()
	if err != nil || !useless && !flat || s.state.Restarts >= mostRestarts {
		return 0, false, err
	}
	s.state.Restarts++
	var best []float64
	top, tried, changes := at.J, false, false
	for n := range knobDraws {
		y, _ := s.f.vars.Admit(s.f.vars.Unknowns(s.noise(knobDraws*s.state.Restarts + n)))
		r, err := s.f.Measure(ctx, s.f.vars.Unknowns(y), s.problem.Settings.Accuracy)
		if err != nil {
			continue // these knobs are past a limit
		}
		s.state.Evaluations++
		// Two results with different time steps may differ by the accuracy.
		doubt := max(r.Resolution(), at.Result.Resolution())
		if r.Steps != at.Result.Steps {
			doubt += 2 * s.problem.Settings.Accuracy * r.Size
		}
		moved, _ := r.Compare(at.Result, term.Rewards)
		if tried, changes = true, changes || moved > doubt; r.J() > math.Max(top, at.J+doubt) {
			best, top = y, r.J()
		}
	}
	switch {
	case ctx.Err() != nil:
		return 0, false, ctx.Err()
	case best != nil:
		s.state.Iteration++
		s.state.Change = 1
		s.notices = append(s.notices, "the search stood where the knobs achieve nothing, and went on from seeded random values")
		return Accepted, true, s.begin(ctx, best)
	case tried && !changes:
		s.state.Cause = "no values of the knobs change the reward: a symmetry or a selection rule seems to forbid the target, " +
			"or the field is too weak or lies outside 0 to T; check the operators, psi0, and the knobs' bounds and scales"
		return Stalled, true, nil
	}
	return 0, false, nil
}
