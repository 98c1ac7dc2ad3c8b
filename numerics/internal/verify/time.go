package verify

import (
	"context"
	"fmt"
	"math/big"

	"hgc/numerics/internal/model"
	"hgc/numerics/internal/objective"
	"hgc/numerics/internal/space"
)

const (
	halfStep = "half the time step"
	// The coarse step is the longest that moves no quantity by coarseAim. With a prime number
	// of steps it may move one by coarseLimit.
	coarseAim, coarseLimit = 0.005, 0.04
)

func timeRefinement(m *model.Problem, steps int) model.Refinement {
	r := space.Refinement{Name: "time", With: halfStep}
	if accuracy := m.Settings.Accuracy / 100; m.Settings.Steps == 0 && accuracy >= 1e-9 {
		r.Remedy = fmt.Sprintf("the step is too long for it: set solve.accuracy = %.0e", accuracy)
		r.Settings = map[string]float64{"solve.accuracy": accuracy}
		return model.Refinement{Refinement: r}
	}
	r.Remedy = fmt.Sprintf("%d steps are too few: raise solve.steps", steps)
	if m.Settings.Steps > 0 {
		r.Remedy += ", or leave it out to have the step chosen"
	}
	r.Settings = map[string]float64{"solve.steps": float64(2 * steps)}
	return model.Refinement{Refinement: r}
}

// prime returns the first prime from n on. So many steps share no node and no alias with other steps.
func prime(n int) int {
	for n < 2*objective.MaxSteps-1000 && !big.NewInt(int64(n)).ProbablyPrime(0) {
		n++
	}
	return n
}

// checkTimeQuickly passes a chosen step if the shorter one that it was chosen against clearly
// agrees, and a coarse one is no further off than expected. It then sets the verifier's coarse result.
func (v *verifier) checkTimeQuickly(ctx context.Context, j *objective.Functional, refinements []model.Refinement) (_ outcome, passed bool) {
	ladder, steps := j.Ladder(v.u, 0), v.base.Steps
	fewest, err := ladder.Fewest()
	if err != nil || v.problem.Settings.Steps > 0 || 5*max(fewest, fewestLooks) > 4*steps {
		return outcome{}, false
	}
	finer, err := quantities(ladder.At(ctx, objective.Finer(steps)))
	if err != nil {
		return outcome{}, false
	}
	r := timeRefinement(v.problem, steps)
	r.With = fmt.Sprintf("%d time steps", finer.Steps)
	o := v.judge(ctx, r, v.base, j, finer)
	if !(o.largestMove() < objective.Settled) {
		return outcome{}, false
	}
	// These are the steps that the choice of the run's step began with, so they are mostly known.
	agrees := func(n int) bool {
		rough, err := quantities(ladder.At(ctx, n))
		return err == nil && v.judge(ctx, r, v.base, j, rough).largestMove() < coarseAim
	}
	for n := fewest; 5*n <= 4*steps; n = objective.Finer(n) {
		// One step alone may agree by chance.
		if next := objective.Finer(n); n < fewestLooks || !agrees(n) || 5*next <= 4*steps && !agrees(next) {
			continue
		}
		coarse, reach := v.watch(ctx, j, prime(n), outerParts(refinements))
		if coarse.Steps > 0 && v.judge(ctx, r, v.base, j, coarse).largestMove() < coarseLimit {
			v.coarse, v.coarseReach = coarse, reach
			return o, true
		}
	}
	return outcome{}, false
}

// checkTime scores the field with half the step.
func (v verifier) checkTime(ctx context.Context, j *objective.Functional) outcome {
	ladder, r, steps := v.settling(j), timeRefinement(v.problem, v.base.Steps), prime(2*v.base.Steps)
	other, err := quantities(ladder.At(ctx, steps))
	if err != nil {
		return skipped(r, err)
	}
	o := v.judge(ctx, r, v.base, j, other)
	if o.Failed() && v.problem.Settings.Steps == 0 {
		// A shorter step can be the worse one, at a resonance or under another propagator. One that has settled decides.
		if other, err = quantities(ladder.Raise(ctx, steps)); err == nil {
			r.With = fmt.Sprintf("%d time steps", other.Steps)
			return v.judge(ctx, r, v.base, j, other)
		}
	}
	return o
}
