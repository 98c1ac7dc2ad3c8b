package search

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/optimize"
)

// A continuation is a side search with another weight on the penalty, which goes back to 1 in
// stages. Meanwhile the search keeps its field, so that J never falls, and it takes the
// continuation's only if that proves better. Each step of a continuation is an iteration.
//
// On a plateau, the rewards rise too slowly to pay for the first steps. The weight starts at 0.
//
// Where the penalty is slight, the fields that meet the target form a narrow, curved ridge,
// along which BFGS creeps or stops. A heavy penalty widens the ridge, and each lighter one
// then moves the maximum only a little.
type continuation struct {
	Aim    aim     `json:"aim"`
	Weight float64 `json:"weight"`
	// Benefit is that of the search's field, on the way to lessEnergy.
	Benefit float64 `json:"worth,omitempty"`
	// Stall is the cause with which the search stalls if the continuation fails.
	Stall string `json:"stall,omitempty"`
	// NewStart means that it leaves the plateau for a random field, with the true penalty.
	NewStart bool `json:"new_start,omitempty"`
	// Early means that the search has not ended, and takes up its own way after the continuation.
	Early bool `json:"early,omitempty"`

	Stage      int `json:"stage"`
	Iterations int `json:"iterations"` // in this stage

	At       point         `json:"at"`
	BFGS     optimize.BFGS `json:"bfgs"`
	Reviewed review        `json:"reviewed"`
}

// An aim is what a continuation is for.
type aim int

const (
	offPlateau aim = iota
	lessEnergy
	aims
)

const (
	// heavyShare is the share of the benefit that the penalty is made to take at first.
	heavyShare = 0.03
	// weightFall and weightRise are the factors by which the weight falls and rises between stages.
	weightFall, weightRise = 30, 4
	// A stage has ended when its steps are under stageTolerance, and its slope under
	// stageSlope times that of the penalty.
	stageTolerance, stageSlope = 1e-2, 0.03
	// elsewhere is the change of a field after which a continuation is worth another try.
	elsewhere = 0.1
)

// stageIterations bounds the stages of each aim.
var stageIterations = [aims]int{offPlateau: 40, lessEnergy: 150}

func (d *continuation) fits(n int) bool {
	return d.Aim >= 0 && d.Aim < aims && d.Weight >= 0 && len(d.Reviewed.Y) == n && d.BFGS.Curvature.Fits(n)
}

// setStop gives a landscape the rule that ends a stage.
func (d *continuation) setStop(l *optimize.Landscape, at point) {
	if d.Aim == lessEnergy && d.Weight == 1 {
		l.Tolerance = min(l.Tolerance, math.Sqrt(penalty(at.Result)/d.Benefit)/100)
		return
	}
	l.Tolerance = stageTolerance
	if d.Aim == lessEnergy {
		l.Steepest = stageSlope * d.Weight * math.Sqrt(2*penalty(at.Result))
	}
}

// untried reports whether no continuation with that aim has ended near the current field.
func (s *Local) untried(a aim) bool {
	last := s.state.Tried[a]
	if len(last) == 0 {
		return true
	}
	y := s.state.At.Y
	scale := floats.Norm(y, 2)
	if a == offPlateau { // all weak fields are alike
		scale = max(scale, s.f.typical)
	}
	return floats.Distance(last, y, 2) > elsewhere*scale
}

// sideSearch returns the Local that carries out a continuation.
func (s *Local) sideSearch(d continuation) *Local {
	return &Local{problem: s.problem, f: s.f, side: &d, state: state{Progress: s.state.Progress, Coarse: s.state.Coarse, At: d.At, BFGS: d.BFGS, Reviewed: d.Reviewed}}
}

// beginContinuation starts a continuation at y.
func (s *Local) beginContinuation(ctx context.Context, d continuation, y []float64) (Outcome, error) {
	d.At = s.state.At
	side := s.sideSearch(d)
	if d.Aim == offPlateau {
		return s.keepContinuation(ctx, side, true, side.begin(ctx, y))
	}
	side.state.Reviewed = s.state.Reviewed
	return s.keepContinuation(ctx, side, true, side.reweigh(ctx, d.Weight))
}

// beginSaving starts a continuation to less energy, for a field with that benefit.
func (s *Local) beginSaving(ctx context.Context, benefit float64, early bool) (Outcome, error) {
	at := s.state.At
	return s.beginContinuation(ctx, continuation{Aim: lessEnergy, Weight: heavyShare * benefit / penalty(at.Result), Benefit: benefit, Early: early}, at.Y)
}

// followContinuation takes one step of the continuation.
func (s *Local) followContinuation(ctx context.Context) (Outcome, error) {
	side := s.sideSearch(*s.state.Continuation)
	goesOn, err := side.stepContinuation(ctx, s.state.At)
	return s.keepContinuation(ctx, side, goesOn, err)
}

