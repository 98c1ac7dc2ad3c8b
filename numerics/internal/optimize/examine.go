package optimize

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Short steps and a small gradient do not make a maximum. At a saddle that a symmetry
// protects, no gradient ever points the way up; and beside a stiff direction, a gentle
// slope looks level. Examine therefore measures the Hessian itself, on a subspace that
// the Lanczos method grows from a random vector. Each dimension costs one gradient, and
// the extreme curvatures appear first. A way up counts only if a step along it raises J.
const (
	// nudge is the step of the differences, relative to ‖y‖.
	nudge = 1e-7
	// exhausted is the share of a vector below which its part outside the subspace is taken for noise.
	exhausted = 1e-5
	// newtonVectors is how many dimensions are spent on the gradient.
	newtonVectors = 3
	// touch is the distance, relative to ‖y‖, within which a constraint may hold the gradient.
	touch = 1e-3
)

// strides are the steps that are tried along a way up, relative to ‖y‖.
var strides = []float64{0.3, 0.1, 0.03, 0.01, 0.002}

// An Exam says how closely a point is examined.
type Exam struct {
	Vectors int // the most dimensions of the subspace
	// Noise is the least gain that is real, and Matters the least that is worth going on for.
	Noise, Matters float64
	Seed           uint64
}

// FreeSlope returns the length of the part of the gradient that no constraint holds, and whether
// that is small enough for a maximum.
func (l *Landscape) FreeSlope(ctx context.Context, at Point) (slope float64, level bool, err error) {
	free, _, err := l.freeSlope(ctx, at)
	return floats.Norm(free, 2), err == nil && l.level(at, free), err
}

func (l *Landscape) freeSlope(ctx context.Context, at Point) (slope []float64, held []constraint, err error) {
	scale := touch * l.length(at.Y) / floats.Norm(at.G, 2)
	if math.IsInf(scale, 0) {
		return at.G, nil, nil
	}
	_, slope, held, err = l.Region.ascendActive(ctx, at, func(v []float64) []float64 { return scaled(scale, v) })
	return slope, held, err
}

// Examine looks for a way up from a point where an optimizer has converged. Its move is
// Converged if it finds none. Otherwise the BFGS that it returns has learnt of that way.
func (b BFGS) Examine(ctx context.Context, l *Landscape, at Point, e Exam) (BFGS, Move, error) {
	h, err := measureHessian(ctx, l, at, e)
	if err != nil || len(h.basis) == 0 {
		return b, Move{Status: Converged}, err
	}
	curvatures, axes := h.axes()
	length, top := l.length(at.Y), len(curvatures)-1
	var d []float64
	var to *Point
	if top >= 0 && curvatures[top]*length*length/2 > e.Matters {
		d = scaled(math.Copysign(length, floats.Dot(at.G, axes[top])), axes[top])
		to, err = l.try(ctx, at, d, strides, e.Noise)
		if to == nil && err == nil && l.Region.Bounded() {
			to, err = l.try(ctx, at, scaled(-1, d), strides, e.Noise)
		}
		if to != nil {
			b.Curvature = b.Curvature.withCurvature(axes[top], curvatures[top])
		}
	}
	if to == nil && err == nil {
		d = newtonStep(at.G, curvatures, axes, strides[0]*length)
		if gain := floats.Dot(at.G, d); gain > e.Matters && l.Metric.Change(at.Y, along(at.Y, 1, d)) > l.Tolerance {
			to, err = l.try(ctx, at, d, []float64{1, 0.25}, max(e.Noise, e.Matters))
			if to != nil {
				b.Curvature = b.Curvature.withCurvature(d, gain/floats.Dot(d, d))
			}
		}
	}
	if to == nil {
		return b, Move{Status: Converged}, err
	}
	return BFGS{Curvature: b.Curvature}, Move{Status: Moved, To: to, Change: l.Metric.Change(at.Y, to.Y)}, nil
}

// withCurvature returns the estimate that knows of a curvature, of either sign, along v.
func (c Curvature) withCurvature(v []float64, curvature float64) Curvature {
	return c.learn(v, scaled(math.Abs(curvature), v), 0)
}

// newtonStep goes uphill along each axis as far as its curvature suggests, but no farther than longest.
func newtonStep(g, curvatures []float64, axes [][]float64, longest float64) []float64 {
	d := make([]float64, len(g))
	for i, axis := range axes {
		if slope := floats.Dot(g, axis); slope != 0 {
			floats.AddScaled(d, slope/max(math.Abs(curvatures[i]), math.Abs(slope)/longest), axis)
		}
	}
	return d
}

