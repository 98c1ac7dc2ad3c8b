// Package fft computes discrete Fourier transforms of any length in N log N.
package fft

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"
)

// A Plan transforms sequences of one length. It serves one goroutine.
type Plan struct {
	n                   int
	smooth              *fourier.CmplxFFT
	chirp, kernel, work []complex128
}

// New returns a plan for length n ≥ 1.
func New(n int) *Plan {
	if Smooth(n) == n {
		return &Plan{n: n, smooth: fourier.NewCmplxFFT(n)}
	}
	m := Smooth(2*n - 1)
	p := &Plan{n: n, smooth: fourier.NewCmplxFFT(m), chirp: make([]complex128, n), kernel: make([]complex128, m), work: make([]complex128, m)}
	for j := range n {
		p.chirp[j] = cmplx.Rect(1, -math.Pi*float64(j*j%(2*n))/float64(n))
		p.kernel[j] = cmplx.Conj(p.chirp[j]) / complex(float64(m), 0)
		p.kernel[(m-j)%m] = p.kernel[j]
	}
	p.smooth.Coefficients(p.kernel, p.kernel)
	return p
}

// Forward replaces x by X_k = Σ_j x_j exp(−2πi jk/n).
func (p *Plan) Forward(x []complex128) {
	if p.chirp == nil {
		p.smooth.Coefficients(x, x)
		return
	}
	clear(p.work)
	for j, c := range p.chirp {
		p.work[j] = x[j] * c
	}
	p.smooth.Coefficients(p.work, p.work)
	for j, c := range p.kernel {
		p.work[j] *= c
	}
	p.smooth.Sequence(p.work, p.work)
	for j, c := range p.chirp {
		x[j] = p.work[j] * c
	}
}

// Inverse replaces x by X_k = Σ_j x_j exp(+2πi jk/n), without a factor 1/n.
func (p *Plan) Inverse(x []complex128) {
	p.Forward(x)
	for j, k := 1, p.n-1; j < k; j, k = j+1, k-1 {
		x[j], x[k] = x[k], x[j]
	}
}

// Smooth returns the least product of 2, 3 and 5 that is at least n.
func Smooth(n int) int {
	best := math.MaxInt
	for a := 1; ; a *= 5 {
		for b := a; ; b *= 3 {
			c := b
			for c < n {
				c *= 2
			}
			best = min(best, c)
			if b >= n {
				break
			}
		}
		if a >= n {
			return best
		}
	}
}
