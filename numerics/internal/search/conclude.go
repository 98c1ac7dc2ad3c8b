package search

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/optimize"
	"hgc/numerics/internal/term"
)

// An optimizer stops where its steps are short. That is called converged only if the
// field is no dead end, lies on no plateau, wastes no energy, and sits on no saddle.
const (
	// A field is on a plateau if it has less than this share of the natural strength, or
	// wins less than this share of what its final rewards could give.
	weakField, littleWon = 0.1, 0.01
	// J hardly feels a penalty that is under the first share of what the field earns. Under the
	// second, not even the gradient can tell whether the energy is at its least.
	slightPenalty, negligiblePenalty = 1e-2, 1e-4
	// The Hessian is measured along the first number of directions, and along more after a
	// long climb, up to the second.
	fewestVectors, mostVectors = 16, 40
)

// conclude judges the field where the optimizer has stopped.
func (s *Climb) conclude(ctx context.Context, status optimize.Status) (Outcome, error) {
	if s.f.j.Controls.HasKnobs() {
		if outcome, acted, err := s.leaveFlatKnobs(ctx); err != nil || acted {
			return outcome, err
		}
	} else if useless, err := s.useless(ctx, s.state.At); err != nil {
		return 0, err
	} else if useless {
		return s.escape(ctx)
	}
	s.state.DeadEnd = nil
	at := s.state.At
	if !s.rough && s.untried(offPlateau) && s.onPlateau(ctx) {
		factor := max(1, weakField*s.f.typical/floats.Norm(s.f.pull(at.Y), 2))
		return s.beginDetour(ctx, detour{Aim: offPlateau}, s.f.amplified(at.Y, factor))
	}
	if status == optimize.Stuck {
		s.state.Cause = "no step raises J although its gradient has not vanished; " +
			"a reward with a jump or a kink does that, and so does a tolerance near round-off"
		return Stalled, nil
	}
	if s.rough {
		return Converged, nil
	}
	l, err := s.landscape(at.Result.Steps)
	if err != nil {
		return 0, err
	}
	slope, level, err := l.FreeSlope(ctx, at.Point)
	if err != nil {
		return 0, err
	}
	if s.relaxes() && !level {
		s.remarkOnSlope()
		return Converged, nil
	}
	worth, err := s.worth(ctx)
	if err != nil {
		return 0, err
	}
	wasteful := s.wasteful(slope, worth)
	if wasteful && !s.relaxes() {
		return s.beginSaving(ctx, worth, false)
	}
	if left, err := s.leaveSaddle(ctx, worth); err != nil || left {
		return Accepted, err
	}
	if wasteful {
		s.state.Cause = "relaxation's tolerance is met, but a weaker field may do as well, since the penalty is small beside J; method = bfgs finds it"
	}
	return Converged, nil
}

// remarkOnSlope says that relaxation has met its published rule for stopping on a slope.
func (s *Climb) remarkOnSlope() {
	at := s.state.At
	s.state.Cause = "relaxation's tolerance is met, but J still has a slope; method = bfgs goes on to a maximum"
	if steep := s.f.vars.Region.Walls == nil && floats.Norm(at.G, 2)*floats.Norm(at.Y, 2) > 0.1*at.Size; steep && s.state.Iteration <= 1 {
		s.notices = append(s.notices, fmt.Sprintf("with K = %.3g the first step is already under the tolerance, although J is still steep; "+
			"raise K, lower the tolerance, or use method = bfgs", s.state.K))
	}
}

// onPlateau reports whether the penalty may be what holds the field far from its target.
func (s *Climb) onPlateau(ctx context.Context) bool {
	at := s.state.At
	if penalty(at.Result) == 0 {
		return false
	}
	weak := floats.Norm(s.f.pull(at.Y), 2) < weakField*s.f.typical
	most, bounded := s.mostReward()
	idle, ok := s.f.withoutField(ctx, at.Result.Steps)
	if !bounded || !ok {
		return weak
	}
	won, left := rewards(at.Result)-rewards(idle), most-rewards(at.Result)
	return won < littleWon*left || weak && won < left
}

