package search

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/optimize"
)

// An optimizer stops where its steps are short. That is called converged only if the
// field is no dead end, lies on no plateau, wastes no energy, and sits on no saddle.
const (
	// A field is on a plateau if it has less than this share of the natural strength, or
	// gains less than this share of what its final rewards could give.
	weakField, littleWon = 0.1, 0.01
	// J hardly feels a penalty that is under the first share of the field's benefit. Under the
	// second, not even the gradient can tell whether the energy is at its least.
	slightPenalty, negligiblePenalty = 1e-2, 1e-4
	// J is at the limit of round-off if that is this share of its size.
	roundOffShare = 1e-6
	// The Hessian is measured along the first number of directions, and along more after a
	// long search, up to the second.
	fewestVectors, mostVectors = 16, 40
)

// conclude judges the field where the optimizer has stopped.
func (s *Local) conclude(ctx context.Context, status optimize.Status) (Outcome, error) {
	if !s.balanced() && !s.infeasible() {
		return Accepted, s.updateMultipliers(ctx, true)
	}
	if !s.Rough {
		if err := s.meetBounds(ctx); err != nil {
			return 0, err
		}
	}
	if s.problem.Bounds != nil && !s.Rough && s.keptIsBetter() && s.problem.miss(s.state.Kept.Result) == 0 && s.state.Restarts < mostRestarts {
		if useless, err := s.useless(ctx, *s.state.Kept); err != nil || !useless {
			return Accepted, cmp.Or(err, s.returnToBounds(ctx))
		}
	}
	switch dead, err := s.atDeadEnd(ctx); {
	case err != nil:
		return 0, err
	case dead:
		return s.restart(ctx)
	}
	at := s.state.At
	if !s.Rough && !s.held() && s.untried(offPlateau) && s.onPlateau(ctx) {
		factor := max(1, weakField/s.f.strength(at.Y))
		return s.beginContinuation(ctx, continuation{Aim: offPlateau}, s.f.amplified(at.Y, factor))
	}
	if y, err := s.newStart(ctx); err != nil {
		return 0, err
	} else if y != nil {
		return s.beginContinuation(ctx, continuation{Aim: offPlateau, Weight: 1, NewStart: true}, y)
	}
	// A reward can be so steep that round-off in its quantity hides what is left to gain.
	if status == optimize.Stuck && at.Result.Resolution() < roundOffShare*at.Size {
		s.state.Cause = "no step raises J although its gradient has not vanished; " +
			"a reward with a jump or a kink does that, and so does a tolerance near round-off"
		return Stalled, nil
	}
	if s.Rough {
		return Converged, nil
	}
	slope, level, err := s.landscape(at.Result.Steps).FreeSlope(ctx, at.Point)
	if err != nil {
		return 0, err
	}
	if s.relaxes() && !level {
		s.remarkOnSlope()
		return Converged, nil
	}
	benefit, err := s.benefit(ctx)
	if err != nil {
		return 0, err
	}
	wasteful := s.wasteful(slope, benefit)
	if wasteful && !s.relaxes() {
		return s.beginSaving(ctx, benefit, false)
	}
	if left, err := s.leaveSaddle(ctx, benefit); err != nil || left {
		return Accepted, err
	}
	if wasteful {
		s.state.Cause = "relaxation's tolerance is met, but a weaker field may do as well, since the penalty is small beside J; method = bfgs finds it"
	}
	return Converged, nil
}

// remarkOnSlope says that relaxation has met its published rule for stopping on a slope.
func (s *Local) remarkOnSlope() {
	at := s.state.At
	s.state.Cause = "relaxation's tolerance is met, but J still has a slope; method = bfgs goes on to a maximum"
	if steep := !s.f.vars.Region.Bounded() && floats.Norm(at.G, 2)*floats.Norm(at.Y, 2) > 0.1*at.Size; steep && s.state.Iteration <= 1 {
		s.notices = append(s.notices, fmt.Sprintf("with K = %.3g the first step is already under the tolerance, although J is still steep; "+
			"raise K, lower the tolerance, or use method = bfgs", s.state.K))
	}
}

