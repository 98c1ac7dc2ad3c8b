package operator

import "math"

// A Diagonal multiplies each amplitude by its value. On a grid it is a function of X.
type Diagonal struct{ Values []complex128 }

// A Momentum is a function of P. Its values are in the order of Wavenumbers.
type Momentum struct{ Values []complex128 }

// Identity returns the identity of size n.
func Identity(n int) Operator { return Constant(n, 1) }

// Constant returns c times the identity of size n.
func Constant(n int, c complex128) Operator {
	values := make([]complex128, n)
	for i := range values {
		values[i] = c
	}
	return &Diagonal{values}
}

// Scalar reports whether a is stored as a multiple of the identity, and which.
func Scalar(a Operator) (c complex128, ok bool) {
	var values []complex128
	switch a := a.(type) {
	case *Diagonal:
		values = a.Values
	case *Momentum:
		values = a.Values
	}
	if len(values) == 0 {
		return 0, false
	}
	for _, v := range values {
		if v != values[0] {
			return 0, false
		}
	}
	return values[0], true
}

// Wavenumbers returns the eigenvalues of P on a periodic grid, in the order of the
// discrete Fourier transform. With an even count the Nyquist wave number is negative.
func Wavenumbers(points int, length float64) []float64 {
	p := make([]float64, points)
	for k := range p {
		m := k
		if 2*k >= points {
			m -= points
		}
		p[k] = 2 * math.Pi * float64(m) / length
	}
	return p
}

// Dim implements Operator.
func (d *Diagonal) Dim() int { return len(d.Values) }

// Applier implements Operator.
func (d *Diagonal) Applier() Applier {
	return func(dst, src []complex128) { multiply(dst, d.Values, src) }
}

// Dim implements Operator.
func (m *Momentum) Dim() int { return len(m.Values) }

// Applier implements Operator.
func (m *Momentum) Applier() Applier { return throughLayout(m) }
