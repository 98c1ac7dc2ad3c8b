// Package objective joins the controls, the dynamics and the terms into J and its exact
// discrete gradient, and chooses the time step.
package objective

import (
	"context"
	"errors"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/control"
	"hgc/numerics/internal/dynamics"
	"hgc/numerics/internal/model"
	"hgc/numerics/internal/pulse"
	"hgc/numerics/internal/term"
)

// A Functional is J of one problem, in continuous time. Goroutines may share it.
type Functional struct {
	*model.Problem
	blocks []term.Block // the terms, and then the fluences
	// probes returns what is watched in a member: first for the blocks, and then for the caller.
	probes       func(member *model.Problem) []dynamics.Probe
	dynamics     dynamics.Dynamics
	perturbation perturbation
	watchesLoss  bool
	recent       recentTrials

	beats   sync.Once // finds the next two
	omega   float64
	watched bool
}

// New returns the J of a problem.
func New(p *model.Problem) *Functional {
	return newFunctional(p, p.Blocks(), (*model.Problem).Probes, perturbation{})
}

// WatchingEach returns a functional without terms, for the sake of some signals in each member.
func WatchingEach(p *model.Problem, probes func(member *model.Problem) []dynamics.Probe) *Functional {
	return newFunctional(p, nil, probes, perturbation{})
}

// Also returns the functional with more probes, whose signals follow those of the terms in each shot.
func (f *Functional) Also(more func(member *model.Problem) []dynamics.Probe) *Functional {
	return newFunctional(f.Problem, f.blocks, func(member *model.Problem) []dynamics.Probe {
		return slices.Concat(f.probes(member), more(member))
	}, f.perturbation)
}

func newFunctional(p *model.Problem, blocks []term.Block, probes func(*model.Problem) []dynamics.Probe, change perturbation) *Functional {
	members := p.Members(probes)
	change.apply(members)
	f := &Functional{Problem: p, blocks: blocks, probes: probes, perturbation: change}
	if p.Gas != nil {
		f.dynamics = p.Sample().Dynamics(members, term.Emissions(blocks) != nil)
	} else {
		f.dynamics = dynamics.New(members, nil)
	}
	return f
}

// An Objective is J at one number of steps. It serves one goroutine.
type Objective struct {
	dynamics.Solver
	Steps int

	functional *Functional
	sampler    control.Sampler
	scorers    []term.Scorer
	fluences   []float64        // of the fields that were loaded last
	u          control.Unknowns // those that were loaded last
	fault      error            // why they give no fields
	parts      []part           // of the last Score
	withLoss   *Objective       // for removeDrift
	// A problem with parameters is open. functional is then the one that holds them at some values
	// of the knobs, and the last signals and result serve the differences.
	open    *Functional
	values  []float64
	signals []dynamics.Signal
	result  term.Result
}

// A part is one term in one shot, as the gradient needs it.
type part struct {
	block         int
	signals       []dynamics.Signal // whose Weights are the derivatives of the quantity
	weight, slope float64           // of the shot, and of the reward
}

// WithSteps returns the objective with that many steps, or says which limit it would pass.
func (f *Functional) WithSteps(steps int) (*Objective, error) {
	if err := f.affordable(steps, f.dynamics.Bytes(steps)); err != nil {
		return nil, err
	}
	o := &Objective{Solver: f.dynamics.Solver(steps), Steps: steps, functional: f}
	o.sampler, o.fluences = f.Controls.Sampler(steps, o.Offsets()), make([]float64, len(f.Controls.Fields))
	if f.Parameters != nil {
		o.open = f
	}
	var err error
	if o.scorers, err = f.scorers(steps); err != nil {
		return nil, err
	}
	return o, f.affordable(steps, o.Bytes())
}

// scorers returns one for each term.
func (f *Functional) scorers(steps int) (scorers []term.Scorer, err error) {
	nodes := term.Nodes{Steps: steps, T: f.T, DT: pulse.Gregory(steps, f.T)}
	for _, t := range f.blocks {
		if t.Term == nil {
			break
		}
		scorer, err := t.Scorer(nodes)
		if err != nil {
			return nil, err
		}
		scorers = append(scorers, scorer)
	}
	return scorers, nil
}

// Load gives the solver the fields of some unknowns, which must fit the controls.
func (o *Objective) Load(u control.Unknowns) {
	o.u, o.fault = u, o.sampler.Sample(control.Samples{Fields: o.Fields(), Fluences: o.fluences}, u)
}

