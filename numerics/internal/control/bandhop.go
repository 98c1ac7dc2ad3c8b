package control

import (
	"math"
	"slices"

	"hgc/numerics/internal/pulse"
)

// Course implements Waveform.
func (b *Band) Course(e []float64) []float64 {
	return pulse.NewSampler(b.T, len(e), max(256, 16*len(e))).Sample(e)
}

// Follow implements Waveform. It damps bin k by f_k/(f_k + λ), which is the least-squares
// fit under a bound on the penalty: a plain transform would fill the wings of the filter.
func (b *Band) Follow(course, like []float64) []float64 {
	if b.Limit > 0 {
		for i, v := range course {
			course[i] = min(max(v, -b.Limit), b.Limit)
		}
	}
	wanted, _ := pulse.Transform(course, b.T, len(b.Filter))
	e, peak := make([]float64, len(wanted)), slices.Max(b.Filter)
	// The damping stops at a λ that would weaken the middle of the band too.
	for lambda := 1e-12 * peak; lambda < 0.03*peak; lambda *= math.Sqrt2 {
		for k, f := range b.Filter {
			e[k] = wanted[k] * f / (f + lambda)
		}
		if b.penalty(e, 0, nil) >= b.penalty(like, 0, nil) {
			break
		}
	}
	return e
}
