package kernel

import "math/cmplx"

// Dipoles are the real diagonal operators that the fields multiply.
type Dipoles struct {
	space  *Space
	values [][]float64
}

// Dipoles lays out one or more dipoles.
func (s *Space) Dipoles(values [][]float64) *Dipoles { return &Dipoles{s, values} }

// A Kick multiplies a vector by exp(fixed + i Σ_c θ_c μ_c).
type Kick struct {
	*Dipoles
	fixed []complex128
}

// Kick returns the kick with that fixed exponent.
func (d *Dipoles) Kick(fixed []complex128) *Kick { return &Kick{d, fixed} }

func (k *Kick) phase(j int, theta []float64) complex128 {
	z := k.fixed[j]
	for c, mu := range k.values {
		z += complex(0, theta[c]*mu[j])
	}
	return cmplx.Exp(z)
}

// Apply kicks psi, and copies the result to record unless that is nil.
func (k *Kick) Apply(psi, record Vector, theta []float64) {
	for j := range psi {
		psi[j] *= k.phase(j, theta)
	}
	copy(record, psi)
}

// Retract takes χ = ∂J/∂ψ* back across the kick that gave psi, and sets slopes to
// ∂J/∂θ. With undo it takes psi back as well, which is right if the kick is unitary.
func (k *Kick) Retract(chi, psi Vector, theta, slopes []float64, undo bool) {
	clear(slopes)
	for j := range chi {
		for c, mu := range k.values {
			slopes[c] -= 2 * mu[j] * imag(cmplx.Conj(chi[j])*psi[j])
		}
		p := cmplx.Conj(k.phase(j, theta))
		chi[j] *= p
		if undo {
			psi[j] *= p
		}
	}
}
