package search

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/control"
	"hgc/numerics/internal/cores"
	"hgc/numerics/internal/objective"
	"hgc/numerics/internal/optimize"
	"hgc/numerics/internal/term"
)

// A function is J as an optimizer sees it. It holds working memory only:
// nothing in it decides where a search goes, so none of it is saved.
type function struct {
	j        *objective.Functional
	vars     *control.Variables
	typical  float64 // ‖y‖ of a field of natural strength
	parallel bool
	weight   float64 // of the penalty, which is 1 except on a detour
	// allow, if set, says whether another evaluation may follow so many.
	allow func(count int) bool

	objective *objective.Objective // at the steps last asked for
	count     *int                 // of evaluations
	seen      []evaluation         // since the last call to landscape
	failure   error                // why the last evaluation had no value
	idle      term.Result          // of no field, at the steps last asked for
}

// An evaluation is what the optimizer does not keep of a point.
type evaluation struct {
	y      []float64
	result term.Result
	psi    []complex128
}

func newFunction(j *objective.Functional) *function {
	f := &function{j: j, vars: j.Controls.Variables()}
	if f.typical = floats.Norm(f.vars.Vector(j.Controls.Noise(1))[:len(f.vars.Metric)], 2); f.typical == 0 {
		f.typical = 1 // no field couples to anything
	}
	return f
}

// landscape returns J at so many steps, with a weight on its penalty. Each evaluation is added to count.
func (f *function) landscape(steps int, weight float64, count *int) (*optimize.Landscape, error) {
	if f.objective == nil || f.objective.Steps != steps {
		f.objective = nil // let the old tape go first
		o, err := f.j.WithSteps(steps)
		if err != nil {
			return nil, err
		}
		f.objective = o
	}
	f.weight, f.count, f.seen = weight, count, f.seen[:0]
	return &optimize.Landscape{
		Function: f, Region: f.vars.Region, Metric: f.vars.Metric,
		Tolerance: f.j.Settings.Tolerance, Typical: f.typical,
	}, nil
}

// withCores allows a second core, if the search has been given one.
func (f *function) withCores(ctx context.Context) context.Context {
	if f.parallel && cores.Of(ctx) == 1 {
		return cores.With(ctx, 2)
	}
	return ctx
}

// Value implements optimize.Function.
func (f *function) Value(ctx context.Context, y []float64) (j, size float64, err error) {
	if f.allow != nil && !f.allow(*f.count) {
		return 0, 0, ErrSpent
	}
	*f.count++
	r, err := f.objective.Score(f.withCores(ctx), f.vars.Unknowns(y), true)
	// A trial may stray to where a reward has no value, as past the pole of a logarithm.
	if f.failure = err; err != nil || !r.Finite() {
		return math.Inf(-1), 0, ctx.Err()
	}
	psi, _ := f.objective.Final()
	f.seen = append(f.seen, evaluation{y, r, slices.Clone(psi)})
	if f.weight == 1 {
		return r.J(), r.Size, nil
	}
	_, size = r.Compare(r, func(k term.Kind) bool { return k.Name != term.Kinds[term.Penalty].Name })
	return earned(r) - f.weight*penalty(r), size + f.weight*penalty(r), nil
}

// penalty is −J_penal.
func penalty(r term.Result) float64 { return -r.Terms[term.Penalty] }

// earned is J without the field's penalty.
func earned(r term.Result) float64 {
	r.Terms[term.Penalty] = 0
	return r.J()
}

// pull returns the gradient of J_penal. It is −y, or 0 for a variable that has no penalty.
func (f *function) pull(y []float64) []float64 {
	u := f.vars.Unknowns(y)
	gradient := make(control.Unknowns, len(u))
	for i, c := range f.j.Controls.Controls {
		gradient[i] = make([]float64, len(u[i]))
		c.Penalty(u[i], gradient[i])
	}
	return f.vars.Gradient(gradient)
}

// amplified returns y with the fields that have a penalty multiplied by a factor, inside the constraints.
func (f *function) amplified(y []float64, factor float64) []float64 {
	y = slices.Clone(y)
	for k, pull := range f.pull(y) {
		if pull != 0 {
			y[k] *= factor
		}
	}
	y, _ = f.vars.Admit(f.vars.Unknowns(y))
	return y
}

// Gradient implements optimize.Function.
func (f *function) Gradient(ctx context.Context) ([]float64, error) {
	g, err := f.objective.WeightedGradient(f.withCores(ctx), f.weight)
	if err != nil {
		return nil, err
	}
	return f.vars.Gradient(g), nil
}

// evaluated returns what was found at y, or nil.
func (f *function) evaluated(y []float64) *evaluation {
	for i := range f.seen {
		if slices.Equal(f.seen[i].y, y) {
			return &f.seen[i]
		}
	}
	return nil
}

// complete adds the terms and the peak to a point that the last landscape has scored.
func (f *function) complete(p optimize.Point) point {
	return point{Point: p, Result: f.evaluated(p.Y).result, Peak: f.vars.Peak(f.vars.Unknowns(p.Y))}
}

// withoutField returns the result of no field at all. It has none if a reward such as
// log(p) has no value there, or if the context has ended.
func (f *function) withoutField(ctx context.Context, steps int) (r term.Result, ok bool) {
	if f.idle.Steps == steps {
		return f.idle, true
	}
	r, err := f.j.Ladder(f.j.Controls.None(), 0).At(ctx, steps)
	if err != nil || !r.Finite() {
		return term.Result{}, false
	}
	f.idle = r
	return r, true
}
