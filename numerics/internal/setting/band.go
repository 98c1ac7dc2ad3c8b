package setting

import (
	"fmt"
	"math"

	"hgc/lang/ir"
	"hgc/numerics/internal/pulse"
)

const (
	maxBins   = 1 << 20 // of a band, counted from ω = 0
	maxFilter = 1e100   // bounds a filter's peak and its inverse, so that no square overflows
)

// Band returns the filter of a field or an emission on its bins, or nil after an error.
func (r *Reader) Band(block *ir.Block) []float64 {
	filter, T := r.Curve(block.Setting("filter"), "the filter", "ω"), r.T
	cutoff, cut := r.Positive(block, "cutoff")
	if filter == nil || T == 0 || !cut && block.Setting("cutoff") != nil {
		return nil
	}
	s, before := &scan{session: r.Written, filter: filter, T: T}, len(r.diags)
	var err error
	// A cutoff that falls on a bin but for round-off takes it in.
	switch last := math.Floor(cutoff * T / math.Pi * (1 + 1e-12)); {
	case !cut:
		cutoff, err = math.Inf(1), s.uncut()
	case last < maxBins:
		err = s.bins(0, int(last)+1)
	default:
		if err = s.bins(0, maxBins); err == nil {
			if _, found := s.find(pulse.Omega(maxBins, T), cutoff, pulse.Omega(1, T)); found {
				err = tooManyBins(Place(block, "cutoff"), cutoff, T)
			}
		}
	}
	if !r.OK(err) || block.Kind == "field" && !r.checkSign(s) || !r.checkBins(s, cutoff) {
		return nil
	}
	if cut {
		r.checkCutoff(s, Place(block, "cutoff"), cutoff)
	}
	band := s.band()
	r.checkWing(s, band)
	if len(r.diags) == before { // another warning names the cause better
		r.checkResolution(s, band)
	}
	return band
}

// checkResolution warns of a filter that the bins do not resolve, so that a sum over them is far from
// the integral. The measure is the size of its fourth differences beside its own: 16/n for a window of
// n bins, or a comb of such. It is 4 for a Gaussian whose σ is 0.7 bins, which may be 9% off.
func (r *Reader) checkResolution(s *scan, band []float64) {
	at := func(k int) float64 {
		if k = max(k, -k); k < len(band) { // a cosine series is even
			return band[k]
		}
		return 0
	}
	var size, bend float64
	for k := range len(band) + 2 {
		weight := pulse.Delta(k, s.T)
		size, bend = size+weight*math.Abs(at(k)), bend+weight*math.Abs(at(k-2)-4*at(k-1)+6*at(k)-4*at(k+1)+at(k+2))
	}
	if bend > 3.99*size {
		r.Warn(s.filter.Pos, "widen the filter, or lengthen T",
			"the band holds too few bins to resolve its filter, so J depends on where they fall; they are π/T = %.4g apart",
			pulse.Omega(1, s.T))
	}
}

// checkWing warns of a tail that costs many time steps and adds next to nothing.
func (r *Reader) checkWing(s *scan, band []float64) {
	core := len(band)
	for math.Abs(band[core-1]) < 1e-6*s.peak {
		core--
	}
	if len(band) > max(2000, 10*core) {
		r.Warn(s.filter.Pos, fmt.Sprintf("end it with cutoff = %.2g", 1.1*pulse.Omega(core, s.T)),
			"the filter dies away so slowly that its band has %d bins, up to ω = %.4g, and the time step must resolve them all",
			len(band), pulse.Omega(len(band)-1, s.T))
	}
}

