package search

import (
	"context"
	"hash/crc32"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/control"
	"hgc/numerics/internal/optimize"
	"hgc/numerics/internal/term"
)

// No field at all is a local maximum of most problems: the penalty is of second order in
// the field, and the emission of a harmonic is of higher order. A search that ends there,
// anywhere no better, or where it cannot meet a bound, is at a dead end. It keeps its field and
// restarts from a random one, a few times, and stalls with the best that it has seen if none pays.
const (
	mostRestarts = 3
	// A field has collapsed once it is this small beside the largest since the last restart.
	collapse = 1e-3
	// The fields that a restart tries need only be told apart.
	scanAccuracy = 1e-3
	// Unknowns that are no amplitudes are drawn so many times for each restart.
	draws = 12
	// A maximum is poor if J falls short of the rewards' ceiling by this share of their range.
	shortfall = 0.05
	// Random fields are worth their cost, however high, if a maximum gains under this share of that range.
	nothingWon = 1e-4
	// A maximum is nothing beside a random field that gains so many times as much.
	outshone = 100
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

// useless reports whether a field is no better than having no field, which must meet the bounds to count.
func (s *Local) useless(ctx context.Context, at point) (bool, error) {
	idle, ok := s.withoutField(ctx, at.Result.Steps)
	if !ok || s.problem.miss(idle) > 0 || s.problem.Bounds != nil && !s.problem.Rewarded {
		return false, ctx.Err()
	}
	// Near the pole of a reward, the field's own resolution exceeds any gain.
	if at.Result.J() > idle.J()+idle.Resolution()+idle.Size+at.Size/2 {
		return !s.differ(at.Result, idle), nil
	}
	return at.Result.J() <= idle.J()+at.Result.Resolution(), nil
}

// differ reports whether any quantity that has a reward or a bound differs by more than its round-off.
func (s *Local) differ(a, b term.Result) bool {
	if len(a.Blocks) != len(b.Blocks) { // one comes from an older checkpoint
		moved, _ := a.Compare(b, term.Rewards)
		return moved > a.Resolution()
	}
	for i, x := range a.Blocks {
		bounded := slices.ContainsFunc(s.problem.Bounds, func(b Bound) bool { return b.Index == i })
		if y := b.Blocks[i]; (bounded || term.Kinds[x.Part].Reward) && math.Abs(x.Quantity-y.Quantity) > 2*(x.Noise+y.Noise) {
			return true
		}
	}
	return false
}

// atDeadEnd reports whether the optimizer has stopped at one. Unless every unknown is an amplitude,
// a search may be unable to reach no field, so doing worse than that is no fault.
func (s *Local) atDeadEnd(ctx context.Context) (bool, error) {
	at := s.state.At
	if s.problem.miss(at.Result) > 0 && s.infeasible() || !s.Rough && (s.problem.miss(at.Result) > 0 || s.keptIsBetter()) {
		return true, nil
	}
	useless, err := s.useless(ctx, at)
	if !useless || s.f.vars.Metric.AllAmplitudes() {
		return useless, err
	}
	return !s.differ(at.Result, s.f.idle) && s.problem.Ceiling()-rewards(at.Result) > at.Result.Resolution(), err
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
	if s.problem.Bounds != nil && !s.problem.Rewarded {
		return true, nil
	}
	return s.useless(ctx, at)
}

// restart leaves a dead end for the most promising of some random fields, or stalls.
func (s *Local) restart(ctx context.Context) (Outcome, error) {
	from, p, amplitudes := s.state.At, s.problem, s.f.vars.Metric.AllAmplitudes()
	if idle, ok := s.withoutField(ctx, from.Result.Steps); ok && amplitudes && p.Bounds != nil && !p.Rewarded && p.miss(idle) == 0 {
		s.state.Iteration++
		s.state.At.Multipliers = multipliers{}
		s.notices = append(s.notices, "the bounds are met without any field")
		return Converged, s.begin(ctx, s.f.amplified(from.Y, 0))
	}
	s.keep()
	missed := p.miss(s.state.Kept.Result) > 0
	if !s.Rough && !missed && amplitudes && s.state.Restarts == 0 && s.untried(offPlateau) {
		none := s.f.amplified(from.Y, 0)
		if s.faintSlope(ctx, none) {
			return s.beginContinuation(ctx, continuation{Aim: offPlateau, Early: true}, none)
		}
	}
	if s.state.Restarts >= mostRestarts || s.Rough && s.infeasible() {
		if !amplitudes {
			return s.lastResort(ctx, "every local search ended where the field has no effect on the reward; "+
				"give the knobs a guess or narrower bounds, or try method = global")
		}
		return s.lastResort(ctx, "every local search ended at a field that does no better than none: the penalty seems to outweigh the reward; "+
			"raise the field's filter, lengthen T, give a stronger guess, or try solve.starts")
	}
	s.state.Restarts++
	y, _, err := s.draw(ctx, s.state.Restarts)
	switch {
	case err != nil:
		return 0, err
	case y == nil && amplitudes:
		return s.lastResort(ctx, "no field in the band changes the reward, whatever its strength: a symmetry or a selection rule seems to forbid "+
			"the target, or nothing couples it to the first state; check the operators, psi0 and the bands")
	case y == nil:
		return s.lastResort(ctx, "no values of the knobs change the reward: a symmetry or a selection rule seems to forbid the target, "+
			"or the field is too weak or lies outside 0 to T; check the operators, psi0, and the knobs' bounds and scales")
	}
	s.state.At.Multipliers = multipliers{}
	if err := s.begin(ctx, y); err != nil {
		return 0, err
	}
	s.state.Iteration++
	s.state.Change = 1
	switch {
	case s.state.Restarts > 1:
	case missed:
		s.notices = append(s.notices, "the search could not meet the bounds from its first field, and went on from a seeded random one")
	case amplitudes:
		s.notices = append(s.notices, "the search met a dead end that is no better than having no field, and went on from a seeded random field")
	default:
		s.notices = append(s.notices, "the search stood where the knobs achieve nothing, and went on from seeded random values")
	}
	return Accepted, nil
}

// newStart returns a random field from which to look for a higher maximum, or nil if this one will do.
// A maximum that the user's guess has led to will do, unless it is nothing beside a random field.
func (s *Local) newStart(ctx context.Context) ([]float64, error) {
	at, p := s.state.At, s.problem
	idle, ok := s.withoutField(ctx, at.Result.Steps)
	if !ok || s.state.NewStarts <= 0 || s.Rough || s.held() || s.relaxes() {
		return nil, ctx.Err()
	}
	gain, room := math.Abs(rewards(at.Result)-rewards(idle)), p.Ceiling()-rewards(idle)
	cheap, known := p.Cheap(at.Result.Steps), !math.IsInf(room, 1)
	poor := s.state.Unguessed && cheap && known && room > 0 && p.Ceiling()-at.Result.J() > shortfall*room
	// A small gain of amplitudes alone is a plateau, which has its own remedy.
	doubtful := !s.f.vars.Metric.AllAmplitudes() && (cheap && gain < littleWon*room || known && gain < nothingWon*room)
	if !poor && !doubtful {
		return nil, nil
	}
	y, r, err := s.draw(ctx, mostRestarts+s.state.NewStarts)
	s.state.NewStarts--
	if y != nil && (poor || rewards(r)-rewards(idle) > outshone*gain || s.state.Unguessed && s.meritOf(r) > at.J) {
		return y, err
	}
	s.state.NewStarts = 0
	return nil, err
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
	s.restoreKept()
	if s.problem.miss(s.state.At.Result) > 0 {
		cause = "no local search has met the bounds"
	} else if useless, _ := s.Useless(ctx); s.problem.Bounds != nil && !useless {
		cause = "every way up from this field leads out of the bounds, and then to a lower maximum"
	} else if !s.Rough && s.problem.Controls.HasBands() && s.untried(offPlateau) {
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

// keep makes the current field the Kept one, if it is the better.
func (s *Local) keep() {
	if at, kept := s.state.At, s.state.Kept; kept == nil || s.problem.rank(at).Beats(s.problem.rank(*kept)) {
		s.state.Kept = &at
	}
}

// keptIsBetter reports whether it is, by more than the tolerance of the bounds can explain.
func (s *Local) keptIsBetter() bool {
	if s.state.Kept == nil {
		return false
	}
	rank := s.problem.rank(s.state.At)
	for _, mu := range s.problem.forces(s.state.At) {
		rank.J += 4 * term.BoundTolerance * mu
	}
	return s.problem.rank(*s.state.Kept).Beats(rank)
}

// restoreKept returns to the Kept field, if that is better.
func (s *Local) restoreKept() {
	if s.keptIsBetter() {
		s.state.At, s.state.BFGS = *s.state.Kept, optimize.BFGS{}
	}
}

// noise returns this search's n-th random shape.
func (s *Local) noise(n int) []float64 {
	return s.f.vars.Vector(s.problem.Controls.Generator().Noise(-int64(s.state.Seed)*mostRestarts - int64(n)))
}

// strengths returns a shape at each of the scanStrengths.
func (s *Local) strengths(shape []float64) (fields [][]float64) {
	for _, strength := range scanStrengths {
		fields = append(fields, s.f.amplified(shape, strength))
	}
	return fields
}

// scan shows visit the results of some fields, beside that of no field. Where no field has no result, gains count from 0.
func (s *Local) scan(ctx context.Context, fields [][]float64, visit func(y []float64, r, idle term.Result)) error {
	for _, y := range fields {
		r, err := s.estimate(ctx, s.f.vars.Unknowns(y))
		if err == nil {
			s.state.Evaluations++
			idle, _ := s.withoutField(ctx, r.Steps)
			visit(y, r, idle)
		} else if s.f.vars.Metric.AllAmplitudes() || ctx.Err() != nil {
			break // this strength is past a limit or an operator's range, and so are the next
		}
	}
	return ctx.Err()
}

// estimate scores a field well enough to tell it from others.
func (s *Local) estimate(ctx context.Context, u control.Unknowns) (term.Result, error) {
	if s.Rough { // a wrong choice costs only one of many trials
		return s.f.Score(ctx, u, s.state.At.Result.Steps)
	}
	return s.f.Measure(ctx, u, max(scanAccuracy, s.problem.Settings.Accuracy))
}

// draw tries the n-th set of random fields, and returns the one that comes nearest to paying for
// its penalty, with its result. It returns nil if none changes a reward or a bounded quantity.
func (s *Local) draw(ctx context.Context, n int) (best []float64, result term.Result, err error) {
	var fields [][]float64
	if s.f.vars.Metric.AllAmplitudes() {
		fields = s.strengths(s.noise(n))
	}
	for i := 0; len(fields) < draws && !s.f.vars.Metric.AllAmplitudes(); i++ {
		fields = append(fields, s.f.amplified(s.noise(draws*n+i), scanStrengths[i%3]))
	}
	top := math.Inf(-1)
	err = s.scan(ctx, fields, func(y []float64, r, idle term.Result) {
		gain := s.meritOf(r)
		if idle.Steps > 0 {
			gain -= s.meritOf(idle)
		}
		if gain /= positiveOr(penalty(r), 1); gain > top && s.differ(r, idle) {
			best, result, top = y, r, gain
		}
	})
	return best, result, err
}

// bestRandomField returns the random field with the highest rewards, whatever it costs, or nil if none
// does better than no field. It tries both signs, since a target may lie to one side.
func (s *Local) bestRandomField(ctx context.Context) (best []float64, err error) {
	most := 0.0
	for n := 0; n < 2*mostRestarts && err == nil; n++ {
		shape := s.f.scaled(s.noise(1+n/2), float64(n%2*2-1))
		sure := false
		err = s.scan(ctx, s.strengths(shape), func(y []float64, r, idle term.Result) {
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
