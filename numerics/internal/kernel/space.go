// Package kernel holds the inner loops of propagation.
package kernel

// A Vector is a state in the layout of its Space.
type Vector []complex128

// A Real is a real vector in the layout of its Space.
type Real []float64

// A Space is a layout for vectors of one length.
type Space struct{ n int }

// NewSpace returns the space of vectors of length n.
func NewSpace(n int) *Space { return &Space{n} }

// Len is the length of a Vector.
func (s *Space) Len() int { return s.n }

// New returns count zero vectors, end to end.
func (s *Space) New(count int) Vector { return make(Vector, count*s.n) }

// At returns the k-th of the vectors in v.
func (s *Space) At(v Vector, k int) Vector { return v[k*s.n : (k+1)*s.n] }

// Pack lays src out in dst.
func (s *Space) Pack(dst Vector, src []complex128) { copy(dst, src) }

// Unpack is the inverse of Pack.
func (s *Space) Unpack(dst []complex128, src Vector) { copy(dst, src) }

// Real returns f(0), f(1), … laid out.
func (s *Space) Real(f func(j int) float64) Real {
	r := make(Real, s.n)
	for j := range r {
		r[j] = f(j)
	}
	return r
}

// Overlap returns Re Σ w conj(x) y.
func (s *Space) Overlap(w Real, x, y Vector) (sum float64) {
	for j, v := range w {
		sum += v * (real(x[j])*real(y[j]) + imag(x[j])*imag(y[j]))
	}
	return sum
}

// AddWeighted adds c·w·x to dst.
func (s *Space) AddWeighted(dst Vector, c float64, w Real, x Vector) {
	for j, v := range w {
		dst[j] += complex(c*v*real(x[j]), c*v*imag(x[j]))
	}
}