// try returns the first of some fractions of a step that gains more than least, or nil.
// A step that leaves the region goes to the nearest point inside.
func (l *Landscape) try(ctx context.Context, at Point, d, fractions []float64, least float64) (*Point, error) {
	for _, fraction := range fractions {
		step, _, err := l.Region.ascend(ctx, Point{Y: at.Y, G: scaled(fraction, d)}, slices.Clone)
		if err != nil {
			return nil, err
		}
		y, ok := l.Region.Restore(along(at.Y, 1, step))
		if !ok {
			continue
		}
		p := Point{Y: y}
		if p.J, p.Size, err = l.Function.Value(ctx, p.Y); err == nil && p.J > at.J+least {
			p, err = l.complete(ctx, p)
		}
		if err != nil {
			return nil, err
		}
		if p.J > at.J+least {
			return &p, nil
		}
	}
	return nil, nil
}

// A hessian is that of J on a subspace, in which no constraint is left that holds the point.
type hessian struct {
	l             *Landscape
	at            Point
	free          Region
	basis, images [][]float64 // orthonormal vectors, and the Hessian times each
}

func measureHessian(ctx context.Context, l *Landscape, at Point, e Exam) (*hessian, error) {
	slope, held, err := l.freeSlope(ctx, at)
	if err != nil {
		return nil, err
	}
	h := &hessian{l: l, at: at, free: Region{normals: slices.Clone(l.Region.normals)}}
	for _, w := range held {
		if w.multiplier*floats.Norm(w.Normal, 2)*l.length(at.Y) > e.Matters {
			h.free.Require(w.Normal)
		}
	}

	// A symmetry often shows as variables that the search has never touched. They are
	// examined by themselves first, where the stiff directions of the rest do not slow Lanczos.
	const never = 1e-9
	random := rand.New(rand.NewPCG(e.Seed, 0))
	untouched, all := make([]float64, len(at.Y)), make([]float64, len(at.Y))
	for k, y := range at.Y {
		if all[k] = random.NormFloat64(); math.Abs(y) <= never*l.length(at.Y) {
			untouched[k] = random.NormFloat64()
		}
	}
	for _, chain := range []struct {
		start []float64
		upTo  int
	}{{untouched, e.Vectors / 2}, {all, e.Vectors - newtonVectors}, {slope, e.Vectors}} {
		for v := chain.start; v != nil && len(h.basis) < chain.upTo; {
			if v, err = h.extend(ctx, v); err != nil {
				return nil, err
			}
		}
	}
	return h, nil
}

// extend adds the part of v that is new to the subspace, and returns the Hessian times
// that. It returns nil if v has no such part, or J no gradient that way.
func (h *hessian) extend(ctx context.Context, v []float64) ([]float64, error) {
	v = slices.Clone(v)
	before := floats.Norm(v, 2)
	for range 2 {
		h.free.Flatten(v)
		(&Region{normals: h.basis}).Flatten(v)
	}
	after := floats.Norm(v, 2)
	if !(after > exhausted*before) {
		return nil, nil
	}
	floats.Scale(1/after, v)
	step := nudge * h.l.length(h.at.Y)
	near, err := h.l.At(ctx, along(h.at.Y, step, v))
	if err != nil || math.IsInf(near.J, -1) {
		return nil, err
	}
	image := scaled(1/step, along(near.G, -1, h.at.G))
	h.basis, h.images = append(h.basis, v), append(h.images, image)
	return image, nil
}

// axes returns the curvatures of J on the subspace in ascending order, and their directions.
func (h *hessian) axes() (curvatures []float64, axes [][]float64) {
	m := len(h.basis)
	a := mat.NewSymDense(m, nil)
	for i := range m {
		for j := range i + 1 {
			a.SetSym(i, j, (floats.Dot(h.basis[i], h.images[j])+floats.Dot(h.basis[j], h.images[i]))/2)
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(a, true) {
		return nil, nil
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	for j := range m {
		axis := make([]float64, len(h.at.Y))
		for i, v := range h.basis {
			floats.AddScaled(axis, vectors.At(i, j), v)
		}
		axes = append(axes, axis)
	}
	return eigen.Values(nil), axes
}
