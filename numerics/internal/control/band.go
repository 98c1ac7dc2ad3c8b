package control

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/fft"
	"hgc/numerics/internal/model"
	"hgc/numerics/internal/pulse"
)

const (
	// Dropping more than this share of a field's energy deserves a warning.
	lossWarning = 0.01
	// dust is the size, relative to the largest, of the coefficients that are dropped
	// from a pulse. In the wings of a filter, e²/f would make a huge penalty of them.
	dust = 1e-6
	// A filter's wings are where it has less than this share of its peak.
	wings = 1e-4
	// They dominate if they make more than this share of the penalty.
	dominant = 0.5
	// The bounds on the intervals in which a pulse is sampled.
	fewestIntervals = 8192
	mostIntervals   = 1 << 23
)

// Crop returns a copy of a field that is as long as the bands, and 0 outside them.
func Crop(p *model.Problem, e [][]float64) [][]float64 {
	out := make([][]float64, len(p.Fields))
	for c, f := range p.Fields {
		var given []float64
		if c < len(e) {
			given = e[c]
		}
		out[c] = crop(f.Filter, given)
	}
	return out
}

func crop(filter, e []float64) []float64 {
	out := make([]float64, len(filter))
	for k, v := range e[:min(len(e), len(filter))] {
		if filter[k] > 0 {
			out[k] = v
		}
	}
	return out
}

// A Fit is one field, brought into its band.
type Fit struct {
	E []float64
	// Lost is the share of the energy that lay outside the band.
	Lost float64
	// Wings is the share of the penalty that comes from the wings of the filter.
	Wings float64
}

// fit crops coefficients that belong to a field of the given energy.
func fit(f model.Field, T float64, e []float64, energy float64) Fit {
	out := Fit{E: crop(f.Filter, e)}
	if energy > 0 {
		out.Lost = max(0, 1-pulse.Energy(out.E, T)/energy)
	}
	var all, far float64
	edge := wings * slices.Max(f.Filter)
	for k, v := range out.E {
		if v == 0 {
			continue
		}
		cost := pulse.Delta(k, T) * v * v / f.Filter[k]
		if all += cost; f.Filter[k] < edge {
			far += cost
		}
	}
	if all > 0 {
		out.Wings = far / all
	}
	return out
}

func fitSpectrum(f model.Field, T float64, e []float64) Fit { return fit(f, T, e, pulse.Energy(e, T)) }

// Clip returns a field without the wings that dominate its penalty, or nil if none do.
func Clip(p *model.Problem, e [][]float64) [][]float64 {
	out, clipped := Crop(p, e), false
	for c, f := range p.Fields {
		if fitSpectrum(f, p.T, e[c]).Wings <= dominant {
			continue
		}
		clipped = true
		edge := wings * slices.Max(f.Filter)
		for k, v := range f.Filter {
			if v < edge {
				out[c][k] = 0
			}
		}
	}
	if !clipped {
		return nil
	}
	return out
}

// fitPulse transforms a pulse, from at least so many samples.
func fitPulse(f model.Field, T float64, samples int, at func(t float64) (float64, error)) (Fit, error) {
	values := pulse.Times(fft.Smooth(min(max(fewestIntervals, 32*len(f.Filter), samples), mostIntervals)), T)
	for i, t := range values {
		var err error
		if values[i], err = at(t); err != nil {
			return Fit{}, err
		}
	}
	e, energy := pulse.Transform(values, T, len(f.Filter))
	least := dust * floats.Norm(e, math.Inf(1))
	for k, v := range e {
		if math.Abs(v) < least {
			e[k] = 0
		}
	}
	return fit(f, T, e, energy), nil
}

// doubts are the warnings that a fit deserves, about a subject such as "the guess of field x".
func (f Fit) doubts(subject string) (notices []string) {
	if f.Lost > lossWarning {
		notices = append(notices, fmt.Sprintf("%.3g%% of the energy of %s lies outside the filter's band, and was dropped", 100*f.Lost, subject))
	}
	if f.Wings > dominant {
		notices = append(notices, fmt.Sprintf(
			"%.3g%% of the penalty of %s comes from the far wings of the filter; a cutoff, a wider filter or a smoother pulse avoids that",
			100*f.Wings, subject))
	}
	return notices
}

// finite reports whether the field's energy and penalty can be computed.
func (f Fit) finite() bool {
	n := floats.Norm(f.E, 2)
	return n < 1e100 && !math.IsNaN(f.Lost+f.Wings)
}
