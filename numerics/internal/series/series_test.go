package series

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestAgainstTheSums(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	random := func(n int) []float64 {
		v := make([]float64, n)
		for i := range v {
			v[i] = rng.NormFloat64()
		}
		return v
	}
	offsets := []float64{0, 0.3, 1.2, 0.5, 0.11, -0.2, 0.7, 0.7, 1}
	for _, steps := range []int{1, 2, 7, 25, 48, 101} {
		for _, bins := range []int{1, 5, 3*steps + 2} {
			p, a, back := New(steps, bins, offsets), random(bins), random(bins)
			var got, src [][]float64
			for s := range offsets {
				got, src = append(got, random(steps+s%2)), append(src, random(steps+1-s/5))
			}
			p.Synthesize(got, a)
			p.Analyze(back, src)
			for s, o := range offsets {
				for k := range bins {
					for i := range steps + 1 {
						c := math.Cos(math.Pi * float64(k) * (float64(i) + o) / float64(steps))
						if i < len(got[s]) {
							got[s][i] -= a[k] * c
						}
						if i < len(src[s]) {
							back[k] -= src[s][i] * c
						}
					}
				}
			}
			for _, rest := range append(got, back) {
				for i, v := range rest {
					if !(math.Abs(v) < 1e-10) {
						t.Fatalf("%d steps, %d bins: off by %g at %d", steps, bins, v, i)
					}
				}
			}
		}
	}
}
