// Package verify scores a field again on better versions of its problem, and says what holds.
package verify

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"hgc/lang/ir"
	"hgc/numerics/internal/control"
	"hgc/numerics/internal/dynamics"
	"hgc/numerics/internal/model"
	"hgc/numerics/internal/objective"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/space"
	"hgc/numerics/internal/term"
)

const (
	// passMark is the change of a term under which it holds.
	passMark = 0.01
	// A term that changes by more than doubtful may owe that to the time step, which is
	// then chosen anew so that it changes no term by more than that.
	doubtful = passMark / 4
	// A penalty is only a means. It fails a check if it moves by penaltyMark, which is twofold,
	// or by penaltyEffect of the rewards. A smaller move that passes passMark is a warning.
	penaltyMark, penaltyEffect = 0.5, passMark / 2
	// contained is the probability near a limit of the space under which that limit has not been met.
	contained = 5e-3
	// trace is the probability in a strip under which a box need not grow past it.
	trace = 1e-6
	// furthest is how many ever better versions one check may try.
	furthest = 3

	halfStep = "half the time step"
)

// A verifier checks one field.
type verifier struct {
	problem *model.Problem
	u       control.Unknowns
	base    term.Result
}

// Verify scores a field again with half the step and in each refinement of its problem,
// on up to so many cores. The only error is the context's.
func Verify(ctx context.Context, j *objective.Functional, u control.Unknowns, score objective.Score, threads int) (*Verification, error) {
	base, failure := j.Ladder(u, 0).At(ctx, score.Steps)
	v, refinements := verifier{j.Problem, u, base}, j.Refinements()
	outcomes := make([]outcome, len(refinements)+1)
	var group errgroup.Group
	group.SetLimit(max(1, threads))
	for i := range outcomes {
		group.Go(func() error {
			switch {
			case failure != nil && i > 0:
			case failure != nil:
				outcomes[i].Check = Check{Name: "time", With: halfStep, Skipped: failure.Error()}
			case i == len(refinements):
				outcomes[i] = v.checkTime(ctx, j)
			default:
				outcomes[i] = v.check(ctx, refinements[i])
			}
			return ctx.Err()
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	out := v.conclude(slices.DeleteFunc(outcomes, func(o outcome) bool { return o.Name == "" }))
	out.Quantities = j.Quantities(base)
	return out, nil
}

// checkTime takes a prime number of steps, which shares no node and no alias with the run's.
func (v verifier) checkTime(ctx context.Context, j *objective.Functional) outcome {
	steps := 2 * v.base.Steps
	for steps < 2*objective.MaxSteps-1000 && !big.NewInt(int64(steps)).ProbablyPrime(0) {
		steps++
	}
	ladder, refinement := j.Ladder(v.u, doubtful/2), timeRefinement(v.problem)
	r, err := ladder.At(ctx, steps)
	o := v.judge(refinement, v.base, r, err)
	if o.Failed() && v.problem.Settings.Steps == 0 {
		// A shorter step can be the worse one, at a resonance or under another propagator. One that has settled decides.
		ladder.EachTerm = doubtful
		if r, err = ladder.Raise(ctx, steps); err == nil {
			refinement.With = fmt.Sprintf("%d time steps", r.Steps)
			return v.judge(refinement, v.base, r, nil)
		}
	}
	return o
}

// check compares the result with that of a refinement. If they agree although the wave
// meets the limit in both, they may be wrong alike, and it goes on to the next refinement.
func (v verifier) check(ctx context.Context, r model.Refinement) outcome {
	first, m, base := r, v.problem, v.base
	if r.Baseline != nil {
		var err error
		if _, base, err = v.score(ctx, *r.Baseline, nil); err != nil {
			return skipped(r, err)
		}
	}
	for round := 1; ; round++ {
		if r.Variation == nil {
			return skipped(r, errors.New(r.Skipped))
		}
		better, result, err := v.score(ctx, *r.Variation, &base)
		if better == nil && r.Fallback && round == 1 && ctx.Err() == nil {
			return v.checkOuter(ctx, r, err)
		}
		r.Remedy, r.Settings, r.Needless = first.Remedy, first.Settings, false
		o := v.judge(r, base, result, err)
		if o.Failed() && round == 1 && m.Settings.Refine {
			v.fit(ctx, better, o.Check)
		}
		if o.Comparison == nil || !o.Passed {
			return o
		}
		if r.Blind != "" {
			return skipped(r, errors.New(r.Blind))
		}
		if round == 1 && v.reach(ctx, m, r.Outer) < contained {
			return o
		}
		next := better.Refinements()
		r = next[slices.IndexFunc(next, func(n model.Refinement) bool { return n.Name == r.Name })]
		if reach := v.reach(ctx, better, r.Outer); reach < contained {
			return o
		} else if round == furthest {
			first.Needless = false
			return skipped(first, fmt.Errorf("even with %s, %.2g%% of the wave comes near the limit", o.With, 100*reach))
		}
		r.Needless = false
	}
}

// score builds a variation of the problem, and scores the field in it. It keeps the run's time
// step, whose error then cancels, unless the result differs from a given one.
func (v verifier) score(ctx context.Context, variation model.Variation, like *term.Result) (*model.Problem, term.Result, error) {
	m, notes := v.problem.Vary(ctx, variation)
	if i := slices.IndexFunc(notes, func(d ir.Diagnostic) bool { return !d.Warning }); i >= 0 {
		return nil, term.Result{}, fmt.Errorf("the problem cannot be set up that way: %s: %s", notes[i].Pos, notes[i].Message)
	}
	ladder := objective.New(m).Ladder(v.u, max(doubtful/2, m.Settings.Accuracy))
	ladder.EachTerm = doubtful
	r, err := ladder.At(ctx, v.base.Steps)
	if err == nil && like != nil && (!r.Finite() || like.LargestMove(r) >= doubtful) {
		r, err = ladder.Raise(ctx, v.base.Steps)
	}
	return m, r, err
}

// reach returns the largest mean that a projector has under the field, or 1 if that cannot be found.
func (v verifier) reach(ctx context.Context, m *model.Problem, outer operator.Operator) float64 {
	if outer == nil {
		return 0
	}
	return v.reaches(ctx, m, outer)[0]
}

func (v verifier) reaches(ctx context.Context, m *model.Problem, projectors ...operator.Operator) []float64 {
	const fewestLooks = 61
	var probes []dynamics.Probe
	for _, p := range projectors {
		if p.Dim() < m.Dim {
			p = operator.OnSurfaces(p, m.Dim/p.Dim())
		}
		probes = append(probes, dynamics.Probe{Operator: p})
	}
	reach := slices.Repeat([]float64{1}, len(probes))
	o, err := objective.Watching(m, probes...).WithSteps(max(v.base.Steps, fewestLooks))
	if err != nil {
		return reach
	}
	o.Load(v.u)
	signals, err := o.Forward(ctx, false)
	for i := 0; err == nil && i < len(reach); i++ {
		var top float64
		for k := i; k < len(signals); k += len(probes) { // in any shot
			top = max(top, slices.Max(signals[k].Values))
		}
		if top < 1 { // and so not NaN
			reach[i] = top
		}
	}
	return reach
}

// fit gives a failed check the box that the wave takes up in the better problem.
func (v verifier) fit(ctx context.Context, better *model.Problem, check Check) {
	fitting, ok := v.problem.Space.(space.Fitting)
	if !ok {
		return
	}
	fit := fitting.Fit(check.Name)
	if fit == nil {
		return
	}
	var reached []bool
	for _, reach := range v.reaches(ctx, better, fit.Marks...) {
		reached = append(reached, reach > trace)
	}
	if settings := fit.Settings(reached); settings != nil {
		check.mends = &settings
	}
}

// checkOuter judges a truncation that cannot be undone by how far its top level fills.
func (v verifier) checkOuter(ctx context.Context, r model.Refinement, why error) outcome {
	if r.Needless || r.Outer == nil {
		return skipped(r, why)
	}
	filled := v.reach(ctx, v.problem, r.Outer)
	finding := fmt.Sprintf("the top level fills to %.2g%%", 100*filled)
	if r.Empty <= filled && filled < passMark {
		return skipped(r, fmt.Errorf("%s, and %w", finding, why))
	}
	r.With, r.Settings = "a look at the top level", nil
	o := v.judge(r, v.base, v.base, nil)
	if o.Change, o.Passed, o.Advice = filled, filled < passMark, finding; !o.Passed {
		o.Advice = fmt.Sprintf("%s, so %s; %s", finding, r.Remedy, r.Hint)
		moved := slices.DeleteFunc(v.problem.TermNames(), func(name string) bool { return name == term.Kinds[term.Penalty].Name })
		o.Moved = strings.Join(append(moved, "J"), " ")
	}
	return o
}
