package numerics

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/control"
	"hgc/numerics/internal/objective"
)

// A Scorer gives J and its gradient to an optimizer outside hgc. Its vector holds the
// unknowns that can change, each divided by its scale. It serves one goroutine.
type Scorer struct {
	j         *objective.Functional
	variables *control.Variables
	objective *objective.Objective
	reviewed  []float64 // where its time step was chosen
}

// reviewDistance is how far the vector may move before the time step is checked again:
// this share of its length, or of the scale of an unknown that has bounds.
const reviewDistance = 0.25

// Constrain brings a field inside its limits, as a search does first. The notices say how far that took it.
func (p *Problem) Constrain(field Field) (within Field, notices []string) {
	variables := p.j.Controls.Variables()
	y, notices := variables.Admit(field)
	return variables.Unknowns(y), notices
}

// NewScorer returns a scorer that has propagated nothing yet.
func (p *Problem) NewScorer() *Scorer { return &Scorer{j: p.j, variables: p.j.Controls.Variables()} }

// Vector returns that of a field, brought inside the constraints.
func (s *Scorer) Vector(field Field) []float64 {
	y, _ := s.variables.Admit(field)
	return y
}

// Bounds returns the range of each element of the vector.
func (s *Scorer) Bounds() (low, high []float64) {
	if b := s.variables.Region.Bounds; b != nil {
		return slices.Clone(b.Low), slices.Clone(b.High)
	}
	n := len(s.variables.Scale)
	return slices.Repeat([]float64{math.Inf(-1)}, n), slices.Repeat([]float64{math.Inf(1)}, n)
}

// Field returns the field that Score takes a vector for: it meets the equalities and the Bounds.
func (s *Scorer) Field(y []float64) (Field, error) {
	if n := len(s.variables.Scale); len(y) != n {
		return nil, fmt.Errorf("the problem has %d unknowns, and %d were given", n, len(y))
	}
	if k := slices.IndexFunc(y, func(x float64) bool { return !(math.Abs(x) <= math.MaxFloat64) }); k >= 0 {
		return nil, fmt.Errorf("the unknown at index %d is %g", k, y[k])
	}
	y = slices.Clone(y)
	s.variables.Region.Flatten(y)
	return s.variables.Unknowns(y), nil
}

// Score returns J at the Field of a vector, and its gradient by that vector.
func (s *Scorer) Score(ctx context.Context, y []float64) (j float64, gradient []float64, err error) {
	field, err := s.Field(y)
	if err == nil && s.reviewDue(y) {
		err = s.review(ctx, y, field)
	}
	if err != nil {
		return 0, nil, err
	}
	r, err := s.objective.Score(ctx, field, true)
	if err != nil {
		return 0, nil, err
	} else if !r.Finite() {
		return 0, nil, errors.New("these unknowns give no finite J")
	}
	slopes, err := s.objective.Gradient(ctx)
	if err != nil {
		return 0, nil, err
	}
	gradient = s.variables.Gradient(slopes)
	if b := s.variables.Region.Bounds; b != nil {
		for k := range y {
			if y[k] < b.Low[k] || y[k] > b.High[k] {
				gradient[k] = 0
			}
		}
	}
	s.variables.Region.Flatten(gradient)
	return r.J(), gradient, nil
}

func (s *Scorer) reviewDue(y []float64) bool {
	return s.objective == nil || floats.Distance(y, s.reviewed, 2) > reviewDistance*floats.Norm(s.reviewed, 2) ||
		s.variables.Region.Bounds != nil && floats.Distance(y, s.reviewed, math.Inf(1)) > reviewDistance
}

// review makes the time step suit a field. It keeps a step that is still right.
func (s *Scorer) review(ctx context.Context, y []float64, field Field) (err error) {
	steps, ladder := s.j.Settings.Steps, s.j.Ladder(field, s.j.Settings.Accuracy)
	switch {
	case steps > 0:
	case s.objective != nil:
		steps, err = ladder.Review(ctx, s.objective.Steps)
	default:
		first, failure := ladder.Choose(ctx)
		steps, err = first.Steps, failure
	}
	if err != nil {
		return err
	}
	if s.objective == nil || s.objective.Steps != steps {
		next, err := s.j.WithSteps(steps)
		if err != nil {
			return err
		}
		s.objective = next
	}
	s.reviewed = slices.Clone(y)
	return nil
}
