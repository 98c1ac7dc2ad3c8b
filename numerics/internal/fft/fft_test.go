package fft

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestAgainstTheDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for n := 1; n < 140; n++ {
		x := make([]complex128, n)
		for j := range x {
			x[j] = complex(rng.NormFloat64(), rng.NormFloat64())
		}
		f, b := slices.Clone(x), slices.Clone(x)
		New(n).Forward(f)
		New(n).Inverse(b)
		for k := range n {
			var want complex128
			for j, v := range x {
				want += v * cmplx.Rect(1, -2*math.Pi*float64(j*k%n)/float64(n))
			}
			if cmplx.Abs(f[k]-want) > 1e-12 || cmplx.Abs(b[(n-k)%n]-want) > 1e-12 {
				t.Fatalf("n = %d, k = %d: %v and %v, want %v", n, k, f[k], b[(n-k)%n], want)
			}
		}
	}
}
