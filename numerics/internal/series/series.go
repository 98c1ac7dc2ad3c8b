// Package series sums cosine series on shifted, evenly spaced times.
//
// With N steps, x_m = Σ_k a_k cos(πk(m + o)/N) is real and has the period 2N, so one
// complex transform of length N gives it as x_0 + i x_1, x_2 + i x_3, …. The series is
// even in time, so the second half of the period, read backwards, is the series at the
// offset 1 − o. A symmetric scheme thus needs half as many transforms as it has stages.
package series

import (
	"math"
	"math/cmplx"
	"slices"

	"hgc/numerics/internal/fft"
	"hgc/numerics/internal/kernel"
)

// A Plan serves one number of steps, band and set of offsets, and one goroutine.
type Plan struct {
	fft    *fft.Plan
	shifts []shift
	work   []complex128
}

// A shift is one transform.
type shift struct {
	offset, mirror int // indices of the offsets o and 1 − o; the second is −1 if there is none
	// What a_k adds to the transform's input, at k and at −k.
	up, down []complex128
}

// New returns a plan for the bins k < bins at the times i + offsets[s], where i ≤ steps.
func New(steps, bins int, offsets []float64) *Plan {
	p := &Plan{fft: fft.New(steps), work: make([]complex128, steps)}
	done := make([]bool, len(offsets))
	for s, o := range offsets {
		if done[s] {
			continue
		}
		done[s] = true
		mirror := slices.IndexFunc(offsets, func(other float64) bool { return math.Abs(o+other-1) < 1e-14 })
		if mirror >= 0 && !done[mirror] {
			done[mirror] = true
		} else {
			mirror = -1
		}
		up, down := make([]complex128, bins), make([]complex128, bins)
		for k := range bins {
			turn := math.Pi * float64(k) / float64(steps)
			even, odd := cmplx.Rect(0.5, turn*o), cmplx.Rect(0.5, turn*(o+1))
			up[k], down[k] = cmplx.Conj(even)+1i*cmplx.Conj(odd), even+1i*odd
		}
		p.shifts = append(p.shifts, shift{s, mirror, up, down})
	}
	return p
}

// next returns the places of k + 1 and −k − 1 in the transform, given that of k.
func (p *Plan) next(up int) (int, int) {
	if up++; up == len(p.work) {
		return 0, 0
	}
	return up, len(p.work) - up
}

// Synthesize sets dst[s][i] = Σ_k a[k] cos(πk(i+offsets[s])/steps).
func (p *Plan) Synthesize(dst [][]float64, a []float64) {
	x := kernel.Floats(p.work)
	for _, s := range p.shifts {
		clear(p.work)
		up, down := 0, 0
		for k := range s.up {
			p.work[up] += complex(a[k], 0) * s.up[k]
			p.work[down] += complex(a[k], 0) * s.down[k]
			up, down = p.next(up)
		}
		p.fft.Forward(p.work)
		copy(dst[s.offset], x)
		if s.mirror >= 0 {
			for i := range dst[s.mirror] {
				dst[s.mirror][i] = x[len(x)-1-i]
			}
		}
	}
}

// Analyze is the transpose of Synthesize.
func (p *Plan) Analyze(a []float64, src [][]float64) {
	clear(a)
	x := kernel.Floats(p.work)
	for _, s := range p.shifts {
		clear(x[copy(x, src[s.offset]):])
		if s.mirror >= 0 {
			for i, v := range src[s.mirror] {
				x[len(x)-1-i] += v
			}
		}
		// The adjoint of the transform is itself with k and −k exchanged.
		p.fft.Forward(p.work)
		up, down := 0, 0
		for k := range s.up {
			a[k] += real(cmplx.Conj(p.work[down])*s.up[k] + cmplx.Conj(p.work[up])*s.down[k])
			up, down = p.next(up)
		}
	}
}
