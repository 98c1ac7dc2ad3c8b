package numerics

import (
	"math"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/cmplxs"

	"hgc/lang/ir"
	"hgc/numerics/internal/model"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/term"
)

// plainTerms computes J from its definition, and shares no code with the propagators:
// dense matrices, the classical Runge–Kutta method, Simpson's rule and sums of cosines.
func plainTerms(tb testing.TB, m *model.Problem, field Field, steps int) Terms {
	tb.Helper()
	h, root := m.T/float64(steps), math.Sqrt(2/math.Pi)
	delta := func(k int) float64 { return math.Pi / m.T / float64(2-min(k, 1)) }
	times := func(a *operator.Dense, psi []complex128) []complex128 {
		out := make([]complex128, a.N)
		for i := range out {
			for j, v := range a.Row(i) {
				out[i] += v * psi[j]
			}
		}
		return out
	}
	h0 := operator.Matrix(m.H0)
	var dipoles []*operator.Dense
	for _, f := range m.Controls.Fields {
		dipoles = append(dipoles, operator.Matrix(f.Operator))
	}
	rate := func(t float64, psi []complex128) []complex128 {
		out := times(h0, psi)
		for j, w := range m.Absorber {
			out[j] += w * psi[j]
		}
		for c, mu := range dipoles {
			var eps float64
			for k, e := range field[c] {
				eps += root * delta(k) * e * math.Cos(float64(k)*math.Pi*t/m.T)
			}
			cmplxs.AddScaled(out, complex(-eps, 0), times(mu, psi))
		}
		cmplxs.Scale(-1i, out)
		return out
	}
	ahead := func(psi []complex128, dt float64, slope []complex128) []complex128 {
		return cmplxs.AddScaledTo(make([]complex128, len(psi)), psi, complex(dt, 0), slope)
	}
	states := [][]complex128{m.Psi0}
	for i := range steps {
		t, psi := float64(i)*h, states[i]
		a := rate(t, psi)
		b := rate(t+h/2, ahead(psi, h/2, a))
		c := rate(t+h/2, ahead(psi, h/2, b))
		d := rate(t+h, ahead(psi, h, c))
		states = append(states, ahead(ahead(ahead(ahead(psi, h/6, a), h/3, b), h/3, c), h/6, d))
	}
	integral := func(f func(i int, t float64) float64) (sum float64) {
		for i := range states {
			weight := float64(2 + 2*(i%2))
			if i == 0 || i == steps {
				weight = 1
			}
			sum += weight * h / 3 * f(i, min(m.T, float64(i)*h))
		}
		return sum
	}
	signal := func(o operator.Operator) (values []float64) {
		dense := operator.Matrix(o)
		for _, psi := range states {
			values = append(values, real(cmplxs.Dot(psi, times(dense, psi))))
		}
		return values
	}

	var terms Terms
	last := states[steps]
	for c, f := range m.Controls.Bands() {
		for k, v := range f.Filter {
			if v > 0 {
				terms.Penal -= delta(k) * field[c][k] * field[c][k] / v
			}
		}
	}
	seen := map[string]int{}
	for _, block := range m.Terms {
		seen[block.Kind]++
		strength := func(name string) float64 {
			return must(m.Number(ir.Path{Kind: block.Kind, Index: seen[block.Kind] - 1, Name: name}))(tb)
		}
		switch b := block.Term.(type) {
		case term.Emission:
			s := signal(b.Operator)
			for k, g := range b.Filter {
				c := root * integral(func(i int, t float64) float64 { return s[i] * math.Cos(float64(k)*math.Pi*t/m.T) })
				terms.Max += delta(k) * g * c * c / 2
			}
		case term.Forbidden:
			s := signal(b.Operator)
			terms.Forb -= strength("gamma") * integral(func(i int, _ float64) float64 { return s[i] })
		case term.Boundary:
			z := cmplxs.Dot(rate(m.T, last), operator.Apply(b.Operator, last))
			terms.Bound -= strength("kappa") * math.Pow(real(z+cmplx.Conj(z)), 2) / 2
		case term.Final:
			reward, _, err := block.Reward(signal(b.Operator)[steps])
			check(tb, err)
			terms.Final += reward
		case term.Track:
			terms.Track += integral(func(i int, t float64) float64 {
				o := b.Operator
				if o == nil {
					o = must(b.At(t))(tb)
				}
				return must(b.Weight(t))(tb) * real(cmplxs.Dot(states[i], operator.Apply(o, states[i])))
			})
		}
	}
	return terms
}
