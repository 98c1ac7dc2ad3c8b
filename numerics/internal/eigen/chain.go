package eigen

import (
	"math"
	"math/cmplx"

	"hgc/numerics/internal/operator"
)

// A chain is the form Σ stiffness_j |ψ_j − twist_j ψ_{j+1}|² + potential_j |ψ_j|² on a ring.
type chain struct {
	potential, stiffness []float64
	hop                  []complex128 // the element (j, j+1): −stiffness_j twist_j

	excess  []float64    // of the potential, in M
	inverse []float64    // of the pivots
	border  []complex128 // the last column, which the elimination fills
}

// newChain returns nil unless a's symbol is a rising parabola in p at every point.
func newChain(a operator.Operator) *chain {
	n := a.Dim()
	c := &chain{
		potential: make([]float64, n), stiffness: make([]float64, n), hop: make([]complex128, n),
		excess: make([]float64, n), inverse: make([]float64, n), border: make([]complex128, n),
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
	if !c.factor(energy-0.3*shift, math.Inf(-1)) {
		c.factor(energy-shift, shift)
	}
	c.smooth(r)
	last := len(r) - 1
	var sum, carried complex128
	for j := range last {
		r[j] -= carried
		scaled := times(c.inverse[j], r[j])
		carried = cmplx.Conj(c.hop[j]) * scaled
		sum += cmplx.Conj(c.border[j]) * scaled
	}
	end := times(c.inverse[last], r[last]-sum)
	r[last], carried = end, 0
	for j := last - 1; j >= 0; j-- {
		carried = times(c.inverse[j], r[j]-c.border[j]*end-c.hop[j]*carried)
		r[j] = carried
	}
	c.smooth(r)
}

// factor eliminates T + max(V − zero, floor), and reports whether that is positive.
func (c *chain) factor(zero, floor float64) bool {
	last := len(c.potential) - 1
	for j, v := range c.potential {
		c.excess[j] = max(v-zero, floor)
	}
	pivot := c.stiffness[last] + c.stiffness[0] + c.excess[0]
	corner := c.stiffness[last-1] + c.stiffness[last] + c.excess[last]
	border := cmplx.Conj(c.hop[last])
	for j, stiffness := range c.stiffness[:last] {
		if !(pivot > 0) {
			return false
		}
		if j == last-1 {
			border += c.hop[j]
		}
		inverse := 1 / pivot
		c.inverse[j], c.border[j] = inverse, border
		pivot = stiffness + c.stiffness[j+1] + c.excess[j+1] - inverse*stiffness*stiffness
		if border != 0 {
			corner -= inverse * (real(border)*real(border) + imag(border)*imag(border))
			border = times(-inverse, cmplx.Conj(c.hop[j])*border)
			if math.Abs(real(border))+math.Abs(imag(border)) < 1e-30*stiffness {
				border = 0 // before it sinks to the slow subnormal numbers
			}
		}
	}
	c.inverse[last] = 1 / corner
	return corner > 0
}

// smooth damps the shortest waves, whose energy the three-point difference underrates.
// It spares the walls, where the potential counts instead.
func (c *chain) smooth(r []complex128) {
	const strength = 0.09 // twice applied, it leaves (1 − 4·strength)² ≈ 4/π² of the shortest wave
	first, here := r[0], r[0]
	for j, stiffness := range c.stiffness {
		k, next := 0, first
		if j+1 < len(r) {
			k, next = j+1, r[j+1]
		}
		weight := strength / (stiffness + max(c.excess[j], c.excess[k], 0))
		r[j] -= times(weight, times(stiffness, here)+c.hop[j]*next)
		r[k] -= times(weight, times(stiffness, next)+cmplx.Conj(c.hop[j])*here)
		here = next
	}
}