// onPlateau reports whether the penalty may be what holds the field far from its target.
func (s *Local) onPlateau(ctx context.Context) bool {
	at := s.state.At
	if penalty(at.Result) == 0 {
		return false
	}
	weak := s.f.strength(at.Y) < weakField
	most := s.problem.Ceiling()
	idle, ok := s.withoutField(ctx, at.Result.Steps)
	if math.IsInf(most, 1) || !ok {
		return weak
	}
	won, left := rewards(at.Result)-rewards(idle), most-rewards(at.Result)
	return won < littleWon*left || weak && won < left
}

// benefit is what the field adds to J − J_penal beyond half of it, or beyond none. It is the scale of
// the tests, since J's own size depends on any constant that a reward holds.
func (s *Local) benefit(ctx context.Context) (benefit float64, err error) {
	at := s.state.At
	if penalty(at.Result) > 0 {
		half, err := s.f.Score(ctx, s.f.vars.Unknowns(s.f.amplified(at.Y, 0.5)), at.Result.Steps)
		if err == nil {
			benefit = withoutPenalty(at.Result) - withoutPenalty(half)
		}
	}
	if idle, ok := s.withoutField(ctx, at.Result.Steps); ok {
		benefit = max(benefit, withoutPenalty(at.Result)-withoutPenalty(idle))
	}
	if benefit <= 0 {
		benefit = at.Size
	}
	return benefit, ctx.Err()
}

// wasteful reports whether the field may have more energy than it needs. At a maximum the
// rewards' gradient cancels the penalty's, so the slope is judged beside that.
func (s *Local) wasteful(slope, benefit float64) bool {
	cost := penalty(s.state.At.Result)
	unbalanced := slope > 3*math.Sqrt(max(s.problem.Settings.Tolerance, 1e-8)*2*cost)
	return cost > 0 && s.untried(lessEnergy) && (cost < negligiblePenalty*benefit || cost < slightPenalty*benefit && unbalanced)
}

// creeping reports, now and then, whether the target is met and only a slight penalty is left to lower.
func (s *Local) creeping() bool {
	const every, met = 25, 0.05
	if s.Rough || s.relaxes() || s.state.Iteration%every != 0 || !s.untried(lessEnergy) {
		return false
	}
	r := s.state.At.Result
	return s.problem.Ceiling()-withoutPenalty(r) < met*penalty(r) && s.state.BFGS.Gain > 1e-4*penalty(r)
}

// saveEarly begins the continuation to less energy without waiting for BFGS to stop.
func (s *Local) saveEarly(ctx context.Context) (Outcome, error) {
	benefit, err := s.benefit(ctx)
	if err != nil || penalty(s.state.At.Result) >= slightPenalty*benefit {
		return Accepted, err
	}
	return s.beginSaving(ctx, benefit, true)
}

// leaveSaddle makes an iteration if the Hessian shows a way up, and reports whether it did.
func (s *Local) leaveSaddle(ctx context.Context, benefit float64) (bool, error) {
	at := s.state.At
	exam := optimize.Exam{
		Vectors: min(mostVectors, fewestVectors+s.state.Evaluations/32),
		Noise:   at.Result.Resolution(),
		Matters: max(at.Result.Resolution(), s.problem.Settings.Tolerance*benefit),
		Seed:    uint64(s.state.Iteration),
	}
	bfgs, move, err := s.state.BFGS.Examine(ctx, s.landscape(at.Result.Steps), at.Point, exam)
	if err != nil || move.To == nil {
		return false, err
	}
	s.state.At, s.state.Change = s.f.complete(*move.To), move.Change
	s.state.Iteration++
	if s.relaxes() {
		s.state.K = s.problem.Settings.K
	} else {
		s.state.BFGS = bfgs
	}
	return true, nil
}
