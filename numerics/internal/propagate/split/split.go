// Package split propagates by splitting the Hamiltonian in two parts, each of which has
// an exact exponential. A kick is the part that is diagonal beside the dipoles, and so
// holds the fields. A drift is the rest: a Fourier filter on a grid, or a matrix.
//
// Time advances with the drifts, so a kick reads the fields at one instant.
package split

import (
	"slices"

	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/propagate"
)

// Prepare returns the splitting that suits a system, and reports whether there is one.
func Prepare(sys propagate.System) (propagate.Scheme, bool) {
	if len(sys.Dipoles) == 0 {
		return propagate.Scheme{}, false
	}
	g, n := newGrid(sys), sys.H0.Dim()
	if g == nil && n <= maxLevels(sys) || g != nil && n <= smallGrid && g.isLine() {
		if scheme, ok := Kets(propagate.Open{System: sys}); ok {
			return scheme, true
		}
	}
	switch {
	case g == nil:
		return propagate.Scheme{}, false
	case g.isLine():
		return propagate.Scheme{Stepper: g.lineStepper}, true
	}
	return propagate.Scheme{Stepper: g.planeStepper, Divided: g.isDivided()}, true
}

// Up to smallGrid points, a matrix product is as quick as two Fourier transforms.
const smallGrid = 16

// maxLevels is the size up to which matrices beat a polynomial in the Hamiltonian,
// which is cheap where the operators have structure.
func maxLevels(sys propagate.System) int {
	if isA[matrix](sys.H0) || slices.ContainsFunc(sys.Dipoles, isA[matrix]) {
		return 512
	}
	return 256
}

func isA[T operator.Operator](o operator.Operator) bool {
	_, ok := o.(T)
	return ok
}

func mapped[T, U any](items []T, f func(T) U) []U {
	out := make([]U, len(items))
	for i, item := range items {
		out[i] = f(item)
	}
	return out
}

func realParts(values []complex128) []float64 {
	return mapped(values, func(v complex128) float64 { return real(v) })
}
