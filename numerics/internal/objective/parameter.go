package objective

// The adjoint gives the derivative of J by the fields. So it serves a knob in a field's formula,
// and one that multiplies a field's operator. Any other parameter takes differences at the same
// time step: of the scores alone if it leaves the signals as they are, and else of propagations.
// In a gas the light alone is propagated again, and the adjoint says what the atoms make of its change.

import (
	"context"
	"errors"
	"slices"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/control"
	"hgc/numerics/internal/cores"
	"hgc/numerics/internal/dynamics"
	"hgc/numerics/internal/model"
	"hgc/numerics/internal/term"
)

// differenceStep is that of the differences, as a share of a knob's scale. It balances their
// error of second order against round-off, at about 1e-10 each.
const differenceStep = 1e-5

// At returns the functional with its parameters held as in some unknowns.
func (f *Functional) At(ctx context.Context, u control.Unknowns) (*Functional, error) {
	p, err := f.AtKnobs(ctx, u)
	if err != nil {
		return nil, err
	} else if p == f.Problem {
		return f, nil
	}
	return New(p), nil
}

// follow makes the objective that of the parameters in some unknowns.
func (o *Objective) follow(ctx context.Context, u control.Unknowns) error {
	open := o.open
	if open == nil {
		return nil
	}
	values := open.Controls.Knobs().Row(u)
	if o.values != nil && !slices.ContainsFunc(open.Parameters, func(k model.Parameter) bool { return !slices.Equal(k.Of(values), k.Of(o.values)) }) {
		o.values = values
		return nil
	}
	at, err := open.At(ctx, u)
	if err != nil {
		return err
	}
	next, err := at.WithSteps(o.Steps)
	if err != nil {
		return err
	}
	*o = *next
	o.open, o.values = open, values
	return nil
}

// change returns that of the weighted sum from one result to another.
func (w Weights) change(from, to term.Result) float64 {
	sum := w.Penalty * (to.Terms[term.Penalty] - from.Terms[term.Penalty])
	for i, b := range to.Blocks {
		sum += w.Rewards*(b.Value-from.Blocks[i].Value) + w.quantity(i)*(b.Quantity-from.Blocks[i].Quantity)
	}
	return sum
}

// addParameters adds the derivatives by the parameters to the knobs' row of a gradient. They are
// taken with the fields held. slopes are the derivatives by the fields through the dynamics.
func (o *Objective) addParameters(ctx context.Context, gradient []float64, w Weights, slopes dynamics.Fields) error {
	var group errgroup.Group
	group.SetLimit(cores.Of(ctx))
	single := cores.With(ctx, 1)
	for _, k := range o.open.Parameters {
		for i := range k.Count {
			if k.Low[i] == k.High[i] {
				continue
			}
			group.Go(func() error {
				slope, err := o.differentiate(k, i, func(values []float64) (float64, error) { return o.change(single, k, values, w, slopes) })
				gradient[k.First+i] += slope
				return err
			})
		}
	}
	return errors.Join(group.Wait(), ctx.Err())
}

// differentiate returns the derivative of a change by the i-th value of a parameter, to second order.
// It looks to one side where the other lies beyond a bound or has no value, as below a rate of 0.
func (o *Objective) differentiate(k model.Parameter, i int, change func(values []float64) (float64, error)) (float64, error) {
	at := func(step float64) (float64, error) {
		values := slices.Clone(o.values)
		if k.Of(values)[i] += step; k.Of(values)[i] < k.Low[i] || k.Of(values)[i] > k.High[i] {
			return 0, errOutside
		}
		return change(values)
	}
	h := differenceStep * min(k.Scale, k.High[i]-k.Low[i])
	near, err := at(h)
	other, otherErr := at(-h)
	switch {
	case err == nil && otherErr == nil:
		return (near - other) / (2 * h), nil
	case otherErr == nil:
		near, h = other, -h
	case errors.Is(err, errOutside):
		return 0, otherErr
	case err != nil:
		return 0, err
	}
	far, err := at(2 * h)
	return (4*near - far) / (2 * h), err
}

var errOutside = errors.New("a knob lies outside its bounds")

// change returns how much the weighted sum changes as one parameter goes to other values.
func (o *Objective) change(ctx context.Context, k model.Parameter, values []float64, w Weights, slopes dynamics.Fields) (float64, error) {
	p, err := o.open.WithKnobs(ctx, values)
	if err != nil {
		return 0, err
	}
	signals, change, held := o.signals, 0.0, k.Changes&model.Signals == 0
	if held && p.Gas != nil {
		if signals, change, err = p.Sample().Compare(ctx, o.Solver, signals); err != nil {
			return 0, err
		}
	} else if held {
		change, held = o.strongerDipoles(p, slopes)
	}
	var r term.Result
	if held {
		r, err = o.rescore(p, signals)
	} else if other, failure := New(p).WithSteps(o.Steps); failure != nil {
		return 0, failure
	} else {
		r, err = other.Score(ctx, o.u, false)
	}
	if err != nil && !(errors.Is(err, ErrNoReward) && w.Rewards == 0) {
		return 0, err
	}
	if !r.Finite() {
		return 0, o.functional.Overflow(o.Steps)
	}
	return change + w.change(o.result, r), nil
}

// strongerDipoles returns the change of the sum if a problem's dipoles are multiples of the present
// ones, and reports whether they are. A stronger dipole acts as a stronger field.
func (o *Objective) strongerDipoles(p *model.Problem, slopes dynamics.Fields) (change float64, ok bool) {
	factors, ok := p.DipolesOver(o.functional.Problem)
	for c, factor := range factors {
		work := slopes.End[c] * o.Fields().End[c]
		for s, samples := range o.Fields().Stages[c] {
			work += floats.Dot(slopes.Stages[c][s][:o.Steps], samples[:o.Steps])
		}
		change += (factor - 1) * work
	}
	return change, ok
}

// rescore scores signals of the last fields by the blocks of another problem.
func (o *Objective) rescore(p *model.Problem, signals []dynamics.Signal) (r term.Result, err error) {
	f := &Functional{Problem: p, blocks: p.Blocks(), dynamics: o.functional.dynamics}
	other := Objective{Solver: o.Solver, Steps: o.Steps, functional: f, fluences: o.fluences, u: o.u}
	if other.scorers, err = f.scorers(o.Steps); err != nil {
		return r, err
	}
	return other.scoreBlocks(term.Result{Steps: o.Steps, Norm: o.result.Norm}, signals, false)
}
