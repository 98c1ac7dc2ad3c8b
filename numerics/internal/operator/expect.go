package operator

import (
	"gonum.org/v1/gonum/cmplxs"

	"hgc/numerics/internal/fft"
)

// Expect returns Re⟨psi|a|psi⟩ for the Applier of a, and leaves a·psi in scratch.
func Expect(apply Applier, psi, scratch []complex128) float64 {
	apply(scratch, psi)
	return real(cmplxs.Dot(psi, scratch))
}

// A Meter returns Re⟨psi|a|psi⟩ for one operator a. Like an Applier it does not
// allocate and serves one goroutine.
type Meter func(psi []complex128) float64

// NewMeter returns the Meter of a. It is cheaper than Expect: a function of P takes
// one transform, A·O·A one application of A, and a Chebyshev series half its terms.
func NewMeter(a Operator) Meter {
	if d, ok := a.(*Diagonal); ok {
		return func(psi []complex128) float64 { return weigh(d.Values, psi) }
	}
	scratch := make([]complex128, a.Dim())
	switch a := a.(type) {
	case *Momentum:
		plan := fft.New(a.Dim())
		return func(psi []complex128) float64 {
			copy(scratch, psi)
			plan.Forward(scratch)
			return weigh(a.Values, scratch) / float64(len(psi))
		}
	case *Chebyshev:
		return a.meter()
	case *Sum:
		meters := mapped(a.Terms, NewMeter)
		return func(psi []complex128) (sum float64) {
			for _, meter := range meters {
				sum += meter(psi)
			}
			return sum
		}
	case *Product:
		if inner, outer, ok := a.peel(); ok {
			apply, meter := outer.Applier(), NewMeter(inner)
			return func(psi []complex128) float64 {
				apply(scratch, psi)
				return meter(scratch)
			}
		}
	}
	apply := a.Applier()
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
