package optimize

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A Region is a plane through the origin, cut by walls. That much is convex and holds the
// origin. The knobs have a fence instead. The zero value is the whole space.
type Region struct {
	normals [][]float64 // orthonormal, and perpendicular to the plane
	Walls   Walls       // nil for none
	Fence   *Fence      // nil without knobs
}

// Walls are constraints a·y ≤ 1, too many to list.
type Walls interface {
	// Crossed returns the a of the walls that y is locally farthest beyond, if by more than
	// Slack. The farthest of all is among them.
	Crossed(y []float64) [][]float64
	// Reach returns the largest α that keeps y + α d within twice Slack of every wall.
	Reach(y, d []float64) float64
}

// Slack is how far beyond a wall a point still counts as inside.
const Slack = 1e-6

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

// bounded reports whether anything but the plane holds a step back.
func (r *Region) bounded() bool { return r.Walls != nil || r.Fence != nil }

// reach returns how far y can go along d, given the fence's tangents at y.
func (r *Region) reach(y, d []float64, tangents []wall) float64 {
	reach := r.Fence.reach(y, d, tangents)
	if r.Walls != nil {
		reach = min(reach, r.Walls.Reach(y, d))
	}
	return reach
}

// ascend returns the step d that maximizes g·d − ½ d·H⁻¹d within the region, where
// times applies H, and slope = H⁻¹d, the part of the gradient that no wall holds.
func (r *Region) ascend(ctx context.Context, at Point, times func([]float64) []float64) (d, slope []float64, err error) {
	d, slope, _, err = r.ascendToWalls(ctx, at, times)
	return d, slope, err
}

// ascendToWalls is ascend that also returns the walls which hold the step back.
func (r *Region) ascendToWalls(ctx context.Context, at Point, times func([]float64) []float64) (d, slope []float64, held []wall, err error) {
	d = times(at.G)
	r.Flatten(d)
	if !r.bounded() {
		return d, at.G, nil, nil
	}
	q := program{region: r, times: times, x: along(at.Y, 1, d), from: at, tangents: r.Fence.tangents(at.Y)}
	if err := q.solve(ctx); err != nil {
		return nil, nil, nil, err
	}
	slope = slices.Clone(at.G)
	for _, w := range q.active {
		floats.AddScaled(slope, -w.force, w.a)
	}
	d = along(q.x, -1, at.Y)
	r.Flatten(d)
	if reach := r.reach(at.Y, d, q.tangents); reach < 1 { // the program was cut short
		floats.Scale(reach, d)
		floats.Scale(reach, slope)
	}
	return d, slope, q.active, nil
}
