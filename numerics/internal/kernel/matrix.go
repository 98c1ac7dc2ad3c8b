package kernel

// A Matrix is a square matrix in the layout of its Space.
type Matrix []complex128

// Matrix returns the matrix whose columns fill sets.
func (s *Space) Matrix(fill func(column Vector, j int)) Matrix {
	m := s.New(s.n)
	for j := range s.n {
		fill(s.At(m, j), j)
	}
	return Matrix(m)
}

// Product sets dst to m·x. The two must not overlap.
func (s *Space) Product(dst Vector, m Matrix, x Vector) {
	clear(dst)
	for j, v := range x {
		for i, a := range s.At(Vector(m), j) {
			dst[i] += a * v
		}
	}
}
