package control

import (
	"errors"
	"fmt"
	"math"

	"hgc/numerics/internal/model"
	"hgc/numerics/internal/pulse"
	"hgc/numerics/internal/spline"
)

// mostBins bounds the bin numbers of a spectrum from elsewhere.
const mostBins = 1 << 22

var errTooLarge = errors.New("the field is too large to compute with; check its units")

// FromSpectrum brings coefficients at ascending frequencies into the bands. Those of
// another T are carried over through time.
func FromSpectrum(p *model.Problem, omega []float64, columns [][]float64) (e [][]float64, notices []string, err error) {
	if err := checkColumns(p, omega, columns); err != nil {
		return nil, nil, err
	}
	T, bins, err := duration(omega, p.T)
	if err != nil {
		return nil, nil, err
	}
	for c, f := range p.Fields {
		given := make([]float64, bins[len(bins)-1]+1)
		for i, k := range bins {
			given[k] = columns[c][i]
		}
		got := fitSpectrum(f, T, given)
		got.Wings = 0 // an optimized spectrum uses them on purpose
		if T != p.T {
			samples := pulse.NewSampler(T, len(given), min(max(1024, 32*len(given)), mostIntervals)).Sample(given)
			if got, err = fitSamples(f, p.T, pulse.Times(len(samples)-1, T), samples); err != nil {
				return nil, nil, err
			}
			notices = append(notices, carried(Title(p, c), T, p.T, pulse.Energy(given, T), pulse.Energy(got.E, p.T)))
			got.Lost = 0 // which that notice has told
		}
		if !got.finite() {
			return nil, nil, errTooLarge
		}
		e, notices = append(e, got.E), append(notices, got.doubts(Title(p, c))...)
	}
	return e, notices, nil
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

// FromPulse brings pulses at ascending times into the bands. Outside those times they are 0.
func FromPulse(p *model.Problem, t []float64, columns [][]float64) (e [][]float64, notices []string, err error) {
	if err := checkColumns(p, t, columns); err != nil {
		return nil, nil, err
	}
	for c, f := range p.Fields {
		got, err := fitSamples(f, p.T, t, columns[c])
		if err != nil {
			return nil, nil, err
		}
		if !got.finite() {
			return nil, nil, errTooLarge
		}
		e, notices = append(e, got.E), append(notices, got.doubts(Title(p, c))...)
	}
	return e, notices, nil
}

func checkColumns(p *model.Problem, x []float64, columns [][]float64) error {
	if len(columns) != len(p.Fields) {
		return fmt.Errorf("the file holds %d fields, and the problem has %d", len(columns), len(p.Fields))
	}
	if len(x) == 0 {
		return errors.New("the file holds no rows")
	}
	return nil
}

// fitSamples transforms the cubic spline through samples.
func fitSamples(f model.Field, T float64, t, values []float64) (Fit, error) {
	y := make([]complex128, len(values))
	for i, v := range values {
		y[i] = complex(v, 0)
	}
	curve, err := spline.New(t, y)
	if err != nil {
		return Fit{}, err
	}
	first, last := t[0], t[len(t)-1]
	slack := 1e-5 * T // the ends of a file are rounded
	return fitPulse(f, T, 4*len(t), func(at float64) (float64, error) {
		if at < first-slack || at > last+slack {
			return 0, nil
		}
		return real(curve.At(min(max(at, first), last), 0)), nil
	})
}