// checkSign refuses a field's negative filter, and clears what round-off has made negative.
func (r *Reader) checkSign(s *scan) bool {
	lowest := 0
	for k, v := range s.values {
		if v < s.values[lowest] {
			lowest = k
		}
	}
	if s.peak > 0 && s.values[lowest] < -1e-14*s.peak {
		r.Fail(s.filter.Pos, "it is the inverse of the penalty on each frequency: square it, or take max(0, …)",
			"a field's filter cannot be negative, but this one is %.4g at ω = %.6g", s.values[lowest], pulse.Omega(lowest, s.T))
		return false
	}
	for k, v := range s.values {
		s.values[k] = max(v, 0)
	}
	return true
}

// checkBins refuses a filter that the bins miss, or see only the far wings of.
func (r *Reader) checkBins(s *scan, cutoff float64) bool {
	spacing := pulse.Omega(1, s.T)
	apart := fmt.Sprintf("which are π/T = %.4g apart", spacing)
	const remedy = "widen the filter, or lengthen T"
	if s.peak == 0 {
		if omega, found := s.find(0, pulse.Omega(maxBins, s.T), 1e-9*spacing); !found {
			r.Fail(s.filter.Pos, remedy+", and check the units", "the filter is 0 on every bin ω = kπ/T, %s", apart)
		} else if omega > cutoff {
			r.Fail(s.filter.Pos, "raise the cutoff", "the filter is 0 on every bin up to the cutoff, %.6g; the bins are π/T = %.4g apart", cutoff, spacing)
		} else {
			below := math.Floor(omega/spacing) * spacing
			r.Fail(s.filter.Pos, remedy, "the filter misses every bin: it lies between those at ω = %.6g and %.6g, %s", below, below+spacing, apart)
		}
		return false
	}
	// The first interval is left out, since a filter may have a pole at 0.
	lo, hi := pulse.Omega(max(s.peakBin-1, min(s.peakBin, 1)), s.T), pulse.Omega(s.peakBin+1, s.T)
	if hi > cutoff {
		hi = pulse.Omega(s.peakBin, s.T)
	}
	const message = "the filter peaks at ω = %.6g, between two bins, %s; they see only %.1e of its peak"
	switch size, omega := s.largestIn(lo, hi); {
	case s.peak < 1e-6*size:
		r.Fail(s.filter.Pos, remedy, message, omega, apart, s.peak/size)
		return false
	case s.peak < 0.1*size:
		r.Warn(s.filter.Pos, remedy, message, omega, apart, s.peak/size)
	}
	if s.peak < 1/maxFilter || s.peak > maxFilter {
		r.Fail(s.filter.Pos, "check its units and its factor", "the filter's largest value must be between %g and %g, but is %.3g",
			1/maxFilter, maxFilter, s.peak)
		return false
	}
	return true
}

// checkCutoff warns of a cutoff that takes nothing from the filter, or nearly all.
func (r *Reader) checkCutoff(s *scan, pos ir.Pos, cutoff float64) {
	if !s.matters(s.filter.Bound(cutoff, math.MaxFloat64)) {
		r.Warn(pos, "remove it", "cutoff has no effect, since the filter has died away before it")
	} else if size, omega := s.largestIn(cutoff, 4*cutoff); s.peak < 1e-6*size {
		r.Warn(pos, "raise it, or check its units", "the cutoff leaves only the wing of the filter, %.1e of its value at ω = %.6g", s.peak/size, omega)
	}
}

// Spectrum samples a guess well past its band, so that the weight outside can be told.
// There, a bin where it has no value counts as 0.
func (r *Reader) Spectrum(def *ir.Def, filter []float64) []float64 {
	c := r.Curve(def, "the guess", "ω")
	n := min(4*len(filter)+16, maxBins)
	if c == nil || filter == nil || !r.OK(r.Written.Charge(c, n)) {
		return nil
	}
	values := c.Sample(pulse.Frequencies(0, n, r.T))
	for k, v := range values {
		if !math.IsNaN(v) {
			continue
		}
		if k < len(filter) && filter[k] != 0 {
			_, err := c.At(pulse.Omega(k, r.T))
			r.OK(err)
			return nil
		}
		values[k] = 0
	}
	return values
}
