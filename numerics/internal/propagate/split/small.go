package split

import (
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"

	"hgc/numerics/internal/eigen"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/propagate"
)

// A small system is dx/dt = (A + i Σ ε_c D_c) x in full matrices. x is a ket, or the n²
// elements of a density matrix, on which D_c is the commutator with μ_c. A drift is the
// matrix exp(A t), so the only error is the field's. A kick takes the families of dipoles
// in turn, each in its own eigenbasis.
type small struct {
	// evolve returns exp(A t)·m, in a basis that suits A. toProblem and toFamily lead from that to the others.
	evolve    func(t float64, m matrix) matrix
	toProblem matrix
	toFamily  []matrix
	dipoles   [][]float64  // the eigenvalues of each D_c
	absorber  []complex128 // that which the kicks hold, or nil
	probes    []matrix
}

// drift returns exp(A t) as a map between two bases.
func (s *small) drift(to matrix, t float64, from matrix) matrix {
	return product(to, s.evolve(t, dagger(from)))
}

// kickExponent returns the part of a kick of that length which holds no field.
func (s *small) kickExponent(t float64) []complex128 {
	exponent := make([]complex128, s.toProblem.N)
	cmplxs.ScaleTo(exponent[:len(s.absorber)], complex(0, -t), s.absorber)
	return exponent
}

// smallKet returns nil if an eigenproblem fails, or if there is an absorber and a dipole is not diagonal.
func smallKet(sys propagate.Open, families [][]int) *small {
	s := withDipoles(sys.System, families, sys.Absorber != nil)
	if s == nil || sys.Absorber != nil && len(families) > 1 {
		return nil
	}
	levels, err := eigen.All(sys.H0)
	if err != nil {
		return nil
	}
	s.absorber, s.toProblem = sys.Absorber, dense(len(levels.Values), func(i, j int) complex128 { return levels.States[j][i] })
	s.toFamily = mapped(s.toFamily, func(m matrix) matrix { return product(m, s.toProblem) })
	s.evolve = func(t float64, m matrix) matrix {
		phases := mapped(levels.Values, func(e float64) complex128 { return cmplx.Rect(1, -e*t) })
		return dense(m.N, func(i, j int) complex128 { return phases[i] * m.Values[i*m.N+j] })
	}
	return s
}

// smallDensity returns nil if an eigenproblem fails.
func smallDensity(sys propagate.Open, families [][]int) *small {
	s := withDipoles(sys.System, families, false)
	if s == nil {
		return nil
	}
	generator := liouvillian(sys)
	s.toProblem, s.dipoles = operator.Matrix(operator.Identity(generator.N)), mapped(s.dipoles, differences)
	s.toFamily = mapped(s.toFamily, func(m matrix) matrix { return twoSided(m, dagger(m)) })
	s.evolve = func(t float64, m matrix) matrix { return product(exponential(generator, t), m) }
	return s
}

// withDipoles returns a system of kets with only its probes and dipoles, whose toFamily lead from the problem's basis.
func withDipoles(sys propagate.System, families [][]int, onlyDiagonal bool) *small {
	s := &small{probes: mapped(sys.Probes, operator.Matrix), dipoles: make([][]float64, len(sys.Dipoles))}
	for _, family := range families {
		dipoles := mapped(family, func(c int) operator.Operator { return sys.Dipoles[c] })
		states, values, ok := positionBasis(dipoles)
		if !ok && !onlyDiagonal {
			states, values, ok = commonBasis(dipoles)
		}
		if !ok {
			return nil
		}
		s.toFamily = append(s.toFamily, dense(len(states), func(i, j int) complex128 { return cmplx.Conj(states[i][j]) }))
		for k, c := range family {
			s.dipoles[c] = values[k]
		}
	}
	return s
}

// differences returns the eigenvalues of ρ → [μ, ρ] from those of μ.
func differences(values []float64) (out []float64) {
	for _, a := range values {
		out = append(out, mapped(values, func(b float64) float64 { return a - b })...)
	}
	return out
}

// liouvillian returns the matrix of dρ/dt without the fields.
func liouvillian(sys propagate.Open) matrix {
	g, one := operator.Matrix(operator.Scale(-1i, operator.Add(sys.H0, sys.Loss()))), operator.Matrix(operator.Identity(sys.H0.Dim()))
	sum := operator.Add(twoSided(g, one), twoSided(one, dagger(g)))
	for _, jump := range mapped(sys.Jumps, operator.Matrix) {
		sum = operator.Add(sum, twoSided(jump, dagger(jump)))
	}
	return operator.Matrix(sum)
}
