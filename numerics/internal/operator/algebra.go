package operator

// The constructors Add, Mul, Scale and Adjoint keep each operator in the simplest of a
// few forms, so that its user can pick a method by looking at the type:
//
//   - functions of X merge with each other, as do functions of P, and a multiple of
//     the identity merges with either;
//   - sums are flat and numbers are multiplied into their terms, but a product of
//     sums is not multiplied out;
//   - a product with a factor of low rank has low rank;
//   - whatever meets a small Dense becomes Dense. Nothing else does, except a LowRank
//     whose rank reaches half its size.

import (
	"math"
	"math/cmplx"
	"slices"
)

// smallDense is the largest Dense that absorbs what it meets. Past it, multiplying
// two matrices takes longer than a user expects a problem to load.
const smallDense = 1024

const (
	sizeMismatch = "operator: sizes do not match"
	unknownKind  = "operator: unknown kind of operator"
)

func isSmallDense(a Operator) bool {
	d, ok := a.(*Dense)
	return ok && d.N <= smallDense
}

func commonDim(a, b Operator) int {
	if a.Dim() != b.Dim() {
		panic(sizeMismatch)
	}
	return a.Dim()
}

// Scale returns c·a.
func Scale(c complex128, a Operator) Operator {
	if c == 1 {
		return a
	}
	if c == 0 && IsFinite(a) {
		return Constant(a.Dim(), 0)
	}
	scale := func(v []complex128) []complex128 { return scaled(c, v) }
	switch a := a.(type) {
	case *Diagonal:
		return &Diagonal{scale(a.Values)}
	case *Momentum:
		return momentum(scale(a.Values))
	case *Dense:
		return &Dense{a.N, scale(a.Values)}
	case *LowRank:
		return &LowRank{a.N, mapped(a.Kets, scale), a.Bras}
	case *Chebyshev:
		return &Chebyshev{a.Of, a.Lo, a.Hi, scale(a.Coefficients)}
	case *Sum:
		return &Sum{mapped(a.Terms, func(term Operator) Operator { return Scale(c, term) })}
	case *Product:
		factors := slices.Clone(a.Factors)
		middle := len(factors) / 2
		factors[middle] = Scale(c, factors[middle])
		return &Product{factors}
	}
	panic(unknownKind)
}

// Adjoint returns the conjugate transpose of a.
func Adjoint(a Operator) Operator {
	switch a := a.(type) {
	case *Diagonal:
		return &Diagonal{mapped(a.Values, cmplx.Conj)}
	case *Momentum:
		return &Momentum{mapped(a.Values, cmplx.Conj)}
	case *Dense:
		return a.adjoint()
	case *LowRank:
		return &LowRank{a.N, a.Bras, a.Kets}
	case *Chebyshev:
		return &Chebyshev{a.Of, a.Lo, a.Hi, mapped(a.Coefficients, cmplx.Conj)}
	case *Sum:
		return &Sum{mapped(a.Terms, Adjoint)}
	case *Product:
		factors := mapped(a.Factors, Adjoint)
		slices.Reverse(factors)
		return &Product{factors}
	}
	panic(unknownKind)
}

// Apply returns a·psi in a new slice. In a loop, use an Applier.
func Apply(a Operator, psi []complex128) []complex128 {
	if len(psi) != a.Dim() {
		panic(sizeMismatch)
	}
	dst := make([]complex128, len(psi))
	a.Applier()(dst, psi)
	return dst
}

// Cost estimates the complex multiplications in one application of a.
func Cost(a Operator) float64 {
	n := float64(a.Dim())
	switch a := a.(type) {
	case *Diagonal:
		return n
	case *Momentum:
		return n * (1 + math.Log2(n))
	case *Dense:
		return n * n
	case *LowRank:
		return 2 * n * float64(len(a.Kets))
	case *Chebyshev:
		return float64(len(a.Coefficients)) * (Cost(a.Of) + 2*n)
	case *Sum:
		return total(a.Terms, Cost)
	case *Product:
		return total(a.Factors, Cost)
	}
	panic(unknownKind)
}

func total(operators []Operator, f func(Operator) float64) float64 {
	var sum float64
	for _, a := range operators {
		sum += f(a)
	}
	return sum
}
