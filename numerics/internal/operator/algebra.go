package operator

// The constructors Add, Mul, Scale and Adjoint keep each operator in the simplest of a
// few forms, so that its user can pick a method by looking at the type:
//
//   - functions of X merge with each other, as do functions of P, and a multiple of
//     the identity merges with either;
//   - sums are flat and numbers are multiplied into their terms, but a product of
//     sums is not multiplied out;
//   - a product with a factor of low rank has low rank;
//   - sums and products of Banded and Diagonal matrices are one of those two;
//   - whatever meets a small Dense becomes Dense. Nothing else does, except a LowRank
//     whose rank reaches half its size, and a Banded with too many diagonals.

// smallDense is the largest Dense that absorbs what it meets. Past it, multiplying
// two matrices takes longer than a user expects a problem to load.
const smallDense = 1024

const sizeMismatch = "operator: sizes do not match"

func commonDim(a, b Operator) int {
	if a.Dim() != b.Dim() {
		panic(sizeMismatch)
	}
	return a.Dim()
}

// Scale returns c·a.
func Scale(c complex128, a Operator) Operator {
	switch {
	case c == 1:
		return a
	case c == 0 && IsFinite(a):
		return Constant(a.Dim(), 0)
	}
	return a.scale(c)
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

func total[T any, N float64 | complex128](items []T, f func(T) N) (sum N) {
	for _, item := range items {
		sum += f(item)
	}
	return sum
}
