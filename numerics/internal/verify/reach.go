package verify

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"hgc/numerics/internal/dynamics"
	"hgc/numerics/internal/model"
	"hgc/numerics/internal/objective"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/space"
	"hgc/numerics/internal/term"
)

const (
	// contained is the probability near a limit of the space under which that limit has not been met.
	contained = 5e-3
	// empty is that under which even a process at the round-off floor has not met it.
	empty = 1e-26
	// trace is the probability in a strip under which a box need not grow past it.
	trace = 1e-6
	// The wave is looked at no fewer times than the first number, and about as often as the second.
	fewestLooks, looks = 61, 256
)

func outerParts(refinements []model.Refinement) (projectors []operator.Operator) {
	for _, r := range refinements {
		projectors = append(projectors, r.Outer)
	}
	return projectors
}

// watch scores the field, and returns the largest mean that each projector has on the way in
// any shot. That is 0 for a nil projector. After an error the result is zero, and the means are 1.
func (v verifier) watch(ctx context.Context, j *objective.Functional, steps int, projectors []operator.Operator) (term.Result, []float64) {
	failed := slices.Repeat([]float64{1}, len(projectors))
	o, err := j.WithSteps(max(steps, fewestLooks))
	if err != nil {
		return term.Result{}, failed
	}
	meters := make([]dynamics.Meter, len(projectors))
	for i, p := range projectors {
		if p != nil && p.Dim() < j.Dim {
			p = operator.OnSurfaces(p, j.Dim/p.Dim())
		}
		if p != nil {
			meters[i] = dynamics.NewMeter(p)
		}
	}
	// The paths of a shot come one after another or side by side, so each shot keeps its own sums.
	type look struct{ shot, node, projector int }
	cases, stride := j.Cases(), max(1, o.Steps/looks)
	if len(cases) > looks {
		stride = max(1, o.Steps/fewestLooks)
	}
	sums, weights := map[look]float64{}, map[int]float64{}
	for _, c := range cases {
		weights[c.Shot] += c.Weight
	}
	o.Load(v.u)
	var signals []dynamics.Signal
	if slices.ContainsFunc(meters, func(m dynamics.Meter) bool { return m != nil }) {
		signals, err = o.Walk(ctx, stride, func(node int, s dynamics.State) {
			for i, read := range meters {
				if shot := cases[s.Member].Shot; read != nil && s.Weight > 0 {
					sums[look{shot, node, i}] += s.Weight / weights[shot] * read(s)
				}
			}
		})
	} else {
		signals, err = o.Forward(ctx, false)
	}
	if err != nil {
		return term.Result{}, failed
	}
	r, err := quantities(o.ScoreSignals(ctx, signals, false))
	if err != nil || !r.Finite() {
		return term.Result{}, failed
	}
	reach := make([]float64, len(projectors))
	for at, sum := range sums {
		reach[at.projector] = max(reach[at.projector], sum)
	}
	return r, reach
}

// fit gives a failed check the box that the wave takes up in the better problem.
func (v verifier) fit(ctx context.Context, better *objective.Functional, check Check) {
	fitting, ok := v.problem.Space.(space.Fitting)
	if !ok {
		return
	}
	fit := fitting.Fit(check.Name)
	if fit == nil {
		return
	}
	var reached []bool
	_, means := v.watch(ctx, better, v.base.Steps, fit.Marks)
	for _, mean := range means {
		reached = append(reached, mean > trace)
	}
	if settings := fit.Settings(reached); settings != nil {
		check.mends = &settings
	}
}

// checkOuter judges a truncation that cannot be undone by how far its top level fills. That
// must be little in itself, and beside each probability that is asked about.
func (v verifier) checkOuter(r model.Refinement, reach func() float64, why error) outcome {
	if r.Needless || r.Outer == nil {
		return skipped(r, why)
	}
	filled, empty := reach(), r.Empty
	for i, b := range v.problem.Terms {
		if b.Probability != nil && b.Probability() {
			empty = min(empty, max(passMark*b.Scale(v.base.Blocks[i].Quantity), v.roundOff[i].Floor()))
		}
	}
	finding := fmt.Sprintf("the top level fills to %.2g%%", 100*filled)
	if empty <= filled && filled < passMark {
		return skipped(r, fmt.Errorf("%s, and %w", finding, why))
	}
	score := objective.ScoreOf(v.base, 0)
	c := &Comparison{Passed: filled < passMark, Change: filled, J: score.J, Terms: score.Terms, Others: score.Others, Advice: finding}
	if !c.Passed {
		c.Advice, c.goalChange = fmt.Sprintf("%s, so %s; %s", finding, r.Remedy, r.Hint), filled
		moved := slices.DeleteFunc(v.problem.TermNames(), func(name string) bool { return name == term.Kinds[term.Penalty].Name })
		c.Moved = strings.Join(append(moved, "J"), " ")
	}
	return outcome{Check: Check{Name: r.Name, With: "a look at the top level", Comparison: c}}
}
