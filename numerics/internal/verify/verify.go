// Package verify scores a field again on better versions of its problem, and says what holds.
//
// A verdict needs 1%, and a run's time step is mostly chosen for far less. So a check first
// compares the problem and its better version at a coarse step, whose error is nearly the
// same in both and cancels. Only a difference there is looked at more closely.
package verify

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"hgc/lang/ir"
	"hgc/numerics/internal/control"
	"hgc/numerics/internal/cores"
	"hgc/numerics/internal/model"
	"hgc/numerics/internal/objective"
	"hgc/numerics/internal/term"
)

const (
	// passMark is the move of a quantity under which it holds.
	passMark = 0.01
	// clearPass is the move under which a check need not look more closely.
	clearPass = passMark / 2
	// A penalty is only a means. It fails a check if it moves by penaltyMark, which is twofold,
	// or by penaltyEffect of the rewards. A smaller move that passes passMark is a warning.
	penaltyMark, penaltyEffect = 0.5, passMark / 2
	// furthest is how many ever better versions one check may try.
	furthest = 3
)

// A verifier checks one field.
type verifier struct {
	problem  *model.Problem
	u        control.Unknowns
	base     term.Result
	roundOff []term.RoundOff
	// coarse is the result with the fewest steps that the checks may use. It is the base itself if there are none.
	coarse term.Result
	// coarseReach holds how far the wave goes into the Outer part of each refinement at that step, or is nil.
	coarseReach []float64
}

// Verify scores a field again with a shorter step and in each refinement of its problem,
// on up to so many cores. The only error is the context's.
func Verify(ctx context.Context, j *objective.Functional, u control.Unknowns, score objective.Score, threads int) (*Verification, error) {
	if at, err := j.At(ctx, u); err == nil { // else the first trial tells of the error
		j = at
	}
	v, refinements := verifier{problem: j.Problem, u: u}, j.Refinements()
	whole := cores.With(ctx, max(threads, cores.Of(ctx)))
	var err error
	if v.base, err = j.Ladder(u, 0).At(whole, score.Steps); err == nil && !v.base.Finite() {
		err = j.Overflow(score.Steps)
	}
	if err == nil {
		v.roundOff, err = j.RoundOffIfNear(whole, u, v.base)
	}
	if err != nil {
		return &Verification{Verdict: Partial, Passed: true, Checks: Checks{Time: Check{With: halfStep, Skipped: err.Error()}}}, ctx.Err()
	}
	v.coarse = v.base
	reached := sync.OnceValue(func() []float64 {
		_, reach := v.watch(ctx, j, v.base.Steps, outerParts(refinements))
		return reach
	})

	outcomes := make([]outcome, len(refinements)+1)
	var group errgroup.Group
	group.SetLimit(max(1, threads))
	if o, passed := v.checkTimeQuickly(whole, j, refinements); passed {
		outcomes[0] = o
	} else {
		group.Go(func() error { outcomes[0] = v.checkTime(ctx, j); return ctx.Err() })
	}
	for i, r := range refinements {
		group.Go(func() error {
			outcomes[i+1] = v.check(ctx, r, func() float64 {
				// A coarse step throws some of the wave outwards, so it can only show that little gets there.
				if v.coarseReach != nil && v.coarseReach[i] < contained && !r.Fallback {
					return v.coarseReach[i]
				}
				return reached()[i]
			})
			return ctx.Err()
		})
	}
	if err := errors.Join(group.Wait(), ctx.Err()); err != nil {
		return nil, ctx.Err()
	}
	return v.conclude(j, outcomes), nil
}

