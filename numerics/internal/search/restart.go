package search

import (
	"context"
	"hash/crc32"
	"math"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/optimize"
	"hgc/numerics/internal/term"
)

// No field at all is a local maximum of most problems: the penalty is of second order in
// the field, and the emission of a harmonic is of higher order. A search that ends there,
// or anywhere no better, has not converged. It keeps its field and restarts from a random
// one, a few times, and stalls with the best that it has seen if none of them pays.
const (
	mostRestarts = 3
	// A field has collapsed once it is this small beside the largest since the last restart.
	collapse = 1e-3
	// The fields that a restart tries need only be told apart.
	scanAccuracy = 1e-3
)

// scanStrengths are the amplitudes that a restart tries, in units of the natural one.
var scanStrengths = []float64{0.25, 0.5, 1, 2, 4, 8, 16}

// seedOf hashes the signs of a start, since round-off does not change them.
func seedOf(y []float64) uint32 {
	signs := make([]byte, len(y))
	for i, v := range y {
		if v < 0 {
			signs[i] = 1
		}
	}
	return crc32.ChecksumIEEE(signs)
}

// Useless reports whether the current field is no better than having no field.
func (s *Local) Useless(ctx context.Context) (bool, error) { return s.useless(ctx, s.state.At) }

// useless reports whether a field is no better than having no field.
func (s *Local) useless(ctx context.Context, at point) (bool, error) {
	idle, ok := s.withoutField(ctx, at.Result.Steps)
	return ok && at.J <= idle.J()+at.Result.Resolution(), ctx.Err()
}

// collapsed reports whether the search is at, or falling into, a field of zero.
func (s *Local) collapsed(ctx context.Context) (bool, error) {
	if !s.f.vars.Metric.AllAmplitudes() {
		return false, nil
	}
	at := s.state.At
	length := s.f.vars.Metric.Size(at.Y)
	if length == 0 { // the gradient g promises a gain of about ‖g‖²/2
		return floats.Dot(at.G, at.G)/2 <= at.Result.Resolution(), nil
	}
	if length > collapse*s.state.Farthest || floats.Norm(at.Y, 2) > collapse*s.f.typical {
		return false, nil
	}
	// Where the gradient still leads outwards, zero is no trap.
	if floats.Dot(at.G, at.Y) > 0 {
		return false, nil
	}
	return s.useless(ctx, at)
}

// restart leaves a useless field for the most promising of some random fields, or stalls.
func (s *Local) restart(ctx context.Context) (Outcome, error) {
	from := s.state.At
	if s.state.DeadEnd == nil || from.J > s.state.DeadEnd.J {
		s.state.DeadEnd = &from
	}
	if !s.Rough && s.state.Restarts == 0 && s.untried(offPlateau) {
		none := s.f.amplified(from.Y, 0)
		if s.faintSlope(ctx, none) {
			return s.beginContinuation(ctx, continuation{Aim: offPlateau, Early: true}, none)
		}
	}
	if s.state.Restarts >= mostRestarts {
		return s.lastResort(ctx, "every local search ended at a field that does no better than none: the penalty seems to outweigh the reward; "+
			"raise the field's filter, lengthen T, give a stronger guess, or try solve.starts")
	}
	s.state.Restarts++
	y, err := s.scan(ctx)
	if err != nil {
		return 0, err
	}
	if y == nil {
		return s.lastResort(ctx, "no field in the band changes the reward, whatever its strength: a symmetry or a selection rule seems to forbid "+
			"the target, or nothing couples it to the first state; check the operators, psi0 and the bands")
	}
	if err := s.begin(ctx, y); err != nil {
		return 0, err
	}
	s.state.Iteration++
	s.state.Change = 1
	if s.state.Restarts == 1 {
		s.notices = append(s.notices, "the search met a dead end that is no better than having no field, and went on from a seeded random field")
	}
	return Accepted, nil
}

