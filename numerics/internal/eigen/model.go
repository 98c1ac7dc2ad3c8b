package eigen

// The preconditioner for a state of energy E is the inverse of
//
//	M = T + max(V − E, 0) + shift,
//
// which is positive, and close to H − E wherever that is large: at high momenta and
// inside walls. T and V are read from the operator's classical symbol H(x, p).
//
// If the symbol is a parabola in p, with any mass m(x) and vector potential A(x), then
// T is taken as a three-point difference, which is within a factor π²/4 of it, and M is
// solved exactly as a cyclic tridiagonal matrix. For any other T(p), M is taken as the
// product of a function of x, one of p and the first again.

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/fft"
	"hgc/numerics/internal/operator"
)

// A model is a likeness of an operator that is cheap to invert.
type model struct {
	potential []float64
	bottom    float64 // the least of the potential
	// leastShift keeps M regular. startShift is an energy typical of the low states.
	leastShift, startShift float64
	// solve replaces r by M⁻¹r.
	solve func(r []complex128, energy, shift float64)
}

func newModel(a operator.Operator) *model {
	n := a.Dim()
	m := &model{}
	var highest float64 // of the kinetic energy
	if c := newChain(a); c != nil {
		m.potential, m.solve = c.potential, c.solve
		highest = math.Pi * math.Pi * floats.Min(c.stiffness)
	} else {
		s := newSeparable(a)
		m.potential, m.solve = s.potential, s.solve
		highest = floats.Max(s.kinetic)
	}
	m.bottom = floats.Min(m.potential)
	if !(highest > 0) {
		highest = operator.Norm(a)
	}
	// The longest wave in the box has about this energy.
	m.leastShift = highest / float64(n) / float64(n)
	m.startShift = m.leastShift * float64(n)
	return m
}

func (m *model) meanPotential(psi []complex128) (mean float64) {
	for j, v := range psi {
		mean += m.potential[j] * (real(v)*real(v) + imag(v)*imag(v))
	}
	return mean
}

// A chain is the form Σ stiffness_j |ψ_j − twist_j ψ_{j+1}|² + potential_j |ψ_j|² on a ring.
type chain struct {
	potential, stiffness []float64
	hop                  []complex128 // the element (j, j+1): −stiffness_j twist_j

	inverse []float64    // of the pivots
	border  []complex128 // the last column, which the elimination fills
}

// newChain returns nil unless a's symbol is a rising parabola in p at every point.
func newChain(a operator.Operator) *chain {
	n := a.Dim()
	c := &chain{
		potential: make([]float64, n), stiffness: make([]float64, n), hop: make([]complex128, n),
		inverse: make([]float64, n), border: make([]complex128, n),
	}
	// Momenta are in radians a point. The parabola is fitted at 0 and ±far, and tried at near.
	far, near := n/3, n/24
	q := 2 * math.Pi / float64(n)
	pFar, pNear := q*float64(far), q*float64(near)
	for j := range n {
		right, left := operator.Kinetic(a, j, far), operator.Kinetic(a, j, n-far)
		curvature, slope := (right+left)/(2*pFar*pFar), (right-left)/(2*pFar)
		misfit := operator.Kinetic(a, j, near) - (curvature*pNear+slope)*pNear
		centre := -slope / (2 * curvature)
		if !(curvature > 0 && math.Abs(misfit) <= 0.3*curvature*pNear*pNear && math.Abs(centre) < math.Pi) {
			return nil
		}
		c.potential[j] = real(operator.Symbol(a, j, 0)) - curvature*centre*centre
		c.stiffness[j], c.hop[j] = curvature, cmplx.Rect(-curvature, -centre)
	}
	return c
}

// solve is Gaussian elimination, which needs no pivoting since M is positive.
func (c *chain) solve(r []complex128, energy, shift float64) {
	last := len(r) - 1
	diagonal := func(j, before int) float64 {
		return c.stiffness[before] + c.stiffness[j] + max(c.potential[j]-energy, 0) + shift
	}
	pivot, corner := diagonal(0, last), diagonal(last, last-1)
	border := cmplx.Conj(c.hop[last])
	for j := range last {
		inverse, hop := 1/pivot, c.hop[j]
		if j == last-1 {
			border, hop = border+hop, 0
		}
		c.inverse[j], c.border[j] = inverse, border
		factor := times(inverse, cmplx.Conj(hop))
		r[j+1] -= factor * r[j]
		pivot = diagonal(j+1, j) - inverse*(real(hop)*real(hop)+imag(hop)*imag(hop))
		if border != 0 {
			toLast := times(inverse, cmplx.Conj(border))
			r[last] -= toLast * r[j]
			corner -= real(toLast * border)
			border *= -factor
			if math.Abs(real(border))+math.Abs(imag(border)) < 1e-30*shift {
				border = 0 // before it sinks to the slow subnormal numbers
			}
		}
	}
	r[last] = times(1/corner, r[last])
	var coupled complex128
	for j := last - 1; j >= 0; j-- {
		r[j] = times(c.inverse[j], r[j]-c.border[j]*r[last]-coupled)
		if j > 0 {
			coupled = c.hop[j-1] * r[j]
		}
	}
}

func times(a float64, v complex128) complex128 { return complex(a*real(v), a*imag(v)) }

// A separable is kinetic(p) + potential(x), with a kinetic energy whose least value is 0.
type separable struct {
	potential, kinetic []float64
	plan               *fft.Plan
	damping            []float64
}

func newSeparable(a operator.Operator) *separable {
	n := a.Dim()
	s := &separable{make([]float64, n), make([]float64, n), fft.New(n), make([]float64, n)}
	var k int
	for range 2 { // along x, along p through the lowest point, and both again from there
		for j := range n {
			s.potential[j] = real(operator.Symbol(a, j, k))
		}
		j := floats.MinIdx(s.potential)
		for k := range n {
			s.kinetic[k] = operator.Kinetic(a, j, k)
		}
		k = floats.MinIdx(s.kinetic)
	}
	floats.AddConst(-s.kinetic[k], s.kinetic)
	return s
}

func (s *separable) solve(r []complex128, energy, shift float64) {
	for j, v := range s.potential {
		s.damping[j] = math.Sqrt(shift / (shift + max(v-energy, 0)))
		r[j] = times(s.damping[j], r[j])
	}
	s.plan.Forward(r)
	for k, t := range s.kinetic {
		r[k] = times(1/((t+shift)*float64(len(r))), r[k])
	}
	s.plan.Inverse(r)
	for j, d := range s.damping {
		r[j] = times(d, r[j])
	}
}
