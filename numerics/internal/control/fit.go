package control

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/fft"
	"hgc/numerics/internal/pulse"
	"hgc/numerics/internal/series"
)

const (
	// Dropping more than this share of a field's energy deserves a warning.
	lossWarning = 0.01
	// tiny is the size, relative to the largest, under which a pulse's coefficient may be dropped.
	tiny = 1e-6
	// A filter's wings are where it has less than this share of its peak.
	wings = 1e-4
	// They dominate if they make more than this share of the penalty.
	dominant = 0.5
	// The bounds on the intervals in which a pulse is sampled.
	fewestIntervals = 8192
	mostIntervals   = 1 << 23
)

// A fit is one field, brought into its band.
type fit struct {
	e []float64
	// lost is the share of the energy that lay outside the band.
	lost float64
	// wings is the share of the penalty that comes from the wings of the filter.
	wings float64
}

// fit crops coefficients that belong to a field of the given energy.
func (b *Band) fit(e []float64, energy float64) fit {
	out := fit{e: crop(b.Filter, e)}
	if energy > 0 {
		out.lost = max(0, 1-pulse.Energy(out.e, b.T)/energy)
	}
	var all, far float64
	edge := wings * slices.Max(b.Filter)
	for k, v := range out.e {
		if v == 0 {
			continue
		}
		cost := pulse.Delta(k, b.T) * v * v / b.Filter[k]
		if all += cost; b.Filter[k] < edge {
			far += cost
		}
	}
	if all > 0 {
		out.wings = far / all
	}
	return out
}

func (b *Band) fitSpectrum(e []float64) fit { return b.fit(e, pulse.Energy(e, b.T)) }

// WithoutWings returns u without the wings that dominate a band's penalty, or nil if none do.
func (s *Set) WithoutWings(u Unknowns) (out Unknowns) {
	for i, b := range s.Bands() {
		if b.fitSpectrum(u[i]).wings <= dominant {
			continue
		}
		if out == nil {
			out = s.Crop(u)
		}
		edge := wings * slices.Max(b.Filter)
		for k, v := range b.Filter {
			if v < edge {
				out[i][k] = 0
			}
		}
	}
	return out
}

func (b *Band) intervals(samples int) int {
	return fft.Smooth(min(max(fewestIntervals, 32*len(b.Filter), samples), mostIntervals))
}

// fitPulse transforms a pulse, from at least so many samples.
func (b *Band) fitPulse(samples int, at func(t float64) (float64, error)) (fit, error) {
	values := pulse.Times(b.intervals(samples), b.T)
	for i, t := range values {
		var err error
		if values[i], err = at(t); err != nil {
			return fit{}, err
		}
	}
	e, energy := pulse.Transform(values, b.T, len(b.Filter))
	return b.fit(b.withoutTiny(e), energy), nil
}

// fitGuessPulse transforms the guess. If it jumps, or is short or fast beside the even
// samples, it is integrated piece by piece against the band's cosines.
func (b *Band) fitGuessPulse() (fit, error) {
	n := b.intervals(0)
	strong, _ := b.guessOutline.Narrowest(1e-3)
	faint, _ := b.guessOutline.Narrowest(1e-12)
	if h := b.T / float64(n); len(b.guessOutline.Jumps) == 0 && strong > 16*h && faint > 3*h {
		return b.fitPulse(0, b.GuessPulse)
	}
	weighted, energy, err := pulse.Weighted(n, b.T, b.GuessPulse, b.guessOutline.Cuts)
	if err != nil {
		return fit{}, err
	}
	floats.Scale(pulse.Norm, weighted)
	e := make([]float64, len(b.Filter))
	series.New(n, len(e), []float64{0}).Analyze(e, [][]float64{weighted})
	return b.fit(b.withoutTiny(e), energy), nil
}

// withoutTiny drops the tiny coefficients of a pulse that are round-off, or that lie so far
// in the wings of the filter that e²/f would make a penalty of them. The others stay, since
// they may be a weak component that the user means.
func (b *Band) withoutTiny(e []float64) []float64 {
	top := floats.Norm(e, math.Inf(1))
	cost := top * top / slices.Max(b.Filter)
	for k, v := range e {
		if size := math.Abs(v); size < 1e-14*top || size < tiny*top && v*v > tiny*cost*b.Filter[k] {
			e[k] = 0
		}
	}
	return e
}

// warnings are about a subject such as "the guess of field x".
func (f fit) warnings(subject string) (notices []string) {
	if f.lost > lossWarning {
		notices = append(notices, fmt.Sprintf("%.3g%% of the energy of %s lies outside the filter's band, and was dropped", 100*f.lost, subject))
	}
	if f.wings > dominant {
		notices = append(notices, fmt.Sprintf(
			"%.3g%% of the penalty of %s comes from the far wings of the filter; a cutoff, a wider filter or a smoother pulse avoids that",
			100*f.wings, subject))
	}
	return notices
}

// finite reports whether the field's energy and penalty can be computed.
func (f fit) finite() bool {
	n := floats.Norm(f.e, 2)
	return n < 1e100 && !math.IsNaN(f.lost+f.wings)
}
