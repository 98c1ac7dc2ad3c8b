package spline

import "math"

// Natural returns the cubic spline through two or more equally spaced values from first to
// last, whose second derivative is 0 at both ends.
func Natural(first, last float64, values []float64) *Spline {
	n := len(values)
	h := (last - first) / float64(n-1)
	s := &Spline{x: make([]float64, n), y: make([]complex128, n), slopes: make([]complex128, n)}
	slopes := make([]float64, n)
	for i := range values {
		slopes[i] = 3 * (values[min(i+1, n-1)] - values[max(i-1, 0)]) / h
	}
	solveNatural(slopes)
	for i, v := range values {
		s.x[i], s.y[i], s.slopes[i] = first+h*float64(i), complex(v, 0), complex(slopes[i], 0)
	}
	s.x[n-1] = last
	return s
}

// solveNatural solves, in place, the symmetric system of a natural spline's slopes: its
// diagonal is 2, 4, …, 4, 2, with ones beside it.
func solveNatural(b []float64) {
	n := len(b)
	pivots := make([]float64, n)
	for i := range b {
		if pivots[i] = 4; i == 0 || i == n-1 {
			pivots[i] = 2
		}
		if i > 0 {
			pivots[i] -= 1 / pivots[i-1]
			b[i] -= b[i-1] / pivots[i-1]
		}
	}
	b[n-1] /= pivots[n-1]
	for i := n - 2; i >= 0; i-- {
		b[i] = (b[i] - b[i+1]) / pivots[i]
	}
}

// An Adjoint finds the derivative, by the values of a Natural spline, of a weighted sum of
// readings of it. Its work is that of the readings, however many values there are.
type Adjoint struct {
	first, h       float64
	values, slopes []float64 // the derivative by each; a slope is counted in units of 1/h
}

// NewAdjoint returns an empty sum for a spline through n values.
func NewAdjoint(first, last float64, n int) *Adjoint {
	return &Adjoint{first, (last - first) / float64(n-1), make([]float64, n), make([]float64, n)}
}

// Add adds weight times the spline's derivative of that order at x.
func (a *Adjoint) Add(x float64, order int, weight float64) {
	u := (x - a.first) / a.h
	i := max(0, min(int(math.Ceil(u))-1, len(a.values)-2))
	u -= float64(i)
	var p [4]float64 // the derivatives of 1, u, u² and u³
	switch order {
	case 0:
		p = [4]float64{1, u, u * u, u * u * u}
	case 1:
		p, weight = [4]float64{0, 1, 2 * u, 3 * u * u}, weight/a.h
	case 2:
		p, weight = [4]float64{0, 0, 2, 6 * u}, weight/(a.h*a.h)
	case 3:
		p, weight = [4]float64{0, 0, 0, 6}, weight/(a.h*a.h*a.h)
	}
	rise := 3*p[2] - 2*p[3]
	a.values[i] += weight * (p[0] - rise)
	a.values[i+1] += weight * rise
	a.slopes[i] += weight * (p[1] - 2*p[2] + p[3])
	a.slopes[i+1] += weight * (p[3] - p[2])
}

// AddTo adds the derivative by each value to gradient. No Add may follow.
func (a *Adjoint) AddTo(gradient []float64) {
	solveNatural(a.slopes)
	for i, s := range a.slopes {
		gradient[i] += a.values[i]
		gradient[min(i+1, len(a.slopes)-1)] += 3 * s
		gradient[max(i-1, 0)] -= 3 * s
	}
}
