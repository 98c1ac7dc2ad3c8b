package control

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"hgc/numerics/internal/pulse"
	"hgc/numerics/internal/spline"
)

// mostBins bounds the bin numbers of a spectrum from elsewhere.
const mostBins = 1 << 22

// FromSpectrum brings coefficients at ascending frequencies, a column for each field, into
// the bands. Those of another T are carried over through time. The notices say what was lost.
func (s *Set) FromSpectrum(omega []float64, columns [][]float64) (u Unknowns, notices []string, err error) {
	if err := s.checkColumns(omega, columns); err != nil {
		return nil, nil, err
	}
	T, bins, err := duration(omega, s.t)
	if err != nil {
		return nil, nil, err
	}
	return s.fitBands(func(b *Band) (fit, []string, error) {
		given := make([]float64, bins[len(bins)-1]+1)
		for i, k := range bins {
			given[k] = columns[b.Index][i]
		}
		if T == b.T {
			got := b.fitSpectrum(given)
			got.wings = 0 // an optimized spectrum uses them on purpose
			return got, nil, nil
		}
		samples := pulse.NewSampler(T, len(given), min(max(1024, 32*len(given)), mostIntervals)).Sample(given)
		got, _, err := b.fitSamples(pulse.Times(len(samples)-1, T), samples, spline.Cubic)
		got.lost = 0 // the notice tells of that
		return got, []string{carried(b.Title(), T, b.T, pulse.Energy(given, T), pulse.Energy(got.e, b.T))}, err
	})
}

// FromSamples is FromSpectrum for ε at ascending times, and a choice of the curve between them. Outside those times ε is 0.
func (s *Set) FromSamples(t []float64, columns [][]float64, join spline.Join) (u Unknowns, notices []string, err error) {
	if err := s.checkColumns(t, columns); err != nil {
		return nil, nil, err
	}
	return s.fitBands(func(b *Band) (fit, []string, error) { return b.fitSamples(t, columns[b.Index], join) })
}

// fitSamples transforms the curve through samples.
func (b *Band) fitSamples(t, values []float64, join spline.Join) (got fit, notices []string, err error) {
	y := make([]complex128, len(values))
	for i, v := range values {
		y[i] = complex(v, 0)
	}
	curve, overshoot, err := spline.Through(t, y, join)
	if err != nil {
		return fit{}, nil, err
	}
	if overshoot != nil {
		notices = []string{"in " + b.Title() + ", " + overshoot.Describe("t = ") + "; to choose, give --join lines, monotone, steps or spline"}
	}
	// The transform must resolve the edges of a pulse with corners, or it would miss its area.
	samples := 4 * len(t)
	if overshoot != nil || join != "" && join != spline.Cubic {
		const finest = 1 << 20
		samples = max(samples, int(min(64*b.T/curve.Narrowest(), finest)))
	}
	first, last := t[0], t[len(t)-1]
	slack := 1e-5 * b.T // the ends of a file are rounded
	got, err = b.fitPulse(samples, func(at float64) (float64, error) {
		if at < first-slack || at > last+slack {
			return 0, nil
		}
		return real(curve.At(min(max(at, first), last), 0)), nil
	})
	return got, notices, err
}

func (s *Set) fitBands(fitOne func(*Band) (fit, []string, error)) (u Unknowns, notices []string, err error) {
	u = s.Crop(nil)
	for i, b := range s.Bands() {
		got, more, err := fitOne(b)
		if err != nil {
			return nil, nil, err
		}
		if !got.finite() {
			return nil, nil, errors.New("the field is too large to compute with; check its units")
		}
		u[i], notices = got.e, slices.Concat(notices, more, got.warnings(b.Title()))
	}
	return u, notices, nil
}

func carried(subject string, from, to, before, after float64) string {
	how := "cut off at the new T"
	if from < to {
		how = "continued with zeros"
	}
	var lost float64
	if before > 0 {
		lost = max(0, 1-after/before)
	}
	return fmt.Sprintf("%s was made for T = %.6g, not %.6g: its pulse was %s and brought into the band, which lost %.3g%% of its energy",
		subject, from, to, how, 100*lost)
}

// duration finds the T whose bins the frequencies are, which is own if that fits.
// Evenly spaced rows are taken to be neighbours, and others to leave some bins out.
func duration(omega []float64, own float64) (T float64, bins []int, err error) {
	last := omega[len(omega)-1]
	gap := math.Inf(1)
	for i := 1; i < len(omega); i++ {
		gap = min(gap, omega[i]-omega[i-1])
	}
	bins, ours := binsOf(omega, math.Pi/own)
	even := len(omega) > 2 && last-omega[0] < (float64(len(omega))-0.5)*gap
	if ours && (!even || bins[1]-bins[0] == 1) {
		return own, bins, nil
	}
	if even {
		gap = (last - omega[0]) / float64(len(omega)-1)
	}
	spacing := last / math.Round(last/gap)
	if bins, ok := binsOf(omega, spacing); ok {
		return math.Pi / spacing, bins, nil
	}
	if ours {
		return own, bins, nil
	}
	return 0, nil, fmt.Errorf("the frequencies are not the bins kπ/T of this T (%.6g apart) or of any other; "+
		"to sample a smooth spectrum, read it with table(…) in the field's guess", math.Pi/own)
}

// binsOf reports whether the frequencies are distinct multiples of spacing, to the five digits that a file may keep.
func binsOf(omega []float64, spacing float64) ([]int, bool) {
	bins := make([]int, len(omega))
	for i, w := range omega {
		k := math.Round(w / spacing)
		if !(k >= 0 && k <= mostBins && math.Abs(w/spacing-k) <= min(0.25, 1e-3+5e-5*k)) || i > 0 && int(k) <= bins[i-1] {
			return nil, false
		}
		bins[i] = int(k)
	}
	return bins, true
}

func (s *Set) checkColumns(x []float64, columns [][]float64) error {
	if len(columns) != len(s.Fields) {
		return fmt.Errorf("the file holds %d fields, and the problem has %d", len(columns), len(s.Fields))
	}
	if len(x) == 0 {
		return errors.New("the file holds no rows")
	}
	return nil
}
