package setting

// A band is the bins where a filter has at least 1e-16 of its peak. To sample every bin
// up to the limit would take a tenth of a second, and to stop at the first long silence
// would lose a second window further up. So the bins are bisected, and a stretch is
// skipped only when interval arithmetic shows that the filter is negligible all over it.

import (
	"errors"
	"math"

	"hgc/lang/ir"
	"hgc/numerics/internal/eval"
	"hgc/numerics/internal/pulse"
)

const (
	negligible = 1e-16
	leafBins   = 32 // a stretch that is sampled rather than bisected
	// farBins is how far the search looks for a filter that lies past the limit on bins.
	farBins = 1 << 50
)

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
	if !s.matters(s.filter.Bound(pulse.Omega(from, s.T), pulse.Omega(to-1, s.T))) {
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
	omega := pulse.Frequencies(from, to, s.T)
	for i, v := range s.filter.Sample(omega) {
		k := from + i
		if math.IsNaN(v) {
			// A window that is shut hides a pole, or the end of a table.
			if near := 1e-3 * pulse.Omega(1, s.T); s.filter.Bound(max(0, omega[i]-near), omega[i]+near) == 0 {
				continue
			}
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

// largestIn returns the filter's greatest magnitude at some points between lo and hi,
// which are irrational so as not to fall on the zeros of a sine.
func (s *scan) largestIn(lo, hi float64) (size, omega float64) {
	points := make([]float64, 32)
	for i := range points {
		points[i] = lo + (hi-lo)*(float64(i)+1/math.Phi)/float64(len(points))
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
	top := pulse.Omega(maxBins, s.T)
	if s.peak > 0 && len(s.values) > first/2 {
		if size, _ := s.largestIn(top, 1.1*top); size > 1e-8*s.peak {
			return s.tooFar(top)
		}
	}
	if err := s.bins(first, maxBins); err != nil || s.ended {
		return err
	}
	if omega, found := s.find(top, top*(farBins/maxBins), pulse.Omega(1, s.T)); found {
		return s.tooFar(omega)
	}
	return nil
}

// tooFar reports a filter that matters at omega, past the last bin.
func (s *scan) tooFar(omega float64) error {
	top := pulse.Omega(maxBins, s.T)
	alive := func(from float64) bool { size, _ := s.largestIn(from, 2*from); return s.matters(size) }
	if alive(100*max(omega, top)) || alive(top) && alive(30*top) {
		return Errorf(s.filter.Pos, "add cutoff = … to the block, or multiply by a window such as rect(w, low, high)",
			"the filter does not die away, so its band is endless: it is still above 1e-16 of its peak at ω = %.4g, after %d bins of π/T = %.4g",
			top, maxBins, pulse.Omega(1, s.T))
	}
	return tooManyBins(s.filter.Pos, omega, s.T)
}

func tooManyBins(pos ir.Pos, omega, T float64) error {
	return Errorf(pos, "check the units of T and of the frequencies; shorten T, or set a lower cutoff",
		"the band has too many bins: it reaches ω = %.4g or further, and the limit is %d bins of π/T = %.4g",
		omega, maxBins, pulse.Omega(1, T))
}
