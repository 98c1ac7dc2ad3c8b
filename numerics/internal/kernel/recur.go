package kernel

// Recur sets dst = image + diagonal·now + b·before + c·base, element by element: one step
// of a three-term recurrence. dst may be any of the others.
func (s *Space) Recur(dst, image, diagonal, now Vector, b float64, before Vector, c float64, base Vector) {
	n := s.Len()
	if s.code != plain {
		s.recur(first(dst, n), first(image, n), first(diagonal, n), first(now, n), first(before, n), first(base, n), b, c, s.rows)
		return
	}
	image, diagonal, now, before, base = image[:n], diagonal[:n], now[:n], before[:n], base[:n]
	for j := range dst[:n] {
		dst[j] = image[j] + diagonal[j]*now[j] + scale(b, before[j]) + scale(c, base[j])
	}
}

// ComplexMatrix is Matrix without the shorter form for real elements, so that the
// Elements of all such matrices are in the same order.
func (s *Space) ComplexMatrix(columns Vector) *Matrix { return s.matrices(columns) }

// Elements returns the matrix's own memory, for forming sums of matrices with real weights.
func (m *Matrix) Elements() Vector { return m.values }
