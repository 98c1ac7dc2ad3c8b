package search

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/optimize"
)

// A review of the time step costs about one evaluation. It is due when the peak has grown by a
// factor, when the field has moved by a share of its size, or after some evaluations anyway.
const (
	reviewGrowth   = 1.3
	reviewDistance = 0.5
	reviewShift    = 0.25 // of the scale of an unknown that is no amplitude
	reviewInterval = 60
)

// A review is the field for which the steps were last checked.
type review struct {
	Y           optimize.Floats `json:"y"`
	Peak        float64         `json:"peak"`
	Evaluations int             `json:"evaluations"`
}

// reviewDue reports whether the field has changed enough for its time step to be in doubt.
func (s *Local) reviewDue() bool {
	at, last, metric := s.state.At, s.state.Reviewed, s.f.vars.Metric
	step := floats.SubTo(make([]float64, len(at.Y)), at.Y, last.Y)
	fading := at.Peak < last.Peak/2 // the steps that suit a field also suit a weaker one
	return at.Peak > reviewGrowth*last.Peak ||
		!fading && metric.Size(step) > reviewDistance*max(metric.Size(at.Y), metric.Size(last.Y)) ||
		metric.Shift(step) > reviewShift || s.state.Evaluations >= last.Evaluations+reviewInterval
}

// markReviewed notes that the steps suit the current field.
func (s *Local) markReviewed() {
	s.state.Reviewed = review{Y: s.state.At.Y, Peak: s.state.At.Peak, Evaluations: s.state.Evaluations}
}

// review makes the steps suit the current field, and scores it again if they change.
func (s *Local) review(ctx context.Context, mayLower bool) error {
	at := s.state.At
	if slices.Equal(at.Y, s.state.Reviewed.Y) {
		return nil
	}
	steps, err := s.f.Steps(ctx, s.Field(), at.Result.Steps)
	if err != nil {
		return err
	}
	if steps > at.Result.Steps || steps < at.Result.Steps && mayLower {
		// A reward may lose its value to round-off, as log(1 − p) does. The old score then stands.
		if again, err := s.score(ctx, at.Y, steps); err == nil {
			s.state.At = again
		} else if !lacksValue(err) {
			return err
		}
	}
	s.markReviewed()
	return nil
}
