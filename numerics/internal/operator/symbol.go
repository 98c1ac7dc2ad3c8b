package operator

import (
	"math"
	"math/cmplx"
)

// Symbol returns the classical value of an operator on a grid: its value where X is
// the j-th point and P the k-th of the Wavenumbers, as if the two commuted. A term of
// low rank has no such value, and counts as 0.
func Symbol(a Operator, j, k int) complex128 {
	var value complex128
	switch a := a.(type) {
	case *Diagonal:
		return a.Values[j]
	case *Momentum:
		return a.Values[k]
	case *Dense:
		// What a does to a plane wave, seen at the point.
		for i, v := range a.Row(j) {
			value += v * cmplx.Rect(1, 2*math.Pi*float64((i-j)*k%a.N)/float64(a.N))
		}
	case *Chebyshev:
		return a.at(real(Symbol(a.Of, j, k)))
	case *Sum:
		for _, term := range a.Terms {
			value += Symbol(term, j, k)
		}
	case *Product:
		value = 1
		for _, factor := range a.Factors {
			value *= Symbol(factor, j, k)
		}
	}
	return value
}

// Kinetic returns what the k-th momentum adds to the real Symbol at the j-th point. The
// potential is left out beforehand, so a high wall costs no digits.
func Kinetic(a Operator, j, k int) (energy float64) {
	switch a := a.(type) {
	case *Diagonal:
		return 0
	case *Sum:
		for _, term := range a.Terms {
			energy += Kinetic(term, j, k)
		}
		return energy
	}
	return real(Symbol(a, j, k) - Symbol(a, j, 0))
}
