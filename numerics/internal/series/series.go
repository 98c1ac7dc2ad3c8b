// Package series sums cosine series on shifted, evenly spaced times.
package series

import (
	"math"
	"math/cmplx"

	"hgc/numerics/internal/fft"
)

// A Plan serves one number of steps, band and set of offsets, and one goroutine.
type Plan struct {
	steps int
	fft   *fft.Plan
	shift [][]complex128
	work  []complex128
}

// New returns a plan for the bins k < bins at the times i + offsets[s].
func New(steps, bins int, offsets []float64) *Plan {
	p := &Plan{steps: steps, fft: fft.New(2 * steps), work: make([]complex128, 2*steps)}
	for _, o := range offsets {
		shift := make([]complex128, bins)
		for k := range shift {
			shift[k] = cmplx.Rect(1, math.Pi*float64(k)*o/float64(steps))
		}
		p.shift = append(p.shift, shift)
	}
	return p
}

// Synthesize sets dst[s][i] = Σ_k a[k] cos(πk(i+offsets[s])/steps).
func (p *Plan) Synthesize(dst [][]float64, a []float64) {
	for s, shift := range p.shift {
		clear(p.work)
		for k, z := range shift {
			p.work[k%len(p.work)] += complex(a[k], 0) * z
		}
		p.fft.Inverse(p.work)
		for i := range dst[s] {
			dst[s][i] = real(p.work[i])
		}
	}
}

// Analyze is the transpose of Synthesize.
func (p *Plan) Analyze(a []float64, src [][]float64) {
	clear(a)
	for s, shift := range p.shift {
		clear(p.work)
		for i, v := range src[s] {
			p.work[i] = complex(v, 0)
		}
		p.fft.Inverse(p.work)
		for k, z := range shift {
			a[k] += real(p.work[k%len(p.work)] * z)
		}
	}
}
