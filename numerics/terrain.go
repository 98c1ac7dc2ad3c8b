package numerics

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/control"
	"hgc/numerics/internal/model"
	"hgc/numerics/internal/objective"
	"hgc/numerics/internal/optimize"
)

// A terrain is a problem as an optimizer sees it. It holds working memory only:
// nothing in it decides where a search goes, so none of it is saved.
type terrain struct {
	problem  *Problem
	space    *control.Space
	typical  float64 // ‖y‖ of a field of natural strength
	parallel bool

	objective *objective.Objective // at the steps last asked for
	count     *int                 // of evaluations
	seen      []sighting           // since the last call to landscape
	failure   error                // why the last evaluation had no value
	idle      objective.Result     // of no field, at the steps last asked for
}

// A sighting is what the optimizer does not keep of a point.
type sighting struct {
	y      []float64
	result objective.Result
	psi    []complex128
}

func newTerrain(p *Problem) *terrain {
	t := &terrain{problem: p, space: p.space()}
	if t.typical = floats.Norm(t.space.Vector(control.Noise(p.model, 1)), 2); t.typical == 0 {
		t.typical = 1 // no field couples to anything
	}
	return t
}

// landscape returns J at so many steps. Each evaluation is added to count.
func (t *terrain) landscape(steps int, count *int) (*optimize.Landscape, error) {
	if t.objective == nil || t.objective.Steps != steps {
		t.objective = nil // let the old tape go first
		o, err := t.problem.plan.New(steps)
		if err != nil {
			return nil, err
		}
		t.objective = o
	}
	t.objective.Driver.Parallel = t.parallel
	t.count, t.seen = count, t.seen[:0]
	return &optimize.Landscape{
		Function: t, Region: t.space.Region, Metric: t.space.Metric,
		Tolerance: t.problem.model.Settings.Tolerance, Typical: t.typical,
	}, nil
}

// Value implements optimize.Function.
func (t *terrain) Value(ctx context.Context, y []float64) (j, size float64, err error) {
	*t.count++
	r, err := t.objective.Score(ctx, t.space.Field(y), true)
	// A trial may stray to where a reward has no value, as past the pole of a logarithm.
	if t.failure = err; err != nil || !r.Finite() {
		return math.Inf(-1), 0, ctx.Err()
	}
	t.seen = append(t.seen, sighting{y, r, slices.Clone(t.objective.Driver.Final)})
	return r.J(), r.Size, nil
}

// Gradient implements optimize.Function.
func (t *terrain) Gradient(ctx context.Context) ([]float64, error) {
	g, err := t.objective.Gradient(ctx)
	if err != nil {
		return nil, err
	}
	return t.space.Gradient(g), nil
}

// sighting returns what was seen at y, or nil.
func (t *terrain) sighting(y []float64) *sighting {
	for i := range t.seen {
		if slices.Equal(t.seen[i].y, y) {
			return &t.seen[i]
		}
	}
	return nil
}

// placeOf completes a point that the last landscape has scored.
func (t *terrain) placeOf(point optimize.Point) place {
	return place{Point: point, Result: t.sighting(point.Y).result, Peak: t.space.Peak(t.space.Field(point.Y))}
}

// withoutField returns the result of no field at all. It has none if a reward such as
// log(p) has no value there, or if the context has ended.
func (t *terrain) withoutField(ctx context.Context, steps int) (r objective.Result, ok bool) {
	if t.idle.Steps == steps {
		return t.idle, true
	}
	r, err := t.problem.plan.Gauge(control.Crop(t.problem.model, nil), 0).At(ctx, steps)
	if err != nil || !r.Finite() {
		return objective.Result{}, false
	}
	t.idle = r
	return r, true
}

func sameConstraints(a, b *model.Problem) bool {
	return slices.EqualFunc(a.Fields, b.Fields, func(f, g model.Field) bool {
		return f.ZeroEnds == g.ZeroEnds && f.ZeroArea == g.ZeroArea
	})
}
