// Package objective computes J and its exact discrete gradient, and chooses the time step.
package objective

import (
	"context"
	"math"

	"gonum.org/v1/gonum/cmplxs"

	"hgc/numerics/internal/model"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/propagate"
	"hgc/numerics/internal/propagate/magnus"
	"hgc/numerics/internal/propagate/split"
	"hgc/numerics/internal/pulse"
	"hgc/numerics/internal/series"
)

// tapeBudget is the memory that one search may spend on keeping every state.
const tapeBudget = 256 << 20

// A Plan is what all the objectives of one problem share. Goroutines may share it too.
type Plan struct {
	Problem *model.Problem
	system  propagate.System
	scheme  *split.Scheme // nil if no splitting fits
	work    float64       // of the general propagator, if it is needed
	terms   []termMaker
	budget  int
}

// NewPlan prepares a problem.
func NewPlan(p *model.Problem) *Plan {
	var probes []operator.Operator
	terms := termsOf(p, func(o operator.Operator) int {
		probes = append(probes, o)
		return len(probes) - 1
	})
	plan := Watching(p, probes...)
	plan.terms = terms
	return plan
}

// Watching returns a plan that has no terms, and whose signals are those of the probes.
func Watching(p *model.Problem, probes ...operator.Operator) *Plan {
	system := propagate.System{H0: p.H0, Absorber: p.Absorber, Probes: probes, T: p.T}
	for _, f := range p.Fields {
		system.Dipoles = append(system.Dipoles, f.Operator)
	}
	plan := &Plan{Problem: p, system: system, scheme: split.Prepare(system), budget: tapeBudget}
	if plan.scheme == nil {
		plan.work = magnus.Work(system)
	}
	return plan
}

// An Objective is J at one number of steps. It serves one goroutine.
type Objective struct {
	Steps  int
	Driver *propagate.Driver

	plan   *Plan
	terms  []term
	fields []*series.Plan
	a      [][]float64 // scratch, a field each
	dt     []float64   // the weights of a time integral
	e      [][]float64 // the field that was scored last
}

// New returns the objective with that many steps, or says which limit it would pass.
func (p *Plan) New(steps int) (*Objective, error) {
	if err := p.affordable(steps, 0); err != nil {
		return nil, err
	}
	o := &Objective{Steps: steps, plan: p, dt: pulse.Gregory(steps, p.Problem.T)}
	o.Driver = propagate.NewDriver(p.system, p.Problem.Psi0, steps, p.budget, func() propagate.Stepper {
		if p.scheme != nil {
			return p.scheme.Stepper(steps, p.budget)
		}
		return magnus.New(p.system, steps)
	})
	for _, f := range p.Problem.Fields {
		o.fields = append(o.fields, series.New(steps, len(f.Filter), o.Driver.Stepper().Offsets()))
		o.a = append(o.a, make([]float64, len(f.Filter)))
	}
	for _, makeTerm := range p.terms {
		t, err := makeTerm(o)
		if err != nil {
			return nil, err
		}
		o.terms = append(o.terms, t)
	}
	return o, p.affordable(steps, o.Driver.StateBytes())
}

// A Kind is one of the named parts of J.
type Kind int

// The parts of J.
const (
	Max Kind = iota
	Penal
	Forb
	Bound
	Final
	Track
	kinds
)

// Rewards are the parts of J that say what a field achieves.
var Rewards = []Kind{Max, Final, Track}

// A Result is the score of one field. It is saved in checkpoints, so a new Kind goes last.
type Result struct {
	Terms [kinds]float64 `json:"terms"`
	// Noise is, for each part, the size below which it cannot be told from zero.
	Noise [kinds]float64 `json:"noise"`
	// Size sums the sizes of all the blocks' terms, which may cancel in J.
	Size  float64 `json:"size"`
	Norm  float64 `json:"norm"`
	Steps int     `json:"steps"`
}

// J sums the terms.
func (r Result) J() float64 {
	var sum float64
	for _, v := range r.Terms {
		sum += v
	}
	return sum
}

// Finite reports whether the propagation held. It may not, with a strong field and a long step.
func (r Result) Finite() bool {
	sum := r.Size + r.Norm
	return !math.IsNaN(sum) && !math.IsInf(sum, 0)
}

// Compare sums over some parts how far other lies from r beyond r's noise, and r's sizes.
func (r Result) Compare(other Result, parts ...Kind) (distance, size float64) {
	for _, k := range parts {
		distance += max(0, math.Abs(r.Terms[k]-other.Terms[k])-r.Noise[k])
		size += math.Abs(r.Terms[k])
	}
	return distance, size
}

// Drive loads a field into the driver. Each e[c] is as long as its filter.
func (o *Objective) Drive(e [][]float64) {
	o.e = e
	for c, plan := range o.fields {
		plan.Synthesize(o.Driver.Fields[c], pulse.Amplitudes(o.a[c], e[c], o.plan.Problem.T))
	}
}

// Score propagates a field. With record, one call to Gradient may follow.
func (o *Objective) Score(ctx context.Context, e [][]float64, record bool) (Result, error) {
	o.Drive(e)
	if err := o.Driver.Forward(ctx, record); err != nil {
		return Result{}, err
	}
	r := Result{Steps: o.Steps, Norm: real(cmplxs.Dot(o.Driver.Final, o.Driver.Final))}
	if !r.Finite() {
		return r, nil
	}
	for _, t := range o.terms {
		value, noise, err := t.value(o)
		if err != nil {
			return r, err
		}
		r.Terms[t.kind()] += value
		r.Noise[t.kind()] += noise
		r.Size += math.Abs(value)
	}
	return r, nil
}

// Gradient returns ∂J/∂e_k of the field that was just scored. It is 0 outside the bands.
func (o *Objective) Gradient(ctx context.Context) ([][]float64, error) {
	p := o.plan.Problem
	s := source{seed: make([]complex128, p.Dim)}
	for _, f := range p.Fields {
		s.direct = append(s.direct, make([]float64, len(f.Filter)))
	}
	for _, t := range o.terms {
		t.feed(o, &s)
	}
	if err := o.Driver.Backward(ctx, s.seed); err != nil {
		return nil, err
	}
	for c, g := range s.direct {
		o.fields[c].Analyze(o.a[c], o.Driver.Slopes[c])
		for k, slope := range pulse.Amplitudes(o.a[c], o.a[c], p.T) {
			if g[k] += slope; p.Fields[c].Filter[k] == 0 {
				g[k] = 0
			}
		}
	}
	return s.direct, nil
}
