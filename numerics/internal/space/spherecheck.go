package space

import (
	"fmt"
	"math"

	"hgc/numerics/internal/radial"
)

// Refinements are Cheap, since only what the wave reaches is propagated, and a coarse step serves.
func (s sphere) Refinements() []Refinement { return []Refinement{s.finer(), s.Wider(), s.moreWaves()} }

// finer checks the radial points. A check must show at least half of an error. That of a kink
// falls as the square of the spacing, and a smooth potential's far faster, so √2 times the
// points do. The ratio is no simple fraction, so that the two meshes share no point.
func (s sphere) finer() Refinement {
	const growth, fewestAdded = math.Sqrt2, 16
	c, size := s.contents(), s.Sphere
	check := Refinement{Name: "grid", Cheap: true, Remedy: "the radial points are too few"}
	factor := growth
	if len(c.jumps) > 0 {
		factor = 2 * math.Phi // a jump's error falls only as the spacing does
	}
	detail := fmt.Sprintf("%s has a detail %.2g wide near R = %.4g", c.pos, c.narrowest, c.place)
	switch needed := pointsPerPeak * s.basis().GapNear(c.place) / c.narrowest; {
	case needed*float64(s.Points) > min(maxRadialPoints, max(8*float64(s.Points), 1<<11)):
		if c.narrowest < 1e-9*s.Radius {
			detail = fmt.Sprintf("%s has a pole near R = %.4g", c.pos, c.place)
		}
		check.Blind = detail + ", which no number of points in reach resolves; soften or widen it"
		check.Remedy += ": " + check.Blind
	case needed > factor:
		factor = needed
		check.Remedy += ", as " + detail
	}
	size.Points = radial.PointsFor(max(factor*radial.Span(s.Points), radial.Span(s.Points)+fewestAdded))
	check.Space, check.With = s.resized(size), fmt.Sprintf("%d radial points", size.Points)
	if check.Blind == "" {
		check.Remedy += fmt.Sprintf(": set sphere.points = %d", size.Points)
		check.Settings = map[string]float64{"sphere.points": float64(size.Points)}
	}
	return check
}

// Wider keeps the spacing exactly, so that the error of the points cancels.
func (s sphere) Wider() Refinement {
	size, growth := s.Sphere, 2.0
	check := Refinement{Name: "box", With: "twice the radius", Widens: true, Cheap: true}
	doubled := radial.PointsFor(2 * radial.Span(s.Points))
	check.Settings = map[string]float64{"sphere.radius": 2 * s.Radius, "sphere.points": float64(doubled)}
	check.Remedy = "the wave reaches the wall of the sphere: an absorber or a larger sphere.radius is needed"
	if s.absorbs {
		check.Remedy = "the absorber reflects the wave or takes a part that would return: a larger sphere.radius and a wider absorber are needed"
	}
	if s.Sphere != s.written {
		// A wave that has crossed a sphere twice is back in the same place in one twice as large.
		growth = 2.2
		check.With = fmt.Sprintf("%.2g times the radius", growth*s.Radius/s.written.Radius)
	}
	size.Points = radial.PointsFor(growth * radial.Span(s.Points))
	size.Radius = s.Spacing() * radial.Span(size.Points)
	check.Space = s.resized(size)
	check.Outer = s.ofRadius(func(r float64) float64 {
		if r > (1-outerShare)*s.Radius {
			return 1
		}
		return 0
	})
	return check
}

// moreWaves checks l_max with a third as many partial waves again, or more.
func (s sphere) moreWaves() Refinement {
	const lanes = 8 // a count that the vector kernels take without padding
	size, waves := s.Sphere, s.waves()+max(4, s.waves()/3)
	size.LMax += (waves+lanes-1)/lanes*lanes - s.waves()
	return Refinement{
		Name: "l_max", With: fmt.Sprintf("l_max = %d", size.LMax), Space: s.resized(size), Cheap: true,
		Remedy:   fmt.Sprintf("the partial waves are too few: set sphere.l_max = %d", size.LMax),
		Settings: map[string]float64{"sphere.l_max": float64(size.LMax)},
	}
}
