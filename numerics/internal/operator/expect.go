package operator

import "gonum.org/v1/gonum/cmplxs"

// Expect returns Re⟨psi|a|psi⟩ for the Applier of a, and leaves a·psi in scratch.
func Expect(apply Applier, psi, scratch []complex128) float64 {
	apply(scratch, psi)
	return real(cmplxs.Dot(psi, scratch))
}

// Spread returns the standard deviation of a Hermitian operator in a state of norm 1.
func Spread(a Operator, psi []complex128) float64 {
	image := Apply(a, psi)
	cmplxs.AddScaled(image, -cmplxs.Dot(psi, image), psi)
	return cmplxs.Norm(image, 2)
}

// A Meter returns Re⟨psi|a|psi⟩ for one operator a. Like an Applier it does not
// allocate and serves one goroutine.
type Meter func(psi []complex128) float64

// A metered has a cheaper way to its mean than Expect. A function of P takes one
// transform, A·O·A one application of A, and a Chebyshev series half its terms.
type metered interface{ meter() Meter }

// NewMeter returns the Meter of a.
func NewMeter(a Operator) Meter {
	if m, ok := a.(metered); ok {
		return m.meter()
	}
	return plainMeter(a)
}

func plainMeter(a Operator) Meter {
	apply, scratch := a.Applier(), make([]complex128, a.Dim())
	return func(psi []complex128) float64 { return Expect(apply, psi, scratch) }
}

// weigh returns Σ Re(values) |psi|².
func weigh(values, psi []complex128) (sum float64) {
	values = values[:len(psi)]
	for i, v := range psi {
		sum += real(values[i]) * abs2(v)
	}
	return sum
}
