package dynamics

import (
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"

	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/propagate"
	"hgc/numerics/internal/propagate/split"
)

// ket is the Schrödinger equation of a pure state.
type ket struct {
	system propagate.System
	scheme func(propagate.System) propagate.Scheme // that of the space
}

func (k ket) size() int                   { return k.system.H0.Dim() }
func (ket) holdsMixtures() bool           { return false }
func (ket) show(s *State, x []complex128) { s.Psi = x }

func (k ket) alone(sys propagate.Open) propagate.Scheme { return k.scheme(sys.System) }

func (ket) sideBySide(systems ...propagate.Open) (propagate.Scheme, bool) {
	return split.Kets(systems...)
}

func (ket) first(p *path) []complex128 { return p.Starts[p.start.j] }

func (ket) source(o operator.Operator) (operator.Applier, float64) {
	return o.Applier(), operator.Cost(o)
}

func (ket) mean(o operator.Operator, psi []complex128) (value, size float64) {
	oPsi := operator.Apply(o, psi)
	return real(cmplxs.Dot(psi, oPsi)), cmplxs.Norm(oPsi, 2)
}

// rate is ⟨i(H†O − OH)⟩ with the whole generator H, so it depends on the fields too,
// unless O commutes with the dipoles.
func (k ket) rate(o operator.Operator, psi []complex128, fields []float64) (value, size float64) {
	oPsi, hPsi := operator.Apply(o, psi), k.generator(psi, fields, false)
	return 2 * imag(cmplxs.Dot(oPsi, hPsi)), cmplxs.Norm(oPsi, 2) * cmplxs.Norm(hPsi, 2)
}

func (k ket) addRate(chi []complex128, slopes []float64, weight float64, o operator.Operator, psi []complex128, fields []float64) {
	oPsi := operator.Apply(o, psi)
	cmplxs.AddScaled(chi, complex(0, weight), k.generator(oPsi, fields, true))
	cmplxs.AddScaled(chi, complex(0, -weight), operator.Apply(o, k.generator(psi, fields, false)))
	for c, mu := range k.system.Dipoles {
		slopes[c] -= 2 * weight * imag(cmplxs.Dot(oPsi, operator.Apply(mu, psi)))
	}
}

// generator applies H = H0 + W − Σ μ ε, or its adjoint.
func (k ket) generator(psi []complex128, fields []float64, adjoint bool) []complex128 {
	out := operator.Apply(k.system.H0, psi)
	for j, w := range k.system.Absorber {
		if adjoint {
			w = cmplx.Conj(w)
		}
		out[j] += w * psi[j]
	}
	for c, mu := range k.system.Dipoles {
		cmplxs.AddScaled(out, complex(-fields[c], 0), operator.Apply(mu, psi))
	}
	return out
}
