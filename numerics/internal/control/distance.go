package control

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"
)

// Distance says how far apart two sets of unknowns are. Bands are compared relative to
// their size and up to their signs, and other unknowns in units of their scales.
func (s *Set) Distance(a, b Unknowns) float64 {
	var apart, size, most float64
	for i, c := range s.controls {
		if _, ok := c.(*Band); ok {
			aa, bb := floats.Dot(a[i], a[i]), floats.Dot(b[i], b[i])
			apart, size = apart+max(0, aa+bb-2*math.Abs(floats.Dot(a[i], b[i]))), size+max(aa, bb)
			continue
		}
		sum := 0.0
		for k, scale := range c.unknowns().scale {
			if scale > 0 {
				sum = math.Hypot(sum, (a[i][k]-b[i][k])/scale)
			}
		}
		most = max(most, sum/math.Sqrt(float64(max(1, len(a[i])))))
	}
	if apart > 0 {
		most = max(most, math.Sqrt(apart/size))
	}
	return most
}

// Apart returns the relative distances between two sets of fields: of their summed envelopes,
// forwards or backwards in time, and of their summed spectra.
func (w Waves) Apart(other Waves) (course, spectrum float64) {
	intervals := max(256, 4*w.Bins(0), 4*other.Bins(0))
	courseA, spectrumA := sizes(w.Pulses(intervals))
	courseB, spectrumB := sizes(other.Pulses(intervals))
	course = relative(courseA, courseB)
	slices.Reverse(courseB)
	return min(course, relative(courseA, courseB)), relative(spectrumA, spectrumB)
}

func sizes(pulses [][]float64) (course, spectrum []float64) {
	n := len(pulses[0]) - 1
	transform := fourier.NewCmplxFFT(2 * n) // padded, so that the end does not wrap around to the start
	course, spectrum = make([]float64, n+1), make([]float64, n)
	for _, eps := range pulses {
		z := make([]complex128, 2*n)
		for i, v := range eps {
			z[i] = complex(v, 0)
		}
		transform.Coefficients(z, z)
		clear(z[n:])
		z[0] /= 2
		for k := range spectrum {
			spectrum[k] = math.Hypot(spectrum[k], cmplx.Abs(z[k]))
		}
		for i, v := range transform.Sequence(z, z)[:n+1] {
			course[i] = math.Hypot(course[i], cmplx.Abs(v))
		}
	}
	return course, spectrum
}

func relative(a, b []float64) float64 {
	d := floats.Distance(a, b, 2)
	if d == 0 {
		return 0
	}
	return d / max(floats.Norm(a, 2), floats.Norm(b, 2))
}