// faintSlope reports whether the rewards have a slope at no field, as they do on the far tail
// of a target. However faint, it leads there more directly than a random field.
func (s *Local) faintSlope(ctx context.Context, none []float64) bool {
	// Where an amplitude is 0 but for round-off, the slope is many orders beyond the value.
	const steepest = 1e4
	if math.IsInf(s.problem.Ceiling(), 1) {
		return false
	}
	at, err := s.score(ctx, none, s.state.At.Result.Steps)
	slope := floats.Norm(at.G, 2) * s.f.typical
	return err == nil && slope > 0 && slope < steepest*at.Size
}

// lastResort searches without the penalty, from the random field with the highest rewards. The search
// stalls for a cause if that does not pay either.
func (s *Local) lastResort(ctx context.Context, cause string) (Outcome, error) {
	s.restoreDeadEnd()
	if !s.Rough && s.untried(offPlateau) {
		y, err := s.bestRandomField(ctx)
		if err != nil {
			return 0, err
		}
		if y != nil {
			return s.beginContinuation(ctx, continuation{Aim: offPlateau, Stall: cause}, y)
		}
	}
	s.state.Cause = cause
	return Stalled, nil
}

// restoreDeadEnd returns to the field that a restart left, if that was better.
func (s *Local) restoreDeadEnd() {
	if deadEnd := s.state.DeadEnd; deadEnd != nil && deadEnd.J > s.state.At.J {
		s.state.At, s.state.BFGS = *deadEnd, optimize.BFGS{}
	}
}

// noise returns this search's n-th random shape.
func (s *Local) noise(n int) []float64 {
	return s.f.vars.Vector(s.problem.Controls.Noise(-int64(s.state.Seed)*mostRestarts - int64(n)))
}

// scanStrength shows visit the results of a shape at each of the strengths, beside that of no field.
// Where no field has no result, gains count from 0.
func (s *Local) scanStrength(ctx context.Context, shape []float64, visit func(y []float64, r, idle term.Result)) error {
	vars := s.f.vars
	for _, strength := range scanStrengths {
		y, _ := vars.Admit(vars.Unknowns(floats.ScaleTo(make([]float64, len(shape)), strength, shape)))
		r, err := s.f.Measure(ctx, vars.Unknowns(y), max(scanAccuracy, s.problem.Settings.Accuracy))
		if err != nil {
			break // this strength is past a limit or an operator's range, and so are the next
		}
		s.state.Evaluations++
		idle, _ := s.withoutField(ctx, r.Steps)
		visit(y, r, idle)
	}
	return ctx.Err()
}

// scan tries one random shape at several strengths, and returns the one whose reward
// comes nearest to paying for its penalty. It returns nil if none changes the reward.
func (s *Local) scan(ctx context.Context) (best []float64, err error) {
	merit := math.Inf(-1)
	err = s.scanStrength(ctx, s.noise(s.state.Restarts), func(y []float64, r, idle term.Result) {
		moved, _ := r.Compare(idle, term.Rewards)
		if m := (r.J() - idle.J()) / penalty(r); moved > r.Resolution() && m > merit {
			best, merit = y, m
		}
	})
	return best, err
}

// bestRandomField returns the random field with the highest rewards, whatever it costs, or nil if none
// does better than no field. It tries both signs, since a target may lie to one side.
func (s *Local) bestRandomField(ctx context.Context) (best []float64, err error) {
	most := 0.0
	for n := 0; n < 2*mostRestarts && err == nil; n++ {
		shape := s.noise(1 + n/2)
		floats.Scale(float64(n%2*2-1), shape)
		sure := false
		err = s.scanStrength(ctx, shape, func(y []float64, r, idle term.Result) {
			if gain := withoutPenalty(r) - withoutPenalty(idle); gain > most {
				best, most, sure = y, gain, gain > r.Resolution()
			}
		})
		if sure {
			break
		}
	}
	return best, err
}
