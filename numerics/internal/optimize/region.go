package optimize

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A Region is the feasible set: a plane through the origin, cut by inequalities. The zero
// value is the whole space.
//
// A step treats a curved constraint as its tangent, as in sequential quadratic programming.
// Each trial is then moved back inside, so that no point outside is ever scored.
type Region struct {
	normals [][]float64 // orthonormal, and perpendicular to the plane
	Bounds  *Bounds     // nil for none
	Convex  []ConvexSet
	// Curved returns the tangents of the other constraints that are near y. It may be nil.
	Curved func(y []float64) []Inequality
	// Stride is the longest step over which Restore trusts a tangent.
	Stride float64
}

// Require adds the constraint a·y = 0, unless the others imply it.
func (r *Region) Require(a []float64) {
	a = slices.Clone(a)
	before := floats.Norm(a, 2)
	r.Flatten(a)
	r.Flatten(a) // twice is enough for orthogonality to round-off
	if after := floats.Norm(a, 2); after > 1e-12*before {
		floats.Scale(1/after, a)
		r.normals = append(r.normals, a)
	}
}

// Flatten projects v onto the plane.
func (r *Region) Flatten(v []float64) {
	for _, n := range r.normals {
		floats.AddScaled(v, -floats.Dot(n, v), n)
	}
}

// Bounded reports whether anything but the plane holds a step back.
func (r *Region) Bounded() bool { return r.Convex != nil || r.restores() }

// restores reports whether Restore may move the end of a step.
func (r *Region) restores() bool { return r.Bounds != nil || r.Curved != nil }

// tangents returns those at y that are finite.
func (r *Region) tangents(y []float64) tangents {
	if r.Curved == nil {
		return nil
	}
	return slices.DeleteFunc(r.Curved(y), func(c Inequality) bool { return !(floats.Norm(c.Normal, 2) <= math.MaxFloat64) })
}

// sets returns the convex sets that a step must keep to, given the tangents where it begins.
func (r *Region) sets(t tangents) (sets []ConvexSet) {
	if r.Bounds != nil {
		sets = append(sets, r.Bounds)
	}
	if r.Curved != nil {
		sets = append(sets, t)
	}
	return append(sets, r.Convex...)
}

// reach returns how far y can go along d.
func (r *Region) reach(y, d []float64) float64 { return reach(r.sets(r.tangents(y)), y, d) }

func reach(sets []ConvexSet, y, d []float64) float64 {
	least := math.Inf(1)
	for _, s := range sets {
		least = min(least, s.Reach(y, d))
	}
	return least
}

// ascend returns the step d that maximizes g·d − ½ d·H⁻¹d within the region, where
// times applies H, and slope = H⁻¹d, the part of the gradient that no constraint holds.
func (r *Region) ascend(ctx context.Context, at Point, times func([]float64) []float64) (d, slope []float64, err error) {
	d, slope, _, err = r.ascendActive(ctx, at, times)
	return d, slope, err
}

// ascendActive is ascend that also returns the constraints which hold the step back.
func (r *Region) ascendActive(ctx context.Context, at Point, times func([]float64) []float64) (d, slope []float64, active []constraint, err error) {
	d = times(at.G)
	r.Flatten(d)
	if !r.Bounded() {
		return d, at.G, nil, nil
	}
	q := program{region: r, sets: r.sets(r.tangents(at.Y)), times: times, x: along(at.Y, 1, d), from: &at}
	if err := q.solve(ctx); err != nil {
		return nil, nil, nil, err
	}
	slope = slices.Clone(at.G)
	for _, c := range q.active {
		floats.AddScaled(slope, -c.multiplier, c.Normal)
	}
	d = along(q.x, -1, at.Y)
	r.Flatten(d)
	if reach := reach(q.sets, at.Y, d); reach < 1 { // the program was cut short
		floats.Scale(reach, d)
		floats.Scale(reach, slope)
	}
	return d, slope, q.active, nil
}

// nearest returns the point of some sets that is nearest to y, which lies in the plane.
func (r *Region) nearest(sets []ConvexSet, y []float64) []float64 {
	q := program{region: r, sets: sets, times: slices.Clone[[]float64], x: slices.Clone(y)}
	_ = q.solve(context.Background())
	return q.x
}

// Project returns the point of the Convex that is nearest to y, which lies in the plane.
// It reports false if it finds none.
func (r *Region) Project(y []float64) ([]float64, bool) {
	inside := func(x []float64) bool {
		return !slices.ContainsFunc(r.Convex, func(s ConvexSet) bool {
			return slices.ContainsFunc(s.Violated(x), func(c Inequality) bool { return c.excess(x) > 2*Slack })
		})
	}
	if inside(y) {
		return y, true
	}
	y = r.nearest(r.Convex, y)
	return y, inside(y)
}

// Restore brings a point of the Convex within the Bounds and the Curved constraints, by
// Newton's method. It reports false if that fails.
//
// Once a full step has made things worse, the tangents of all further steps are kept, as in a
// cutting-plane method. Else a step along one tangent of a circle would undo the last.
func (r *Region) Restore(y []float64) ([]float64, bool) {
	if !r.restores() {
		return y, true
	}
	const tries = 40
	y = slices.Clone(y)
	var kept tangents
	last := math.Inf(1) // the excess before the last step, if that was a full one
	for range tries {
		if r.Bounds != nil {
			r.Bounds.clamp(y)
		}
		near, excess := r.tangents(y), 0.0
		for _, c := range near {
			excess = max(excess, c.excess(y))
		}
		if excess <= Slack {
			return y, true
		}
		if kept != nil || excess > last {
			near = append(kept, near...)
			kept = near
		}
		to := r.nearest(r.sets(near), y)
		if slices.ContainsFunc(near.Violated(to), func(c Inequality) bool { return c.excess(to) > excess/2 }) && (kept != nil || near.cuts()) {
			break // the tangents contradict each other
		}
		d := along(to, -1, y)
		length := floats.Norm(d, 2)
		if !(length > 0 && length <= math.MaxFloat64) {
			break
		}
		floats.AddScaled(y, min(1, r.Stride/length), d)
		if last = excess; length > r.Stride {
			last = math.Inf(1)
		}
	}
	return y, false
}

// bend returns q, the fall of the gradient along a step, with the share that the curved constraints
// take. BFGS then learns the curvature of the Lagrangian, which is what counts along them.
func bend(q, to []float64, active []constraint) []float64 {
	for _, c := range active {
		if c.At == nil {
			continue
		}
		if a := c.At(to); a != nil && floats.Norm(a, 2) <= math.MaxFloat64 {
			q = along(q, c.multiplier, along(a, -1, c.Normal))
		}
	}
	return q
}