// check compares the result with that of a refinement. If they agree although the wave
// meets the limit in both, they may be wrong alike, and it goes on to the next refinement.
func (v verifier) check(ctx context.Context, r model.Refinement, reach func() float64) outcome {
	if r.Variation == nil {
		return skipped(r, errors.New(r.Skipped))
	}
	first, baseline := r, func(steps int) (term.Result, error) {
		if steps == v.coarse.Steps {
			return v.coarse, nil
		}
		return v.base, nil
	}
	if r.Baseline != nil {
		j, err := v.vary(ctx, *r.Baseline)
		if err != nil {
			return skipped(r, err)
		}
		baseline = func(steps int) (term.Result, error) { return quantities(j.Ladder(v.u, 0).At(ctx, steps)) }
	}
	for round := 1; ; round++ {
		if r.Variation == nil {
			return skipped(r, errors.New(r.Skipped))
		}
		better, err := v.vary(ctx, *r.Variation)
		if err != nil && r.Fallback && round == 1 && ctx.Err() == nil {
			return v.checkOuter(r, reach, err)
		} else if err != nil {
			return skipped(r, err)
		}
		r.Remedy, r.Settings, r.Needless = first.Remedy, first.Settings, false
		o := v.compare(ctx, r, baseline, better)
		if o.Failed() && round == 1 && v.problem.Settings.Refine {
			v.fit(ctx, better, o.Check)
		}
		if o.Comparison == nil || !o.Passed {
			return o
		}
		if r.Blind != "" {
			return skipped(r, errors.New(r.Blind))
		}
		// Two bases agree on 0 if both are too small to hold a process of high order.
		silent := !r.Asymmetric && r.Outer != nil && round < furthest && slices.Max(o.floors) > 0
		if round == 1 && !silent && (r.Outer == nil || reach() < contained) {
			return o
		}
		next := better.Refinements()
		r = next[slices.IndexFunc(next, func(n model.Refinement) bool { return n.Name == r.Name })]
		if _, reach := v.watch(ctx, better, v.base.Steps, outerParts([]model.Refinement{r})); reach[0] < contained && (!silent || reach[0] < empty) {
			return o
		} else if round == furthest {
			first.Needless = false
			return skipped(first, fmt.Errorf("even with %s, %.2g%% of the wave comes near the limit", o.With, 100*reach[0]))
		}
		r.Needless = false
	}
}

// compare judges a better problem at the coarse step. If that shows a difference, it chooses a
// step for the better problem, so that the step's error is not blamed on the grid.
func (v verifier) compare(ctx context.Context, r model.Refinement, baseline func(steps int) (term.Result, error), better *objective.Functional) outcome {
	ladder := v.settling(better)
	judged := func(steps int, score func(context.Context, int) (term.Result, error)) outcome {
		base, err := baseline(steps)
		if err != nil {
			return skipped(r, err)
		}
		other, err := quantities(score(ctx, v.coarse.Steps))
		if err != nil {
			return skipped(r, err)
		}
		return v.judge(ctx, r, base, better, other)
	}
	if o := judged(v.coarse.Steps, ladder.At); o.largestMove() < clearPass || o.Comparison != nil && o.Passed && v.coarse.Steps == v.base.Steps {
		return o
	}
	return judged(v.base.Steps, ladder.Raise)
}

// settling returns a ladder that finds a step whose error cannot sway a check.
func (v verifier) settling(j *objective.Functional) *objective.Ladder {
	ladder := j.Ladder(v.u, objective.Settled/3)
	ladder.Quick = true
	return ladder
}

// quantities passes on a result whose quantities hold, even if a reward has no value there.
func quantities(r term.Result, err error) (term.Result, error) {
	if errors.Is(err, objective.ErrNoReward) {
		err = nil
	}
	return r, err
}

// vary builds a variation of the problem.
func (v verifier) vary(ctx context.Context, variation model.Variation) (*objective.Functional, error) {
	m, notes := v.problem.Vary(ctx, variation)
	if i := slices.IndexFunc(notes, func(d ir.Diagnostic) bool { return !d.Warning }); i >= 0 {
		return nil, fmt.Errorf("the problem cannot be set up that way: %s: %s", notes[i].Pos, notes[i].Message)
	}
	return objective.New(m), nil
}
