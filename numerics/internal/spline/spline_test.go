package spline

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"
)

func TestReproducesPolynomialsAndTheirDerivatives(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for rows := 2; rows < 12; rows++ {
		var c [4]complex128
		for i := range min(rows, 4) {
			c[i] = complex(rng.NormFloat64(), rng.NormFloat64())
		}
		exact := func(at float64) [4]complex128 {
			x := complex(at, 0)
			return [4]complex128{c[0] + x*(c[1]+x*(c[2]+x*c[3])), c[1] + x*(2*c[2]+3*x*c[3]), 2*c[2] + 6*x*c[3], 6 * c[3]}
		}
		x, y := make([]float64, rows), make([]complex128, rows)
		for i := range x {
			x[i] = float64(i) + 0.8*rng.Float64()
			y[i] = exact(x[i])[0]
		}
		s, err := New(x, y)
		if err != nil {
			t.Fatal(err)
		}
		for range 20 {
			at := x[0] + (x[rows-1]-x[0])*rng.Float64()
			for order, want := range exact(at) {
				if got := s.At(at, order); !(cmplx.Abs(got-want) < 1e-9) {
					t.Errorf("%d rows: derivative %d at %g is %v, want %v", rows, order, at, got, want)
				}
			}
		}
		if !s.Covers(x[0]-1e-13) || s.Covers(x[0]-1e-6) || s.Covers(x[rows-1]+1e-6) {
			t.Errorf("%d rows: the range is wrong", rows)
		}
	}
}

func TestRefusesUnfitTables(t *testing.T) {
	for _, x := range [][]float64{{}, {1}, {1, 1}, {2, 1}, {0, math.NaN()}, {0, math.Inf(1)}} {
		if _, err := New(x, make([]complex128, len(x))); err == nil {
			t.Errorf("%v is accepted", x)
		}
	}
}
