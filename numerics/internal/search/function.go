package search

import (
	"context"
	"errors"
	"math"
	"slices"

	"hgc/numerics/internal/control"
	"hgc/numerics/internal/objective"
	"hgc/numerics/internal/optimize"
	"hgc/numerics/internal/term"
)

// A function is the merit as an optimizer sees it. It holds working memory only:
// nothing in it decides where a search goes, so none of it is saved.
type function struct {
	Evaluator
	bounds  []Bound
	vars    *control.Variables
	typical float64 // ‖y‖ of a field of natural strength
	// allow, if set, says whether another evaluation may follow so many.
	allow func(count int) bool

	// These hold until the next call of Local.landscape.
	steps   int
	merit   merit
	from    *term.Result // where a move begins, or nil for another purpose
	count   *int         // of evaluations
	seen    []evaluation
	weights objective.Weights // of the gradient at the last evaluation

	failure error       // why the last evaluation had no value
	idle    term.Result // of no field, at the steps last asked for
}

// An evaluation is what the optimizer does not keep of a point.
type evaluation struct {
	y      []float64
	result term.Result
}

func newFunction(p *Problem) *function {
	f := &function{Evaluator: p.NewEvaluator(), bounds: p.Bounds, vars: p.Controls.Variables()}
	if f.typical = f.vars.Metric.Amplitude(f.vars.Vector(p.Controls.Generator().Noise(1))); f.typical == 0 {
		f.typical = 1 // no field couples to anything
	}
	return f
}

// Value implements optimize.Function.
func (f *function) Value(ctx context.Context, y []float64) (j, size float64, err error) {
	if f.allow != nil && !f.allow(*f.count) {
		return 0, 0, ErrSpent
	}
	*f.count++
	r, err := f.Evaluate(ctx, f.vars.Unknowns(y), f.steps)
	if f.failure = err; lacksValue(err) {
		return math.Inf(-1), 0, nil
	} else if err != nil {
		return 0, 0, err
	}
	if f.from != nil && overshoots(f.bounds, *f.from, r) {
		return math.Inf(-1), 0, nil
	}
	f.seen = append(f.seen, evaluation{y, r})
	j, size, f.weights = f.merit.of(f.bounds, r)
	return j, size, nil
}

// Gradient implements optimize.Function.
func (f *function) Gradient(ctx context.Context) ([]float64, error) {
	g, err := f.Evaluator.Gradient(ctx, f.weights)
	if f.failure = err; lacksValue(err) {
		return slices.Repeat([]float64{math.NaN()}, len(f.vars.Scale)), nil
	} else if err != nil {
		return nil, err
	}
	return f.vars.Gradient(g), nil
}

func lacksValue(err error) bool {
	_, ok := errors.AsType[NoValue](err)
	return ok
}

// resultAt returns that of a point that the last landscape has scored.
func (f *function) resultAt(y []float64) term.Result {
	return f.seen[slices.IndexFunc(f.seen, func(e evaluation) bool { return slices.Equal(e.y, y) })].result
}

// complete adds what the optimizer does not know to such a point.
func (f *function) complete(p optimize.Point) point {
	return point{Point: p, Result: f.resultAt(p.Y), Peak: f.vars.Peak(f.vars.Unknowns(p.Y)), Multipliers: f.merit.multipliers}
}

// penalty is −J_penal.
func penalty(r term.Result) float64 { return -r.Terms[term.Penalty] }

// withoutPenalty is J − J_penal.
func withoutPenalty(r term.Result) float64 {
	r.Terms[term.Penalty] = 0
	return r.J()
}

// rewards sums the parts of J that say what a field achieves.
func rewards(r term.Result) (sum float64) {
	for k, kind := range term.Kinds {
		if kind.Reward {
			sum += r.Terms[k]
		}
	}
	return sum
}

// strength is the size of the amplitudes among y, in units of the natural one.
func (f *function) strength(y []float64) float64 {
	return f.vars.Metric.Amplitude(y) / f.typical
}

// scaled returns y with its amplitudes multiplied by a factor.
func (f *function) scaled(y []float64, factor float64) []float64 {
	y = slices.Clone(y)
	for k, weight := range f.vars.Metric {
		if weight > 0 {
			y[k] *= factor
		}
	}
	return y
}

// amplified is scaled, inside the constraints.
func (f *function) amplified(y []float64, factor float64) []float64 {
	y, _ = f.vars.Admit(f.vars.Unknowns(f.scaled(y, factor)))
	return y
}

// withoutField returns the result of no field at all. It has none if a reward such as
// log(p) has no value there, or if the context has ended.
func (s *Local) withoutField(ctx context.Context, steps int) (r term.Result, ok bool) {
	if s.f.idle.Steps != steps {
		r, err := s.f.Score(ctx, s.problem.Controls.None(), steps)
		if err != nil {
			return term.Result{}, false
		}
		s.f.idle = r
	}
	return s.f.idle, true
}
