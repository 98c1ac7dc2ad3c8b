package dynamics

import (
	"math"

	"gonum.org/v1/gonum/cmplxs"

	"hgc/numerics/internal/operator"
)

// A State is that of one path at one time. The mean of anything is the weighted sum over the paths.
type State struct {
	Member int
	// Weight is 0 for the paths that only a gate's fidelity needs.
	Weight float64
	// One of the two is set: a ket, or a density matrix row by row.
	Psi, Rho []complex128

	start start
}

// Start returns which of a gate's starts a path with a Weight began in. It is 0 without a gate.
func (s State) Start() int { return s.start.j }

// A Meter returns ⟨O⟩ in a state. It serves one goroutine.
type Meter func(State) float64

// NewMeter returns the Meter of a Hermitian operator.
func NewMeter(o operator.Operator) Meter {
	var ofKet operator.Meter
	var elements []complex128
	return func(s State) float64 {
		switch {
		case s.Rho != nil && elements == nil:
			elements = operator.Matrix(o).Values
		case s.Rho == nil && ofKet == nil:
			ofKet = operator.NewMeter(o)
		}
		if s.Rho != nil {
			return real(cmplxs.Dot(elements, s.Rho))
		}
		return ofKet(s.Psi)
	}
}

// Element returns ⟨a|ρ|b⟩.
func (s State) Element(a, b []complex128) complex128 {
	if s.Rho == nil {
		return cmplxs.Dot(a, s.Psi) * cmplxs.Dot(s.Psi, b)
	}
	return cmplxs.Dot(a, operator.Apply(&operator.Dense{N: len(b), Values: s.Rho}, b))
}

// Population returns ⟨a|ρ|a⟩.
func (s State) Population(a []complex128) float64 {
	if s.Rho == nil {
		z := cmplxs.Dot(a, s.Psi)
		return real(z)*real(z) + imag(z)*imag(z)
	}
	return real(s.Element(a, a))
}

// Norm returns the probability that is left: tr ρ.
func (s State) Norm() float64 {
	if s.Rho == nil {
		return real(cmplxs.Dot(s.Psi, s.Psi))
	}
	return trace(s.Rho)
}

// Purity returns tr ρ² over (tr ρ)², which is 1 for a ket.
func (s State) Purity() float64 {
	if norm := s.Norm(); s.Rho != nil && norm > 0 {
		return real(cmplxs.Dot(s.Rho, s.Rho)) / norm / norm
	}
	return 1
}

// Amplitudes returns a ket with the state's probability at each point, times the weight.
// That of a single ket is the ket itself.
func (s State) Amplitudes() []complex128 {
	if s.Rho == nil && s.Weight == 1 {
		return s.Psi
	}
	if s.Rho == nil {
		return cmplxs.ScaleRealTo(make([]complex128, len(s.Psi)), math.Sqrt(s.Weight), s.Psi)
	}
	psi := make([]complex128, order(s.Rho))
	for j := range psi {
		psi[j] = complex(math.Sqrt(s.Weight*max(0, real(s.Rho[j*len(psi)+j]))), 0)
	}
	return psi
}

// order returns the rows of a square matrix.
func order(elements []complex128) int { return int(math.Round(math.Sqrt(float64(len(elements))))) }

func trace(rho []complex128) (sum float64) {
	for j, n := 0, order(rho); j < len(rho); j += n + 1 {
		sum += real(rho[j])
	}
	return sum
}