// mostReward estimates the most that the rewards can give, if they are all final ones.
func (s *Climb) mostReward() (most float64, bounded bool) {
	for _, b := range s.f.j.Terms {
		if final, ok := b.Term.(term.Final); ok {
			most += ceiling(final)
		} else if term.Kinds[b.Part].Reward {
			return 0, false
		}
	}
	return most, true
}

// rewards sums the parts of J that say what a field achieves.
func rewards(r term.Result) (sum float64) {
	for k, kind := range term.Kinds {
		if kind.Reward {
			sum += r.Terms[k]
		}
	}
	return sum
}

// ceiling estimates the most that a final reward can give.
func ceiling(t term.Final) float64 {
	const samples = 16
	lo, hi := operator.Bounds(t.Operator)
	most := math.Inf(-1)
	for i := range samples + 1 {
		if value, _, err := t.Reward(lo + (hi-lo)*float64(i)/samples); err == nil {
			most = max(most, value)
		}
	}
	return most
}

// worth returns what the field earns beyond half of it, or beyond none. It is the scale of
// the tests, since J's own size depends on any constant that a reward holds.
func (s *Climb) worth(ctx context.Context) (worth float64, err error) {
	at := s.state.At
	if penalty(at.Result) > 0 {
		half, err := s.f.j.Ladder(s.f.vars.Unknowns(s.f.amplified(at.Y, 0.5)), 0).At(ctx, at.Result.Steps)
		if err == nil && half.Finite() {
			worth = earned(at.Result) - earned(half)
		}
	}
	if idle, ok := s.f.withoutField(ctx, at.Result.Steps); ok {
		worth = max(worth, earned(at.Result)-earned(idle))
	}
	if worth <= 0 {
		worth = at.Size
	}
	return worth, ctx.Err()
}

// wasteful reports whether the field may have more energy than it needs. At a maximum the
// rewards' gradient cancels the penalty's, so the slope is judged beside that.
func (s *Climb) wasteful(slope, worth float64) bool {
	cost := penalty(s.state.At.Result)
	unbalanced := slope > 3*math.Sqrt(max(s.f.j.Settings.Tolerance, 1e-8)*2*cost)
	return cost > 0 && s.untried(lessEnergy) && (cost < negligiblePenalty*worth || cost < slightPenalty*worth && unbalanced)
}

// creeping reports, now and then, whether the target is met and only a slight penalty is left to lower.
func (s *Climb) creeping() bool {
	const every, met = 25, 0.05
	if s.rough || s.relaxes() || s.state.Iteration%every != 0 || !s.untried(lessEnergy) {
		return false
	}
	most, bounded := s.mostReward()
	r := s.state.At.Result
	return bounded && most-earned(r) < met*penalty(r) && s.state.BFGS.Gain > 1e-4*penalty(r)
}

// hasten takes the detour to less energy without waiting for BFGS to stop.
func (s *Climb) hasten(ctx context.Context) (Outcome, error) {
	worth, err := s.worth(ctx)
	if err != nil || penalty(s.state.At.Result) >= slightPenalty*worth {
		return Accepted, err
	}
	return s.beginSaving(ctx, worth, true)
}

// leaveSaddle makes an iteration if the Hessian shows a way up, and reports whether it did.
func (s *Climb) leaveSaddle(ctx context.Context, worth float64) (bool, error) {
	at := s.state.At
	l, err := s.landscape(at.Result.Steps)
	if err != nil {
		return false, err
	}
	exam := optimize.Exam{
		Vectors: min(mostVectors, fewestVectors+s.state.Evaluations/32),
		Noise:   at.Result.Resolution(),
		Matters: max(at.Result.Resolution(), s.f.j.Settings.Tolerance*worth),
		Seed:    uint64(s.state.Iteration),
	}
	bfgs, move, err := s.state.BFGS.Examine(ctx, l, at.Point, exam)
	if err != nil || move.To == nil {
		return false, err
	}
	s.state.At, s.state.Change = s.f.complete(*move.To), move.Change
	s.state.Iteration++
	if s.relaxes() {
		s.state.K = s.f.j.Settings.K
	} else {
		s.state.BFGS = bfgs
	}
	return true, nil
}
