package model

// A band is the bins where a filter has at least 1e-16 of its peak. To sample every bin
// up to the limit would take a tenth of a second, and to stop at the first long silence
// would lose a second window further up. So the bins are bisected, and a stretch is
// skipped only when interval arithmetic shows that the filter is negligible all over it.

import (
	"errors"
	"fmt"
	"math"

	"hgc/lang/ir"
	"hgc/numerics/internal/eval"
)

const (
	negligible = 1e-16
	leafBins   = 32 // a stretch that is sampled rather than bisected
	// farBins is how far the search looks for a filter that lies past the limit on bins.
	farBins = 1 << 50
)

func frequency(k int, T float64) float64 { return float64(k) * math.Pi / T }

// frequencies returns ω_k for from ≤ k < to.
func frequencies(from, to int, T float64) []float64 {
	omega := make([]float64, to-from)
	for i := range omega {
		omega[i] = frequency(from+i, T)
	}
	return omega
}

// A scan samples a filter on the bins, from the lowest up.
type scan struct {
	session *eval.Session
	filter  *eval.Curve
	T       float64
	values  []float64 // up to the last bin that was not negligible when it was met
	peak    float64
	peakBin int
	// ended says that the filter's formula has overflowed after it died away.
	ended bool
}

func (s *scan) matters(size float64) bool { return size > 0 && size >= negligible*s.peak }

// bins visits from ≤ k < to.
func (s *scan) bins(from, to int) error {
	if s.ended {
		return nil
	}
	if err := s.session.Charge(s.filter, 4); err != nil {
		return err
	}
	if !s.matters(s.filter.Bound(frequency(from, s.T), frequency(to-1, s.T))) {
		return nil
	}
	if to-from <= leafBins {
		return s.sample(from, to)
	}
	middle := (from + to) / 2
	if err := s.bins(from, middle); err != nil {
		return err
	}
	return s.bins(middle, to)
}

func (s *scan) sample(from, to int) error {
	if err := s.session.Charge(s.filter, to-from); err != nil {
		return err
	}
	omega := frequencies(from, to, s.T)
	for i, v := range s.filter.Sample(omega) {
		k := from + i
		if math.IsNaN(v) {
			if s.ended = s.peak > 0 && k > len(s.values) && s.filter.Overflows(omega[i]); s.ended {
				return nil
			}
			_, err := s.filter.At(omega[i])
			return s.suggestCutoff(err)
		}
		if size := math.Abs(v); s.matters(size) {
			s.values = append(append(s.values, make([]float64, k-len(s.values))...), v)
			if size > s.peak {
				s.peak, s.peakBin = size, k
			}
		}
	}
	return nil
}

func (s *scan) suggestCutoff(err error) error {
	var d ir.Diagnostic
	if s.peak == 0 || !errors.As(err, &d) {
		return err
	}
	if d.Remedy != "" {
		d.Remedy = ", or " + d.Remedy
	}
	d.Remedy = "end the band before it with cutoff = …" + d.Remedy
	return d
}

// band returns the values with all that is negligible removed.
func (s *scan) band() []float64 {
	last := -1
	for k, v := range s.values {
		if s.matters(math.Abs(v)) {
			last = k
		} else {
			s.values[k] = 0
		}
	}
	return s.values[: last+1 : last+1]
}

// find looks for a frequency between lo and hi where the filter matters, by a bounded
// bisection that ends at stretches of the given width.
func (s *scan) find(lo, hi, width float64) (omega float64, found bool) {
	const tries = 400
	stack := [][2]float64{{lo, hi}}
	for try := 0; try < tries && len(stack) > 0 && s.session.Charge(s.filter, 8) == nil; try++ {
		lo, hi := stack[len(stack)-1][0], stack[len(stack)-1][1]
		if stack = stack[:len(stack)-1]; !s.matters(s.filter.Bound(lo, hi)) {
			continue
		}
		middle := (lo + hi) / 2
		if v, err := s.filter.At(middle); err == nil && s.matters(math.Abs(v)) {
			return middle, true
		}
		if hi-lo > width {
			stack = append(stack, [2]float64{middle, hi}, [2]float64{lo, middle})
		}
	}
	return 0, false
}

// largestIn returns the filter's greatest magnitude at some points above lo and up to hi.
func (s *scan) largestIn(lo, hi float64) (size, omega float64) {
	points := make([]float64, 32)
	for i := range points {
		points[i] = lo + (hi-lo)*float64(i+1)/float64(len(points))
	}
	for i, v := range s.filter.Sample(points) {
		if math.Abs(v) > size {
			size, omega = math.Abs(v), points[i]
		}
	}
	return size, omega
}

// uncut scans a filter that must die away by itself.
func (s *scan) uncut() error {
	// A first part gives a peak to hold the far end against, which spares most endless
	// filters the long way there.
	const first = 4096
	if err := s.bins(0, first); err != nil {
		return err
	}
	top := frequency(maxBins, s.T)
	if s.peak > 0 && len(s.values) > first/2 {
		if size, _ := s.largestIn(top, 1.1*top); size > 1e-8*s.peak {
			return s.tooFar(top)
		}
	}
	if err := s.bins(first, maxBins); err != nil || s.ended {
		return err
	}
	if omega, found := s.find(top, top*(farBins/maxBins), frequency(1, s.T)); found {
		return s.tooFar(omega)
	}
	return nil
}

