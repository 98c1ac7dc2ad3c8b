package numerics

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/control"
	"hgc/numerics/internal/objective"
	"hgc/numerics/internal/optimize"
)

// A Search climbs from one start. It serves one goroutine. A method that returns an
// error leaves the search as it was, so a step may be cancelled and taken again.
type Search struct {
	state   state
	terrain *terrain
	notices []string
}

// NewSearch brings a field inside the constraints, and scores it.
func (p *Problem) NewSearch(ctx context.Context, field Field) (*Search, error) {
	s := &Search{terrain: newTerrain(p)}
	s.state.K = p.model.Settings.K
	var y []float64
	y, s.notices = s.terrain.space.Admit(field)
	s.state.Dice = diceOf(y)
	return s, s.begin(ctx, y)
}

// begin starts a climb at y, with steps that suit it and nothing learnt.
func (s *Search) begin(ctx context.Context, y []float64) error {
	r, err := s.terrain.problem.measure(ctx, s.terrain.space.Field(y), s.terrain.problem.model.Settings.Accuracy)
	if err != nil {
		return err
	}
	if s.state.At, err = s.stand(ctx, y, r.Steps); err != nil {
		return err
	}
	s.state.BFGS, s.state.Farthest = optimize.BFGS{}, s.length(y)
	s.reviewed()
	return nil
}

// stand scores y with its gradient.
func (s *Search) stand(ctx context.Context, y []float64, steps int) (place, error) {
	land, err := s.terrain.landscape(steps, &s.state.Evaluations)
	if err != nil {
		return place{}, err
	}
	point, err := land.At(ctx, y)
	if err != nil {
		return place{}, err
	}
	if math.IsInf(point.J, -1) {
		return place{}, cmp.Or(s.terrain.failure, s.terrain.problem.overflow(steps))
	}
	return s.terrain.placeOf(point), nil
}

// atomically undoes what change did to the search, if it fails.
func (s *Search) atomically(change func() error) error {
	before := *s
	err := change()
	if err != nil {
		*s = before
	}
	return err
}

// Step makes one iteration, or one trial of relaxation.
func (s *Search) Step(ctx context.Context) (outcome Outcome, err error) {
	err = s.atomically(func() error {
		outcome, err = s.step(ctx)
		return err
	})
	return outcome, err
}

func (s *Search) step(ctx context.Context) (Outcome, error) {
	switch collapsed, err := s.collapsed(ctx); {
	case err != nil:
		return 0, err
	case collapsed:
		return s.escape(ctx)
	}
	if clipped, err := s.clip(ctx); err != nil || clipped {
		return Accepted, err
	}
	// A move may show that the step was too long for it. It is then made again with
	// more steps, and since they only rise here, that comes to an end.
	for mayLower := true; ; mayLower = false {
		from := s.state.At
		move, err := s.move(ctx)
		if err != nil {
			return 0, err
		}
		if move.Status == optimize.Rejected {
			return Rejected, nil
		}
		if move.To != nil {
			s.state.At = s.terrain.placeOf(*move.To)
		}
		ended := move.Status != optimize.Moved
		if ended || s.due() {
			if err := s.review(ctx, mayLower && !ended); err != nil {
				return 0, err
			}
		}
		if steps := s.state.At.Result.Steps; steps != from.Result.Steps {
			if move.To == nil {
				continue
			}
			if from, err = s.stand(ctx, from.Y, steps); err != nil {
				return 0, err
			}
			if s.state.At.J <= from.J {
				s.state.At, s.state.BFGS = from, optimize.BFGS{}
				continue
			}
		}
		if move.To != nil {
			s.state.Iteration++
			s.state.Change, s.state.Farthest = move.Change, max(s.state.Farthest, s.length(s.state.At.Y))
		}
		if !ended {
			return Accepted, nil
		}
		return s.conclude(ctx, move.Status)
	}
}

