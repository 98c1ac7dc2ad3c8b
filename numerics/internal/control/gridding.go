package control

// A sum over uneven frequencies is taken to even times by Gaussian gridding (Greengard and
// Lee, SIAM Review 46, 443, 2004). Each term is spread over the nearest bins kπ/T with a
// Gaussian. With θ = π(t/T − ½), the series on the bins is then the wanted sum times that
// Gaussian's transform, which is divided out. Its images at θ ± 2π are under 1e-10 from 0 to T.

import (
	"math"
	"math/cmplx"

	"hgc/numerics/internal/fft"
	"hgc/numerics/internal/pulse"
)

const (
	gridVariance = 2.5 // of the Gaussian, in bins²
	gridTaps     = 24
)

var gridShape = func() (g [gridTaps]float64) {
	for m := range g {
		g[m] = math.Exp(-float64(m*m) / (2 * gridVariance))
	}
	return g
}()

// gathered is the field ε(t) = undo(θ) Re Σ c[k] exp(−i(low + k)θ).
type gathered struct {
	duration float64
	low      int
	c        []complex128
}

func undo(theta float64) float64 {
	return math.Exp(gridVariance*theta*theta/2) / math.Sqrt(2*math.Pi*gridVariance)
}

// taps sets the Gaussian around a frequency, and returns the first bin that it reaches.
func taps(g *[gridTaps]float64, omega, T float64) (first int) {
	x := omega * T / math.Pi
	first = int(x) + 1 - gridTaps/2
	x -= float64(first)
	value, ratio := math.Exp(-x*x/(2*gridVariance)), math.Exp(x/gridVariance)
	for m, shape := range gridShape {
		g[m] = value * shape
		value *= ratio
	}
	return first
}

// onBins gathers terms at the frequencies omega.
func onBins(omega, terms []complex128, T float64) gathered {
	var g [gridTaps]float64
	lo, hi := math.Inf(1), 0.0
	for _, w := range omega {
		lo, hi = min(lo, real(w)), max(hi, real(w))
	}
	out := gathered{duration: T, low: taps(&g, lo, T)}
	out.c = make([]complex128, taps(&g, hi, T)+gridTaps-out.low)
	for j, z := range terms {
		c := out.c[taps(&g, real(omega[j]), T)-out.low:][:gridTaps]
		for m, v := range g {
			c[m] += complex(v*real(z), v*imag(z))
		}
	}
	return out
}

// spreadBack is the transpose of onBins.
func (f *gathered) spreadBack(omega, bins []complex128) []complex128 {
	var g [gridTaps]float64
	out := make([]complex128, len(omega))
	for j, w := range omega {
		for m, z := range bins[taps(&g, real(w), f.duration)-f.low:][:gridTaps] {
			out[j] += complex(g[m]*real(z), g[m]*imag(z))
		}
	}
	return out
}

func (f *gathered) bins(share float64) int {
	last, least := len(f.c)-1, max(share, 1e-6)*largest(f.c)
	for cmplx.Abs(f.c[last]) < least {
		last--
	}
	return max(2, f.low+last+1)
}

func (f *gathered) value(t float64) float64 {
	theta := math.Pi * (t/f.duration - 0.5)
	sum, turn := complex128(0), cmplx.Rect(1, -theta)
	for k := len(f.c) - 1; k >= 0; k-- {
		sum = sum*turn + f.c[k]
	}
	return undo(theta) * real(sum*cmplx.Rect(1, -theta*float64(f.low)))
}

// addSlope adds the weights of the bins in weight·ε(t).
func (f *gathered) addSlope(bins []complex128, t, weight float64) {
	theta := math.Pi * (t/f.duration - 0.5)
	for k := 0; k < len(bins) && weight != 0; k++ {
		bins[k] += cmplx.Rect(weight*undo(theta), -theta*float64(f.low+k))
	}
}

// A laserTransform serves the stages of one scheme, on one goroutine.
type laserTransform struct {
	fft  *fft.Plan
	work []complex128
	undo [][]float64 // at each stage of each step, and at the one after the last
}

func (s *stages) transform() *laserTransform {
	if s.laser == nil {
		s.laser = &laserTransform{fft: fft.New(2 * s.steps), work: make([]complex128, 2*s.steps)}
		for _, offset := range s.offsets {
			row := pulse.Times(s.steps, math.Pi)
			for i := range row {
				row[i] = undo(row[i] + s.shift(offset))
			}
			s.laser.undo = append(s.laser.undo, row)
		}
	}
	return s.laser
}

// shift returns θ at a stage of the first step.
func (s *stages) shift(offset float64) float64 { return math.Pi * (offset/float64(s.steps) - 0.5) }

// slot returns the place of the k-th coefficient in the transform.
func (p *laserTransform) slot(k int) int { return (k%len(p.work) + len(p.work)) % len(p.work) }

// synthesize sets the field at each stage.
func (f *gathered) synthesize(dst [][]float64, s *stages) {
	p := s.transform()
	for stage, offset := range s.offsets {
		clear(p.work)
		for k, z := range f.c {
			p.work[p.slot(f.low+k)] += z * cmplx.Rect(1, -s.shift(offset)*float64(f.low+k))
		}
		p.fft.Forward(p.work)
		for i := range dst[stage] {
			dst[stage][i] = p.undo[stage][i] * real(p.work[i])
		}
	}
}

// analyze is the transpose of synthesize.
func (f *gathered) analyze(slopes [][]float64, s *stages) []complex128 {
	p, bins := s.transform(), make([]complex128, len(f.c))
	for stage, offset := range s.offsets {
		clear(p.work)
		for i, slope := range slopes[stage] {
			p.work[i] = complex(slope*p.undo[stage][i], 0)
		}
		p.fft.Forward(p.work)
		for k := range bins {
			bins[k] += p.work[p.slot(f.low+k)] * cmplx.Rect(1, -s.shift(offset)*float64(f.low+k))
		}
	}
	return bins
}

func (f *gathered) even(intervals int) []float64 {
	eps := make([]float64, intervals+1)
	f.synthesize([][]float64{eps}, &stages{steps: intervals, offsets: []float64{0}})
	return eps
}