// ErrNoReward marks the error of a reward that has no value. The quantities are known all the same.
var ErrNoReward = errors.New("a reward has no value")

type rewardError struct{ error }

func (e rewardError) Unwrap() []error { return []error{e.error, ErrNoReward} }

// Score propagates the fields of some unknowns. With record, one call to Gradient may follow.
func (o *Objective) Score(ctx context.Context, u control.Unknowns, record bool) (term.Result, error) {
	if err := o.follow(ctx, u); err != nil {
		return term.Result{Steps: o.Steps}, err
	}
	if o.Load(u); o.fault != nil {
		return term.Result{Steps: o.Steps}, o.fault
	}
	signals, err := o.Forward(ctx, record)
	if err != nil {
		return term.Result{Steps: o.Steps}, err
	}
	return o.ScoreSignals(ctx, signals, record)
}

// ScoreSignals is the rest of Score, after the propagation.
func (o *Objective) ScoreSignals(ctx context.Context, all []dynamics.Signal, record bool) (term.Result, error) {
	r := term.Result{Steps: o.Steps}
	if _, r.Norm = o.Final(); !r.Finite() {
		return r, nil
	}
	if err := o.removeDrift(ctx, all); err != nil {
		return r, err
	}
	r, err := o.scoreBlocks(r, all, record)
	o.signals, o.result = all, r
	return r, err
}

// scoreBlocks adds the penalty and every block to a result.
func (o *Objective) scoreBlocks(r term.Result, all []dynamics.Signal, record bool) (term.Result, error) {
	blocks := o.functional.blocks
	r.AddPenalty(o.functional.Controls.Penalty(o.u, 0, nil))
	r.Blocks, o.parts = make([]term.Share, len(blocks)), o.parts[:0]
	var undefined error
	for shot, weight := range o.Shots() {
		signals := all[shot*len(all)/len(o.Shots()):]
		for i, scorer := range o.scorers {
			own := signals[:len(blocks[i].Term.Probes())]
			q, noise, err := scorer(own, record)
			if err != nil {
				return r, err
			}
			slope, err := r.AddShot(i, blocks[i], weight, q, noise)
			if err != nil && undefined == nil {
				undefined = rewardError{err}
			}
			o.parts, signals = append(o.parts, part{i, own, weight, slope}), signals[len(own):]
		}
	}
	for c := range blocks[len(o.scorers):] {
		q := o.fluences[c]
		r.Blocks[len(o.scorers)+c] = term.Share{Part: term.Penalty, Quantity: q, Noise: 1e-15 * q}
	}
	return r, undefined
}

// Shots returns the weight of each set of signals that Forward gives.
func (o *Objective) Shots() []float64 { return o.functional.dynamics.Shots() }

// Weights are the factors of a sum of the blocks' rewards, of J_penal, and of each quantity.
// With the slopes of any function of the quantities, the sum has that function's gradient.
type Weights struct {
	Rewards, Penalty float64
	Quantities       []float64 // nil for zeros
}

func (w Weights) quantity(i int) float64 {
	if w.Quantities == nil {
		return 0
	}
	return w.Quantities[i]
}

// Gradient returns the derivative of J by the unknowns that were just scored.
func (o *Objective) Gradient(ctx context.Context) (control.Unknowns, error) {
	return o.GradientOf(ctx, Weights{Rewards: 1, Penalty: 1})
}

// GradientOf is Gradient for a weighted sum.
func (o *Objective) GradientOf(ctx context.Context, w Weights) (control.Unknowns, error) {
	for _, p := range o.parts {
		factor := p.weight * (w.Rewards*p.slope + w.quantity(p.block))
		for _, s := range p.signals {
			if factor != 1 {
				floats.Scale(factor, s.Weights)
			}
		}
	}
	slopes, err := o.Backward(ctx)
	if err != nil {
		return nil, err
	}
	gradient := o.functional.Controls.Zero()
	if o.open != nil {
		if err := o.addParameters(ctx, gradient[len(gradient)-1], w, slopes); err != nil {
			return nil, err
		}
	}
	byFluence := make([]float64, len(o.fluences))
	for c := range byFluence {
		byFluence[c] = w.quantity(len(o.scorers) + c)
	}
	o.functional.Controls.Penalty(o.u, w.Penalty, gradient)
	o.sampler.PullBack(gradient, control.Samples{Fields: slopes, Fluences: byFluence})
	return gradient, nil
}
