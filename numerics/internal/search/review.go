package search

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A review costs about one evaluation. It is due when the peak has grown by a factor,
// when the field has moved by a share of its length, or after some evaluations anyway.
const (
	reviewGrowth   = 1.3
	reviewDistance = 0.5
	reviewInterval = 60
	reviewTurn     = 0.25 // of a knob's scale
)

// reviewDue reports whether the field has changed enough for its time step to be in doubt.
func (s *Climb) reviewDue() bool {
	at, last := s.state.At, s.state.Reviewed
	moved := s.length(floats.SubTo(make([]float64, len(at.Y)), at.Y, last.Y))
	fading := at.Peak < last.Peak/2 // the steps that suit a field also suit a weaker one
	return at.Peak > reviewGrowth*last.Peak || !fading && moved > reviewDistance*max(s.length(at.Y), s.length(last.Y)) ||
		s.knobsMoved(last.Y, at.Y) > reviewTurn || s.state.Evaluations >= last.Evaluations+reviewInterval
}

// markReviewed notes that the steps suit the current field.
func (s *Climb) markReviewed() {
	s.state.Reviewed = review{Y: s.state.At.Y, Peak: s.state.At.Peak, Evaluations: s.state.Evaluations}
}

// review makes the steps suit the current field, and scores it again if they change.
func (s *Climb) review(ctx context.Context, mayLower bool) error {
	at := s.state.At
	if slices.Equal(at.Y, s.state.Reviewed.Y) {
		return nil
	}
	steps, err := s.stepsFor(ctx, at.Y, at.Result.Steps, s.f.evaluated(at.Y))
	if err != nil {
		return err
	}
	if steps > at.Result.Steps || steps < at.Result.Steps && mayLower {
		if s.state.At, err = s.score(ctx, at.Y, steps); err != nil {
			return err
		}
	}
	s.markReviewed()
	return nil
}

// stepsFor returns the steps that suit y, given those in use and perhaps an evaluation of it.
func (s *Climb) stepsFor(ctx context.Context, y []float64, steps int, known *evaluation) (int, error) {
	j := s.f.j
	if fixed := j.Settings.Steps; fixed > 0 {
		return fixed, nil
	}
	ladder := j.Ladder(s.f.vars.Unknowns(y), j.Settings.Accuracy)
	if known != nil {
		ladder.Know(known.result, known.psi)
	}
	return ladder.Review(s.f.withCores(ctx), steps)
}
