package control

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/optimize"
)

// Variables lays the unknowns that can change out in one vector y, each divided by its
// scale. It serves one goroutine.
type Variables struct {
	Scale  []float64       // of each y
	Metric optimize.Metric // Scale, but 0 for a knob
	Region optimize.Region

	set        *Set
	spans      []span // of each control
	equalities [][]float64
	convex     []*sampledLimit
	curved     []*limit
	// What was found at the variables that were last asked for.
	lastY        []float64
	lastWaves    []wave
	lastTangents []optimize.Inequality
}

// A span is one control's part of y.
type span struct{ from, to int }

func (s span) of(y []float64) []float64 { return y[s.from:s.to] }

// Variables returns the optimizer's view of the set.
func (s *Set) Variables() *Variables {
	v, bounds := &Variables{set: s}, &optimize.Bounds{}
	for _, c := range s.controls {
		d, from := c.unknowns(), len(v.Scale)
		v.Scale = d.gather(v.Scale, d.scale)
		v.spans = append(v.spans, span{from, len(v.Scale)})
		bounds.Low, bounds.High = append(bounds.Low, d.variables(d.low)...), append(bounds.High, d.variables(d.high)...)
	}
	if v.Metric, v.Region.Stride = slices.Clone(v.Scale), math.Inf(1); s.knobs.Free() {
		knobs := v.spans[len(v.spans)-1]
		clear(knobs.of(v.Metric))
		v.Region.Bounds, v.Region.Stride = bounds, math.Sqrt(float64(knobs.to-knobs.from))/4
	}
	for i, c := range s.controls {
		for _, a := range c.equalities() {
			normal := make([]float64, len(v.Scale))
			copy(v.spans[i].of(normal), a)
			v.equalities = append(v.equalities, normal)
			v.Region.Require(normal)
		}
	}
	for _, l := range s.limits {
		if convex := v.sampled(l); convex != nil {
			v.convex, v.Region.Convex = append(v.convex, convex), append(v.Region.Convex, convex)
		} else if !s.fixed(l) {
			v.curved, v.Region.Curved = append(v.curved, l), v.tangents
		}
	}
	return v
}

// Like reports whether two problems have the same scales and equalities.
func (v *Variables) Like(other *Variables) bool {
	return slices.Equal(v.Scale, other.Scale) && slices.EqualFunc(v.equalities, other.equalities, slices.Equal)
}

func (v *Variables) gather(u Unknowns) []float64 {
	y := make([]float64, 0, len(v.Scale))
	for i, c := range v.set.controls {
		y = c.unknowns().gather(y, u[i])
	}
	return y
}

// Unknowns returns the unknowns at y.
func (v *Variables) Unknowns(y []float64) Unknowns {
	u := v.set.Zero()
	for i, c := range v.set.controls {
		d := c.unknowns()
		d.clamp(d.scatter(u[i], v.spans[i].of(y)))
	}
	return u
}

// Vector returns the y of unknowns that fit the controls.
func (v *Variables) Vector(u Unknowns) []float64 {
	y := v.gather(u)
	floats.Div(y, v.Scale)
	return y
}

// Gradient turns ∂J/∂u into ∂J/∂y.
func (v *Variables) Gradient(g Unknowns) []float64 {
	y := v.gather(g)
	floats.Mul(y, v.Scale)
	return y
}

// Peak is that of the Waves at some unknowns.
func (v *Variables) Peak(u Unknowns) float64 { return v.set.At(u).Peak() }
