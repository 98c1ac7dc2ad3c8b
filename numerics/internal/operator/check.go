package operator

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
)

// hermitianTolerance is the part of an operator, relative to its size, that may be
// anti-Hermitian. It lets through round-off and the last of ten printed digits.
const hermitianTolerance = 1e-9

// IsFinite reports whether a is free of infinities and NaNs.
func IsFinite(a Operator) bool {
	switch a := a.(type) {
	case *Diagonal:
		return finite(a.Values)
	case *Momentum:
		return finite(a.Values)
	case *Dense:
		return finite(a.Values)
	case *LowRank:
		return all(a.Kets, finite) && all(a.Bras, finite)
	case *Chebyshev:
		return finite(a.Coefficients) && IsFinite(a.Of)
	case *Sum:
		return all(a.Terms, IsFinite) && Norm(a) <= math.MaxFloat64
	case *Product:
		return all(a.Factors, IsFinite) && Norm(a) <= math.MaxFloat64
	}
	panic(unknownKind)
}

func all[T any](items []T, f func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !f(item) })
}

// IsHermitian reports whether the finite operator a equals its adjoint, but for round-off.
//
// Terms that are Hermitian on their own are set aside first, so that a steep wall in
// the potential cannot hide a faulty term. What is left, such as XP + PX, is compared
// with its adjoint on seeded random states.
func IsHermitian(a Operator) bool {
	switch a := a.(type) {
	case *Diagonal:
		return isReal(a.Values)
	case *Momentum:
		return isReal(a.Values)
	case *Dense:
		return a.isHermitian()
	case *Chebyshev:
		if isReal(a.Coefficients) {
			return true
		}
	case *Sum:
		rest := slices.DeleteFunc(slices.Clone(a.Terms), IsHermitian)
		return len(rest) == 0 || probeHermitian(rest)
	}
	return probeHermitian([]Operator{a})
}

// roundOff bounds the error of a computed element, relative to the largest one.
const roundOff = 1e-13

// isReal holds each value against its own size, and a small one against the largest.
func isReal(values []complex128) bool {
	floor := roundOff * largest(values)
	return all(values, func(v complex128) bool {
		return math.Abs(imag(v)) <= hermitianTolerance*math.Abs(real(v))+floor
	})
}

func (d *Dense) isHermitian() bool {
	limit := hermitianTolerance * largest(d.Values)
	for i := range d.N {
		for j, v := range d.Row(i)[:i+1] {
			if !(cmplx.Abs(v-cmplx.Conj(d.Values[j*d.N+i])) <= limit) {
				return false
			}
		}
	}
	return true
}

// probeHermitian reports whether the sum of the terms acts on a random state as its
// adjoint does. The difference is held against the terms, which may cancel in the sum.
func probeHermitian(terms []Operator) bool {
	psi := random(rand.New(rand.NewPCG(1, 2)), terms[0].Dim())
	difference := make([]complex128, len(psi))
	var size float64
	for _, term := range terms {
		image := Apply(term, psi)
		size += hermitianTolerance*largest(image) + roundOff*Norm(term)
		cmplxs.Add(difference, image)
		cmplxs.Sub(difference, Apply(Adjoint(term), psi))
	}
	return finite(difference) && largest(difference) <= size
}