// keepContinuation saves a side search, or ends it. One that has failed, as by a field too strong
// for any time step, costs the search nothing.
func (s *Local) keepContinuation(ctx context.Context, side *Local, goesOn bool, failure error) (Outcome, error) {
	if err := ctx.Err(); err != nil {
		return 0, err
	}
	d := side.side
	s.state.Progress = side.state.Progress
	if goesOn && failure == nil {
		d.At, d.BFGS, d.Reviewed = side.state.At, side.state.BFGS, side.state.Reviewed
		s.state.Continuation = d
		return Accepted, nil
	}
	s.state.Continuation = nil
	adopted := false
	if failure == nil {
		var err error
		if adopted, err = s.adopt(ctx, side); err != nil {
			return 0, err
		}
	}
	if d.NewStart {
		if adopted {
			s.notices = append(s.notices, "the search met a poor maximum, and found a higher one from a seeded random start")
		}
		return Accepted, nil
	}
	if adopted && d.Aim == offPlateau {
		s.notices = append(s.notices, "the search met a plateau, where the reward rose too slowly to pay for the field, and crossed it without the penalty")
		return Accepted, nil
	}
	s.state.Tried[d.Aim] = s.state.At.Y
	if d.Stall != "" {
		s.state.Cause = d.Stall
		return Stalled, nil
	}
	if d.Early {
		return Accepted, nil
	}
	return s.conclude(ctx, optimize.Converged)
}

// adopt takes a continuation's field if it is the better one, at the same time step.
func (s *Local) adopt(ctx context.Context, side *Local) (bool, error) {
	own, other := s.state.At, side.state.At
	if other.Result.Steps != own.Result.Steps {
		var err error
		if own, err = s.score(ctx, own.Y, other.Result.Steps); err != nil {
			return false, ctx.Err()
		}
	}
	// A penalty may be too small to show in J at all.
	weaker := side.side.Aim == lessEnergy && penalty(other.Result) < penalty(own.Result)
	if !s.beats(other, own) && (!weaker || s.beats(own, other)) {
		return false, nil
	}
	if side.side.Weight != 1 {
		var err error
		if other, err = s.score(ctx, other.Y, other.Result.Steps); err != nil {
			return false, ctx.Err()
		}
		side.state.BFGS = optimize.BFGS{}
	}
	s.state.Change = s.f.vars.Metric.Change(own.Y, other.Y)
	s.state.Iteration++
	s.state.At, s.state.Reviewed = other, side.state.Reviewed
	s.state.Farthest = s.f.vars.Metric.Size(other.Y)
	if s.relaxes() {
		s.state.K = s.problem.Settings.K
	} else {
		s.state.BFGS = side.state.BFGS
	}
	return true, nil
}

// beats reports whether one point has a higher merit than another, with the true penalty.
func (s *Local) beats(a, b point) bool {
	return s.meritOf(a.Result) > s.meritOf(b.Result)+max(a.Result.Resolution(), b.Result.Resolution())
}

// stepContinuation takes a step of a side search, and reports whether it goes on. kept is the search's own field.
func (s *Local) stepContinuation(ctx context.Context, kept point) (bool, error) {
	d := s.side
	status, err := s.iterate(ctx)
	if err != nil {
		return false, err
	}
	d.Iterations++
	ended := status != optimize.Moved || d.Iterations >= stageIterations[d.Aim]
	if d.Aim == offPlateau {
		return s.crossPlateau(ctx, kept, ended)
	}
	return s.saveEnergy(ctx, kept, ended)
}

// crossPlateau decides what follows a step off a plateau, which may have ended its stage.
func (s *Local) crossPlateau(ctx context.Context, kept point, ended bool) (bool, error) {
	d, at := s.side, s.state.At
	// The gain must be more than two time steps may differ by.
	clear := s.meritOf(at.Result)-s.meritOf(kept.Result) > 10*s.problem.Settings.Accuracy*kept.Size
	strength := math.Sqrt(2*penalty(at.Result)) / s.f.typical
	switch {
	case clear && s.beats(at, kept):
		return false, nil
	case !ended && (d.Weight > 0 || strength < scanStrengths[len(scanStrengths)-1]):
		return true, nil
	case d.Weight == 1 || at.J <= kept.J+at.Result.Resolution(): // a heavier penalty can only do worse
		return false, nil
	}
	affordable := (withoutPenalty(at.Result) - kept.J) / penalty(at.Result)
	return true, s.reweigh(ctx, min(1, max(weightRise*d.Weight, affordable/weightRise)))
}

// saveEnergy decides what follows a step towards less energy, which may have ended its stage.
func (s *Local) saveEnergy(ctx context.Context, kept point, ended bool) (bool, error) {
	d, at := s.side, s.state.At
	// A heavy penalty may make the field give up a reward, which a lighter one would not win back.
	if withoutPenalty(at.Result) < withoutPenalty(kept.Result)-d.Benefit/2 && d.Stage == 0 && d.Weight > weightFall {
		s.state.At, s.state.BFGS = kept, optimize.BFGS{}
		err := s.reweigh(ctx, d.Weight/weightFall)
		d.Stage = 0
		return true, err
	}
	if !ended || d.Weight == 1 {
		return !ended, nil
	}
	if d.Stage == 0 && d.Iterations < stageIterations[lessEnergy] {
		if left, err := s.leaveSaddle(ctx, d.Benefit); err != nil || left {
			return true, err
		}
	}
	weight := d.Weight / weightFall
	if weight < 2 || d.Weight*penalty(at.Result) < negligiblePenalty*d.Benefit {
		weight = 1
	}
	return true, s.reweigh(ctx, weight)
}

// reweigh begins the next stage of a side search.
func (s *Local) reweigh(ctx context.Context, weight float64) (err error) {
	d := s.side
	if weight != d.Weight {
		d.Stage++
	}
	d.Weight, d.Iterations, s.state.BFGS.Gain = weight, 0, 0
	s.state.At, err = s.score(ctx, s.state.At.Y, s.state.At.Result.Steps)
	return err
}
