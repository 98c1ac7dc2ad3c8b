package optimize

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/kernel"
)

// Slack is the excess by which a point may violate an inequality, and still count as feasible.
const Slack = 1e-6

// An Inequality is Normal·x ≤ Bound. It is scaled so that an excess of 1 is a gross violation.
type Inequality struct {
	Normal []float64
	Bound  float64
	// At is set for the tangent of a curved constraint. It returns the normal at another point, or nil.
	At func(y []float64) []float64
	// Cut is set for the tangent of a constraint that has a better, convex model. It returns the
	// tangent of that model which x comes nearest to violating.
	Cut func(x []float64) Inequality
}

func (c Inequality) excess(x []float64) float64 { return kernel.Dot(c.Normal, x) - c.Bound }

// A ConvexSet is given by inequalities, which may be too many to list.
type ConvexSet interface {
	// Violated returns some of those that x exceeds by more than Slack, the worst among them.
	Violated(x []float64) []Inequality
	// Reach returns the largest α that keeps y + α d within twice Slack of all.
	Reach(y, d []float64) float64
	// HoldsOrigin reports whether a point of the set stays in it when it is scaled down.
	HoldsOrigin() bool
}

// Bounds hold each variable between two numbers, which may be infinite. No trial lies outside them at all.
type Bounds struct{ Low, High []float64 }

func (b *Bounds) clamp(x []float64) {
	for i, v := range x {
		x[i] = min(max(v, b.Low[i]), b.High[i])
	}
}

// Violated implements ConvexSet.
func (b *Bounds) Violated(x []float64) (violated []Inequality) {
	for i, v := range x {
		sign, bound := 1.0, b.High[i]
		if v < b.Low[i] {
			sign, bound = -1, -b.Low[i]
		}
		if sign*v > bound+Slack/2 {
			normal := make([]float64, len(x))
			normal[i] = sign
			violated = append(violated, Inequality{Normal: normal, Bound: bound})
		}
	}
	return violated
}

// Reach implements ConvexSet.
func (b *Bounds) Reach(y, d []float64) float64 {
	reach := math.Inf(1)
	for i, rate := range d {
		if rate > 0 {
			reach = min(reach, (b.High[i]-y[i]+2*Slack)/rate)
		} else if rate < 0 {
			reach = min(reach, (b.Low[i]-y[i]-2*Slack)/rate)
		}
	}
	return max(0, reach)
}

// HoldsOrigin implements ConvexSet.
func (b *Bounds) HoldsOrigin() bool { return false }

// tangents stand for the curved constraints near one point.
type tangents []Inequality

func (t tangents) cuts() bool {
	return slices.ContainsFunc(t, func(c Inequality) bool { return c.Cut != nil })
}

func (t tangents) Violated(x []float64) (violated []Inequality) {
	for _, c := range t {
		if c.Cut != nil {
			c = c.Cut(x)
		}
		if c.excess(x) > Slack/2 {
			violated = append(violated, c)
		}
	}
	return violated
}

func (t tangents) Reach(y, d []float64) float64 {
	reach := math.Inf(1)
	for _, c := range t {
		if rate := floats.Dot(c.Normal, d); rate > 0 {
			reach = min(reach, (2*Slack-c.excess(y))/rate)
		}
	}
	return max(0, reach)
}

func (t tangents) HoldsOrigin() bool { return false }
