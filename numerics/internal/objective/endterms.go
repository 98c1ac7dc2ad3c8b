package objective

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"

	"hgc/numerics/internal/model"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/pulse"
)

// final is reward(⟨O⟩ at T).
type final struct {
	model.Final
	image []complex128 // Oψ
	slope float64
}

func (*final) kind() Kind { return Final }

func (t *final) value(o *Objective) (value, noise float64, err error) {
	t.image = operator.Apply(t.Operator, o.Driver.Final)
	p := real(cmplxs.Dot(o.Driver.Final, t.image))
	value, t.slope, err = t.Reward(p)
	return value, o.linearNoise() * math.Abs(t.slope) * max(faint, cmplxs.Norm(t.image, 2)), err
}

func (t *final) feed(_ *Objective, s *source) {
	cmplxs.AddScaled(s.seed, complex(t.slope, 0), t.image)
}

// boundary is −½ κ D², where D = d⟨O⟩/dt at T is ⟨M⟩ with M = i(H†O − OH). H is the
// whole generator, so D depends on ε(T) as well unless O commutes with the dipoles.
type boundary struct {
	model.Boundary
	oPsi, hPsi []complex128
	rate       float64
}

func (*boundary) kind() Kind { return Bound }

func (t *boundary) value(o *Objective) (value, noise float64, err error) {
	t.oPsi, t.hPsi = operator.Apply(t.Operator, o.Driver.Final), o.generator(o.Driver.Final, false)
	t.rate = 2 * imag(cmplxs.Dot(t.oPsi, t.hPsi))
	doubt := squaredNoise * cmplxs.Norm(t.oPsi, 2) * cmplxs.Norm(t.hPsi, 2)
	return -t.Kappa * t.rate * t.rate / 2, t.Kappa * doubt * doubt / 2, nil
}

func (t *boundary) feed(o *Objective, s *source) {
	p, pull := o.plan.Problem, -t.Kappa*t.rate // ∂J/∂D
	cmplxs.AddScaled(s.seed, complex(0, pull), o.generator(t.oPsi, true))
	cmplxs.AddScaled(s.seed, complex(0, -pull), operator.Apply(t.Operator, t.hPsi))
	for c, f := range p.Fields {
		slope := -2 * pull * imag(cmplxs.Dot(t.oPsi, operator.Apply(f.Operator, o.Driver.Final)))
		for k := range s.direct[c] {
			s.direct[c][k] += slope * atEnd(k, p.T)
		}
	}
}

// atEnd returns ∂ε(T)/∂e_k.
func atEnd(k int, T float64) float64 { return pulse.Norm * pulse.Delta(k, T) * float64(1-k%2*2) }

// generator applies H(T) = H0 + W − Σ μ ε(T), or its adjoint.
func (o *Objective) generator(psi []complex128, adjoint bool) []complex128 {
	p := o.plan.Problem
	out := operator.Apply(p.H0, psi)
	for j, w := range p.Absorber {
		if adjoint {
			w = cmplx.Conj(w)
		}
		out[j] += w * psi[j]
	}
	for c, f := range p.Fields {
		var end float64
		for k, e := range o.e[c] {
			end += e * atEnd(k, p.T)
		}
		cmplxs.AddScaled(out, complex(-end, 0), operator.Apply(f.Operator, psi))
	}
	return out
}