// tooFar reports a filter that matters at omega, past the last bin.
func (s *scan) tooFar(omega float64) error {
	top := frequency(maxBins, s.T)
	if size, _ := s.largestIn(100*max(omega, top), 1000*max(omega, top)); size > 0 {
		return diagnostic(s.filter.Pos, "add cutoff = … to the block, or multiply by a window such as rect(w, low, high)",
			"the filter does not die away, so its band is endless: it is still above 1e-16 of its peak at ω = %.4g, after %d bins of π/T = %.4g",
			top, maxBins, frequency(1, s.T))
	}
	return tooManyBins(s.filter.Pos, omega, s.T)
}

func tooManyBins(pos ir.Pos, omega, T float64) error {
	return diagnostic(pos, "check the units of T and of the frequencies; shorten T, or set a lower cutoff",
		"the band has too many bins: it reaches ω = %.4g, but the limit is %d bins of π/T = %.4g, which end at ω = %.4g",
		omega, maxBins, frequency(1, T), frequency(maxBins, T))
}

// band returns the filter of a field or an emission on its bins, or nil after an error.
func (b *builder) band(block *ir.Block) []float64 {
	filter, T := b.curve(block.Setting("filter"), "the filter", "ω"), b.problem.T
	cutoff, cut := b.positive(block, "cutoff")
	if filter == nil || T == 0 || !cut && block.Setting("cutoff") != nil {
		return nil
	}
	s := &scan{session: b.written, filter: filter, T: T}
	var err error
	// A cutoff that falls on a bin but for round-off takes it in.
	switch last := math.Floor(cutoff * T / math.Pi * (1 + 1e-12)); {
	case !cut:
		cutoff, err = math.Inf(1), s.uncut()
	case last < maxBins:
		err = s.bins(0, int(last)+1)
	default:
		if err = s.bins(0, maxBins); err == nil {
			if _, found := s.find(frequency(maxBins, T), cutoff, frequency(1, T)); found {
				err = tooManyBins(placeOf(block, "cutoff"), cutoff, T)
			}
		}
	}
	if !b.ok(err) || block.Kind == "field" && !b.checkSign(s) || !b.checkBins(s, cutoff) {
		return nil
	}
	if cut {
		b.checkCutoff(s, placeOf(block, "cutoff"), cutoff)
	}
	return s.band()
}

// checkSign refuses a field's negative filter, and clears what round-off has made negative.
func (b *builder) checkSign(s *scan) bool {
	lowest := 0
	for k, v := range s.values {
		if v < s.values[lowest] {
			lowest = k
		}
	}
	if s.peak > 0 && s.values[lowest] < -1e-14*s.peak {
		b.fail(s.filter.Pos, "it is the inverse of the penalty on each frequency: square it, or take max(0, …)",
			"a field's filter cannot be negative, but this one is %.4g at ω = %.6g", s.values[lowest], frequency(lowest, s.T))
		return false
	}
	for k, v := range s.values {
		s.values[k] = max(v, 0)
	}
	return true
}

// checkBins refuses a filter that the bins miss, or see only the far wings of.
func (b *builder) checkBins(s *scan, cutoff float64) bool {
	spacing := frequency(1, s.T)
	apart := fmt.Sprintf("which are π/T = %.4g apart", spacing)
	const remedy = "widen the filter, or lengthen T"
	if s.peak == 0 {
		if omega, found := s.find(0, frequency(maxBins, s.T), 1e-9*spacing); !found {
			b.fail(s.filter.Pos, remedy+", and check the units", "the filter is 0 on every bin ω = kπ/T, %s", apart)
		} else if omega > cutoff {
			b.fail(s.filter.Pos, "raise the cutoff", "the filter is 0 on every bin up to the cutoff, %.6g; the bins are π/T = %.4g apart", cutoff, spacing)
		} else {
			below := math.Floor(omega/spacing) * spacing
			b.fail(s.filter.Pos, remedy, "the filter misses every bin: it lies between those at ω = %.6g and %.6g, %s", below, below+spacing, apart)
		}
		return false
	}
	// The first interval is left out, since a filter may have a pole at 0.
	lo, hi := frequency(max(s.peakBin-1, min(s.peakBin, 1)), s.T), min(cutoff, frequency(s.peakBin+1, s.T))
	const message = "the filter peaks at ω = %.6g, between two bins, %s; they see only %.1e of its peak"
	switch size, omega := s.largestIn(lo, hi); {
	case s.peak < 1e-6*size:
		b.fail(s.filter.Pos, remedy, message, omega, apart, s.peak/size)
		return false
	case s.peak < 0.1*size:
		b.warn(s.filter.Pos, remedy, message, omega, apart, s.peak/size)
	}
	return true
}

// checkCutoff warns of a cutoff that takes nothing from the filter, or nearly all.
func (b *builder) checkCutoff(s *scan, pos ir.Pos, cutoff float64) {
	if !s.matters(s.filter.Bound(cutoff, math.MaxFloat64)) {
		b.warn(pos, "remove it", "cutoff has no effect, since the filter has died away before it")
	} else if size, omega := s.largestIn(cutoff, 4*cutoff); s.peak < 1e-6*size {
		b.warn(pos, "raise it, or check its units", "the cutoff leaves only the wing of the filter, %.1e of its value at ω = %.6g", s.peak/size, omega)
	}
}
