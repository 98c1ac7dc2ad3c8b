package eigen

import (
	"testing"

	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/operator/optest"
)

func TestRangeIsSafeAndTight(t *testing.T) {
	rng, g := newRand(), box(8, 60)
	psi := optest.State(rng, g.Points)
	for name, a := range map[string]operator.Operator{
		"small matrix": optest.Hermitian(rng, 5),
		"large matrix": optest.Hermitian(rng, 130),
		"XP + PX":      operator.Add(operator.Mul(g.X(), g.P()), operator.Mul(g.P(), g.X())),
		"varying mass": g.VaryingMass(func(x float64) float64 { return 1 + x*x }, harmonic),
		"projector":    operator.Outer(psi, psi),
		"identity":     operator.Matrix(operator.Identity(30)),
		"zero":         operator.Matrix(operator.Constant(30, 0)),
	} {
		values := mustAll(t, a).Values
		least, most := values[0], values[len(values)-1]
		if lo, hi := Range(a); !(lo <= least+1e-12 && hi >= most-1e-12 && hi-lo <= 1.05*(most-least)) {
			t.Errorf("%s: got [%g, %g] for a spectrum from %g to %g", name, lo, hi, least, most)
		}
	}
}