// clip makes the first move of BFGS if the guess's J is mostly penalty from the wings of a
// filter: it drops them. Following the gradient instead would shrink the whole guess to nothing.
func (s *Search) clip(ctx context.Context) (bool, error) {
	m, space := s.terrain.problem.model, s.terrain.space
	burdened := -s.state.At.Result.Terms[objective.Penal] > s.state.At.Size/2
	if s.state.Iteration > 0 || m.Settings.Method != BFGS || !burdened {
		return false, nil
	}
	field := control.Clip(m, s.Field())
	if field == nil {
		return false, nil
	}
	before := s.state
	y, _ := space.Admit(field)
	if err := s.begin(ctx, y); err != nil || s.state.At.J <= before.At.J {
		before.Evaluations = s.state.Evaluations
		s.state = before
		return false, err
	}
	s.state.Iteration++
	s.state.Change = optimize.Change(space.Metric, before.At.Y, y)
	return true, nil
}

// move asks the problem's optimizer for a step from where the search stands.
func (s *Search) move(ctx context.Context) (move optimize.Move, err error) {
	land, err := s.terrain.landscape(s.state.At.Result.Steps, &s.state.Evaluations)
	if err != nil {
		return move, err
	}
	if s.terrain.problem.model.Settings.Method == Relaxation {
		var next optimize.Relaxation
		next, move, err = optimize.Relaxation{K: s.state.K}.Step(ctx, land, s.state.At.Point)
		s.state.K = next.K
		return move, err
	}
	s.state.BFGS, move, err = s.state.BFGS.Step(ctx, land, s.state.At.Point)
	return move, err
}

// Change carries the search over to a problem with other numbers, and scores its field again.
func (s *Search) Change(ctx context.Context, p *Problem) error {
	old, now := s.terrain.problem.model, p.model
	if old.T != now.T || len(old.Fields) != len(now.Fields) {
		return errors.New("neither T nor the number of fields can change during a search")
	}
	return s.atomically(func() error {
		before, field, metric := s.state.At, s.Field(), s.terrain.space.Metric
		parallel := s.terrain.parallel
		s.terrain = newTerrain(p)
		s.terrain.parallel = parallel
		if old.Settings.K != now.Settings.K {
			s.state.K = now.Settings.K
		}
		y, notices := s.terrain.space.Admit(field)
		s.notices = append(s.notices, notices...)
		steps, err := s.stepsFor(ctx, y, before.Result.Steps, nil)
		if err != nil {
			return err
		}
		if s.state.At, err = s.stand(ctx, y, steps); err != nil {
			return err
		}
		// What was learnt of the curvature still serves after a small change.
		if notices != nil || !slices.Equal(metric, s.terrain.space.Metric) || !sameConstraints(old, now) ||
			old.Settings.Method != now.Settings.Method || math.Abs(s.state.At.J-before.J) > 0.01*before.Size {
			s.state.BFGS = optimize.BFGS{}
		}
		s.state.Shelf, s.state.Cause = nil, ""
		s.reviewed()
		return nil
	})
}

// Settle ends a search: it returns to the best field if an escape has not yet paid, and
// makes sure that the score meets the accuracy. Take State first, to go on later as if
// the search had not stopped.
func (s *Search) Settle(ctx context.Context) error {
	return s.atomically(func() error {
		s.unshelve()
		return s.review(ctx, false)
	})
}

// Field returns the current field.
func (s *Search) Field() Field { return s.terrain.space.Field(s.state.At.Y) }

// Score returns what the current field achieves.
func (s *Search) Score() Score { return scoreOf(s.state.At.Result, s.state.At.Peak) }

// Progress returns the work done so far.
func (s *Search) Progress() Progress { return s.state.Progress }

// SetK sets relaxation's K.
func (s *Search) SetK(k float64) { s.state.K = k }

// StallCause says why the last step was Stalled.
func (s *Search) StallCause() string { return s.state.Cause }

// Parallel lets the search use a second core. That does not change its results.
func (s *Search) Parallel(on bool) { s.terrain.parallel = on }

// Notices returns what the user should hear, once.
func (s *Search) Notices() []string {
	notices := s.notices
	s.notices = nil
	return notices
}

// length returns ‖e‖ of a vector.
func (s *Search) length(y []float64) float64 {
	return floats.Norm(floats.MulTo(make([]float64, len(y)), y, s.terrain.space.Metric), 2)
}
