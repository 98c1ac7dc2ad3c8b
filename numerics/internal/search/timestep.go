package search

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/model"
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

// A small error in J moves its maximum only a little, and lowers the true J there by its square.
// So BFGS on a costly problem begins with this accuracy, and takes the problem's own once it has converged.
const coarseAccuracy = 1e-2

// accuracy returns that which the time step must meet for now.
func (s *Local) accuracy() float64 {
	if s.state.Coarse {
		return max(coarseAccuracy, s.problem.Settings.Accuracy)
	}
	return s.problem.Settings.Accuracy
}

// beginCoarse lengthens the time step before the first move, if that pays. A search that may
// refine checks its fields too often for it.
func (s *Local) beginCoarse(ctx context.Context) error {
	settings, at := s.problem.Settings, s.state.At
	if s.state.Evaluations > 1 || settings.Method != model.BFGS || settings.Steps > 0 || settings.Refine || s.problem.Cheap(at.Result.Steps) {
		return nil
	}
	s.state.Coarse = true
	r, err := s.f.Measure(ctx, s.Field(), s.accuracy())
	if err == nil && r.Steps < at.Result.Steps {
		s.state.At, err = s.score(ctx, at.Y, r.Steps)
	}
	return err
}

// endCoarse makes the next review ask for the problem's own accuracy.
func (s *Local) endCoarse() {
	if s.state.Coarse {
		s.state.Coarse, s.state.Reviewed.Y = false, nil
	}
}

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
	steps, err := s.f.Steps(ctx, s.Field(), at.Result.Steps, s.accuracy())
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
