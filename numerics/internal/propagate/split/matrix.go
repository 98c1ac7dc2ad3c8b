package split

import (
	"math/cmplx"

	"gonum.org/v1/gonum/mat"

	"hgc/numerics/internal/kernel"
	"hgc/numerics/internal/operator"
)

type matrix = *operator.Dense

func dense(n int, element func(row, column int) complex128) matrix {
	m := &operator.Dense{N: n, Values: make([]complex128, 0, n*n)}
	for i := range n {
		for j := range n {
			m.Values = append(m.Values, element(i, j))
		}
	}
	return m
}

func dagger(m matrix) matrix {
	return dense(m.N, func(i, j int) complex128 { return cmplx.Conj(m.Values[j*m.N+i]) })
}

// product returns a·b. Each of its rows is the transpose of b times that row of a.
func product(a, b matrix) matrix {
	space := kernel.NewSpace(a.N)
	rows, x, y := space.New(a.N), space.New(1), space.New(1)
	for i := range b.N {
		space.Pack(space.At(rows, i), b.Row(i))
	}
	transposed, out := space.Matrix(rows), &operator.Dense{N: a.N, Values: make([]complex128, a.N*a.N)}
	for i := range a.N {
		space.Pack(x, a.Row(i))
		transposed.Apply(y, x)
		space.Unpack(out.Row(i), y)
	}
	return out
}

// twoSided returns the matrix of ρ → a ρ b.
func twoSided(a, b matrix) matrix {
	n := a.N
	return dense(n*n, func(to, from int) complex128 { return a.Row(to / n)[from/n] * b.Row(from % n)[to%n] })
}

// exponential returns exp(a t), by way of the real matrix of twice the size.
func exponential(a matrix, t float64) matrix {
	n := a.N
	whole := mat.NewDense(2*n, 2*n, nil)
	for k, z := range a.Values {
		i, j := k/n, k%n
		whole.Set(i, j, t*real(z))
		whole.Set(i+n, j+n, t*real(z))
		whole.Set(i+n, j, t*imag(z))
		whole.Set(i, j+n, -t*imag(z))
	}
	var e mat.Dense
	e.Exp(whole)
	return dense(n, func(i, j int) complex128 { return complex(e.At(i, j), e.At(i+n, j)) })
}
