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
	c := a.contents()
	return all(c.Numbers, finite) && all(c.Parts, IsFinite) && (c.Numbers != nil || a.norm() <= math.MaxFloat64)
}

func all[T any](items []T, f func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !f(item) })
}

// A hermitian can tell from its own numbers whether it equals its adjoint.
type hermitian interface{ isHermitian() bool }

// IsHermitian reports whether the finite operator a equals its adjoint, but for round-off.
func IsHermitian(a Operator) bool {
	if h, ok := a.(hermitian); ok {
		return h.isHermitian()
	}
	return probeHermitian(a)
}

// roundOff bounds the error of a computed element, relative to the largest one.
const roundOff = 1e-13

// lastDigits is the round-off of a number that has been through a few operations.
const lastDigits = 2e-15

// A loss is small beside the energies that it acts on only if it is small beside their
// differences: a constant or a far wall must not hide it. beside is the share of the typical
// difference that may be anti-Hermitian.
const beside = 1e-8

// spacing returns the median of the differences between neighbouring real parts, leaving out
// those that are round-off. It is the largest value if there are none.
func spacing(values []complex128) float64 {
	const samples = 1000
	var gaps []float64
	for i := 1; i < len(values); i += 1 + len(values)/samples {
		if gap := math.Abs(real(values[i] - values[i-1])); gap > roundOff*math.Abs(real(values[i])) {
			gaps = append(gaps, gap)
		}
	}
	if gaps == nil {
		return largest(values)
	}
	slices.Sort(gaps)
	return gaps[(len(gaps)-1)/2]
}

// isReal reports whether each imaginary part is negligible.
func isReal(values []complex128) bool { return firstComplex(values, 0) < 0 }

// firstComplex returns the index of a value whose imaginary part is not negligible, or -1.
// Round-off from elsewhere may have added noise to each.
func firstComplex(values []complex128, noise float64) int {
	if all(values, func(v complex128) bool { return math.Abs(imag(v)) <= noise }) {
		return -1
	}
	floor, limit := roundOff*largest(values), beside*spacing(values)
	for i, v := range values {
		// Where a function passes through 0, its round-off is that of its neighbours.
		own := max(math.Abs(real(v)), min(math.Abs(real(values[max(i-1, 0)])), math.Abs(real(values[min(i+1, len(values)-1)]))))
		if !(math.Abs(imag(v)) <= noise+lastDigits*own+min(hermitianTolerance*own+floor, limit)) {
			return i
		}
	}
	return -1
}

// Elements is a matrix that is stored element by element, whole or by its diagonals.
type Elements interface {
	Operator
	At(row, column int) complex128
	// Each visits the elements that are stored.
	Each(visit func(row, column int, z complex128))
}

// normOf returns √(‖m‖₁ ‖m‖∞).
func normOf(m Elements) float64 {
	rows, columns := make([]float64, m.Dim()), make([]float64, m.Dim())
	m.Each(func(i, j int, z complex128) {
		size := cmplx.Abs(z)
		rows[i], columns[j] = rows[i]+size, columns[j]+size
	})
	return math.Sqrt(slices.Max(rows)) * math.Sqrt(slices.Max(columns))
}

// Asymmetry finds an element that is not the conjugate of its mirror image. Those off
// the diagonal are held against each other, so that nothing on it can hide one.
func Asymmetry(m Elements) (row, column int, found bool) {
	diagonal, coupling := make([]complex128, m.Dim()), 0.0
	m.Each(func(i, j int, z complex128) {
		if i == j {
			diagonal[i] = z
		} else {
			coupling = max(coupling, math.Abs(real(z)), math.Abs(imag(z)))
		}
	})
	if i := firstComplex(diagonal, roundOff*coupling); i >= 0 {
		return i, i, true
	}
	digits := lastDigits * math.Sqrt(float64(m.Dim()))
	limit, worst := hermitianTolerance*max(coupling, spacing(diagonal)), 0.0
	m.Each(func(i, j int, z complex128) {
		if mirror := cmplx.Conj(m.At(j, i)); z != mirror && i != j {
			noise := digits * math.Sqrt(cmplx.Abs(diagonal[i])) * math.Sqrt(cmplx.Abs(diagonal[j]))
			if gap := cmplx.Abs(z - mirror); !(gap <= limit+noise) && !(gap <= worst) {
				worst, row, column = gap, min(i, j), max(i, j)
			}
		}
	})
	return row, column, row != column
}

// mirrored reports whether a matrix has no Asymmetry.
func mirrored(m Elements) bool {
	_, _, found := Asymmetry(m)
	return !found
}

// probeHermitian reports whether the sum of the terms acts on a random state as its
// adjoint does. The difference is compared with the size of the terms, since they may cancel.
func probeHermitian(terms ...Operator) bool {
	psi := random(rand.New(rand.NewPCG(1, 2)), terms[0].Dim())
	difference := make([]complex128, len(psi))
	var size float64
	for _, term := range terms {
		image := Apply(term, psi)
		whole := hermitianTolerance*largest(image) + roundOff*Norm(term)
		cmplxs.Sub(image, Apply(Adjoint(term), psi))
		cmplxs.Add(difference, image)
		if _, plain := term.(*Diagonal); plain { // whose real part is exact, and may hold any constant
			whole = hermitianTolerance * largest(image)
		}
		size += whole
	}
	return finite(difference) && largest(difference) <= size
}
