package split

import (
	"math/cmplx"

	"hgc/numerics/internal/kernel"
)

// A matrix is built as its columns: vectors of a space, end to end.

// columns returns those of a linear map.
func columns(space *kernel.Space, apply linear) kernel.Vector {
	unit, x, out := make([]complex128, space.Dim()), space.New(1), space.New(space.Dim())
	for j := range unit {
		unit[j] = 1
		space.Pack(x, unit)
		unit[j] = 0
		apply(space.At(out, j), x)
	}
	return out
}

// packed returns the columns of the matrix with those elements.
func packed(space *kernel.Space, element func(row, column int) complex128) kernel.Vector {
	column, out := make([]complex128, space.Dim()), space.New(space.Dim())
	for j := range column {
		for i := range column {
			column[i] = element(i, j)
		}
		space.Pack(space.At(out, j), column)
	}
	return out
}

// adjoint returns the columns of the conjugate transpose.
func adjoint(space *kernel.Space, m kernel.Vector) kernel.Vector {
	n := space.Dim()
	plain := make([]complex128, n*n)
	for j := range n {
		space.Unpack(plain[j*n:], space.At(m, j))
	}
	return packed(space, func(i, j int) complex128 { return cmplx.Conj(plain[i*n+j]) })
}

// times returns the columns of a·b.
func times(space *kernel.Space, a *kernel.Matrix, b kernel.Vector) kernel.Vector {
	out := space.New(space.Dim())
	for j := range space.Dim() {
		a.Apply(space.At(out, j), space.At(b, j))
	}
	return out
}
