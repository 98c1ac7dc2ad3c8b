// Package spline interpolates tables.
package spline

import (
	"errors"
	"math"
	"math/cmplx"
	"slices"
	"sort"

	"gonum.org/v1/gonum/mat"
)

// A Spline is the not-a-knot cubic spline through a table, which reproduces any cubic.
//
// gonum's interp.NotAKnotCubic is the same curve, but it factorizes a dense matrix,
// which takes minutes for a long table, and it has no second derivative.
type Spline struct {
	x         []float64
	y, slopes []complex128
	join      Join // Lines and Steps need no slopes
	// Padded makes the curve 0 outside the table.
	Padded bool
}

// New returns the spline through y over the strictly ascending x.
// Two rows give a line and three a parabola.
func New(x []float64, y []complex128) (*Spline, error) {
	n := len(x)
	if err := check(x, y); err != nil {
		return nil, err
	}
	h := func(i int) float64 { return x[i+1] - x[i] }
	// The slopes solve a tridiagonal system (de Boor, A Practical Guide to Splines, ch. IV).
	lower, diagonal, upper := make([]float64, n-1), make([]float64, n), make([]float64, n-1)
	right := mat.NewDense(n, 2, nil)
	set := func(row, i int, a float64, j int, b float64) { // a·(chord i) + b·(chord j)
		z := (y[i+1]-y[i])*complex(a/h(i), 0) + (y[j+1]-y[j])*complex(b/h(j), 0)
		right.SetRow(row, []float64{real(z), imag(z)})
	}
	for i := 1; i < n-1; i++ {
		lower[i-1], diagonal[i], upper[i] = h(i), 2*(h(i-1)+h(i)), h(i-1)
		set(i, i-1, 3*h(i), i, 3*h(i-1))
	}
	end := func(row, outer, inner int, beside *float64) {
		switch n {
		case 2:
			diagonal[row] = 1
			set(row, outer, 1, outer, 0)
		case 3:
			diagonal[row], *beside = 1, 1
			set(row, outer, 2, outer, 0)
		default:
			a, b := h(outer), h(inner)
			diagonal[row], *beside = b, a+b
			set(row, outer, b*(3*a+2*b)/(a+b), inner, a*a/(a+b))
		}
	}
	end(0, 0, 1, &upper[0])
	end(n-1, n-2, n-3, &lower[n-2])

	var solution mat.Dense
	err := mat.NewTridiag(n, lower, diagonal, upper).SolveTo(&solution, false, right)
	s := &Spline{x: x, y: y, slopes: make([]complex128, n)}
	for i := range s.slopes {
		if err == nil {
			s.slopes[i] = complex(solution.At(i, 0), solution.At(i, 1))
		}
		if err != nil || !finite(s.slopes[i]) {
			return nil, errors.New("the table's rows are too unevenly spaced for a spline")
		}
	}
	return s, nil
}

func check(x []float64, y []complex128) error {
	if len(x) < 2 || len(y) != len(x) {
		return errors.New("a table needs two rows or more")
	}
	for i := range x {
		if !finite(y[i]) || math.IsInf(x[i], 0) || (i > 0 && !(x[i] > x[i-1])) {
			return errors.New("a table needs finite numbers, with no two rows at the same place")
		}
	}
	return nil
}

// Covers reports whether the curve has a value at x.
func (s *Spline) Covers(x float64) bool { return s.Padded && !math.IsNaN(x) || s.holds(x) }

// holds reports whether x is in the table. It allows for round-off at the ends, such as a change of units leaves.
func (s *Spline) holds(x float64) bool {
	first, last := s.x[0], s.x[len(s.x)-1]
	slack := 1e-9*(last-first) + 1e-14*max(math.Abs(first), math.Abs(last))
	return first-slack <= x && x <= last+slack
}

// At returns the derivative of that order, which is 0 for the value. Outside the
// table it continues the nearest piece, unless it is Padded.
func (s *Spline) At(x float64, order int) complex128 {
	if s.Padded && !s.holds(x) {
		return 0
	}
	i, onKnot := slices.BinarySearch(s.x, x)
	if onKnot && order == 0 {
		return s.y[i]
	}
	i = max(0, min(i-1, len(s.x)-2))
	perH, u := complex(1/(s.x[i+1]-s.x[i]), 0), complex(x-s.x[i], 0)
	chord := (s.y[i+1] - s.y[i]) * perH
	var c1, c2, c3 complex128
	switch s.join {
	case Steps:
		if x > s.x[i+1] {
			i++
		}
	case Lines:
		c1 = chord
	default:
		c1 = s.slopes[i]
		c2 = (3*chord - 2*c1 - s.slopes[i+1]) * perH
		c3 = (c1 + s.slopes[i+1] - 2*chord) * perH * perH
	}
	switch order {
	case 0:
		return s.y[i] + u*(c1+u*(c2+u*c3))
	case 1:
		return c1 + u*(2*c2+3*u*c3)
	case 2:
		return 2*c2 + 6*u*c3
	case 3:
		return 6 * c3
	}
	return 0
}

// Rows returns the x of the table's rows, which the caller must not change.
func (s *Spline) Rows() []float64 { return s.x }

// RowsBetween counts the table's rows from a to b, in either order.
func (s *Spline) RowsBetween(a, b float64) int {
	return sort.SearchFloat64s(s.x, max(a, b)) - sort.SearchFloat64s(s.x, min(a, b))
}

// Range returns the first and the last x of the table.
func (s *Spline) Range() (first, last float64) { return s.x[0], s.x[len(s.x)-1] }

// Outside reports whether the curve is padded with 0 all the way from lo to hi.
func (s *Spline) Outside(lo, hi float64) bool {
	return s.Padded && (hi < s.x[0] && !s.holds(hi) || lo > s.x[len(s.x)-1] && !s.holds(lo))
}

// Narrowest returns the width of the narrowest piece.
func (s *Spline) Narrowest() float64 {
	width := math.Inf(1)
	for i := range len(s.x) - 1 {
		width = min(width, s.x[i+1]-s.x[i])
	}
	return width
}

func finite(z complex128) bool { return !cmplx.IsInf(z) && !cmplx.IsNaN(z) }
