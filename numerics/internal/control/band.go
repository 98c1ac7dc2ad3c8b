package control

import (
	"iter"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"hgc/lang/ir"
	"hgc/numerics/internal/eval"
	"hgc/numerics/internal/pulse"
	"hgc/numerics/internal/series"
	"hgc/numerics/internal/setting"
)

// A Band is a field whose unknowns are its cosine coefficients e_k. The optimizer's
// variables are y_k = e_k √(2Δ_k/f_k), in which J_penal is −½‖y‖².
type Band struct {
	Field
	Index int // among the fields
	T     float64
	// Filter is f(ω_k) from k = 0 to the band's last bin, and 0 outside the band.
	Filter []float64
	// PenaltyFilter is the filter in the penalty, on the same bins. It differs if it holds a parameter that has left its guess.
	PenaltyFilter      []float64
	ZeroEnds, ZeroArea bool
	// GuessSpectrum may be shorter or longer than Filter, and have weight outside the band.
	GuessSpectrum []float64
	GuessPulse    func(t float64) (float64, error)

	guessPos     ir.Pos
	guessOutline *eval.Outline
	domain
	peaks *sync.Pool // of *pulse.Sampler
}

// Bands yields the bands among the controls, each with its row of the unknowns.
func (s *Set) Bands() iter.Seq2[int, *Band] {
	return func(yield func(int, *Band) bool) {
		for i, c := range s.controls {
			if b, ok := c.(*Band); ok && !yield(i, b) {
				return
			}
		}
	}
}

func readBand(r *setting.Reader, block *ir.Block, f Field, index int) *Band {
	b := &Band{Field: f, Index: index, T: r.T, Filter: r.Band(block), ZeroEnds: r.Flag(block, "zero_ends"), ZeroArea: r.Flag(block, "zero_area")}
	if def := block.Setting("guess"); def != nil {
		b.guessPos, b.GuessSpectrum = def.Pos, r.Spectrum(def, b.Filter)
	} else if def := block.Setting("guess_pulse"); def != nil {
		b.guessPos = def.Pos
		if c, _ := r.OfTime(def, "guess_pulse"); c != nil {
			b.GuessPulse, b.guessOutline = c.At, r.Outline(def.Pos, "guess_pulse", c.Outline(0, r.T))
		}
	}
	b.PenaltyFilter, b.peaks = b.Filter, new(sync.Pool)
	for k, v := range b.Filter {
		b.add(math.Sqrt(v/(2*pulse.Delta(k, b.T))), math.Inf(-1), math.Inf(1), 0)
	}
	if b.Filter != nil {
		b.checkEqualities(r, block)
	}
	return b
}

// crop takes what a row lacks for 0.
func (b *Band) crop(e []float64) []float64 { return crop(b.scale, e) }

func (b *Band) bins(share float64) int { return pulse.Bins(b.Filter, share) }

// penalty is −Σ Δ_k e_k²/f_k.
func (b *Band) penalty(e []float64, weight float64, gradient []float64) (value float64) {
	for k, f := range b.PenaltyFilter {
		if f == 0 {
			continue
		}
		value -= pulse.Delta(k, b.T) * e[k] * e[k] / f
		if gradient != nil {
			gradient[k] -= weight * 2 * pulse.Delta(k, b.T) * e[k] / f
		}
	}
	return value
}

// withFilter returns the band with another filter in its penalty. Its bins stay, and one that the
// new filter lacks costs as much as the edge of a band does.
func (b *Band) withFilter(filter []float64) *Band {
	other, least := *b, 1e-16*slices.Max(filter)
	other.PenaltyFilter = crop(b.Filter, filter)
	for k, f := range b.Filter {
		if f > 0 {
			other.PenaltyFilter[k] = max(other.PenaltyFilter[k], least)
		}
	}
	return &other
}

func (b *Band) guess() (e []float64, notes ir.Diagnostics) {
	var got fit
	switch {
	case b.GuessPulse != nil:
		var err error
		if got, err = b.fitGuessPulse(); err != nil {
			return nil, setting.Locate(b.guessPos, err)
		}
	case b.GuessSpectrum != nil:
		got = b.fitSpectrum(b.GuessSpectrum)
	default:
		return nil, nil
	}
	if !got.finite() {
		return nil, ir.Diagnostics{setting.Errorf(b.guessPos, "check its units", "the guess is too large to compute with")}
	}
	for _, text := range got.warnings("the guess") {
		notes = append(notes, ir.Diagnostic{Pos: b.guessPos, Warning: true, Message: text})
	}
	return got.e, notes
}

// random is Gaussian noise that is shaped like the filter.
func (b *Band) random(random *rand.Rand, psi0 []complex128) []float64 {
	e, peak := make([]float64, len(b.Filter)), slices.Max(b.Filter)
	for k, v := range b.Filter {
		if v > 0 {
			e[k] = random.NormFloat64() * v / peak
		}
	}
	rms := b.naturalStrength(psi0, b.T)
	floats.Scale(math.Sqrt(rms*rms*b.T/pulse.Energy(e, b.T)), e)
	return e
}

type bandWave struct {
	*Band
	e []float64
}

func (b *Band) waves(all []wave, e []float64) { all[b.Index] = bandWave{b, e} }

func (w bandWave) value(t float64) float64 {
	slopes := make([]float64, len(w.e))
	w.pullValue(slopes, t, 1)
	return floats.Dot(slopes, w.e)
}

func (w bandWave) pullValue(gradient []float64, t, weight float64) {
	z, turn := complex(weight*pulse.Norm, 0), cmplx.Rect(1, math.Pi*t/w.T)
	for k := range gradient {
		gradient[k] += pulse.Delta(k, w.T) * real(z)
		z *= turn
	}
}

func (w bandWave) even(intervals int) []float64 {
	return pulse.NewSampler(w.T, len(w.e), intervals).Sample(w.e)
}

func (w bandWave) scan() (t, eps []float64) {
	eps = w.even(pulse.PeakIntervals * len(w.e))
	return pulse.Times(len(eps)-1, w.T), eps
}

func (w bandWave) peak() float64 {
	s, ok := w.peaks.Get().(*pulse.Sampler)
	if !ok {
		s = pulse.NewSampler(w.T, len(w.e), pulse.PeakIntervals*len(w.e))
	}
	defer w.peaks.Put(s)
	return s.Peak(w.e)
}

type bandSampler struct {
	*Band
	series     *series.Plan
	amplitudes []float64 // of cos(ω_k t)
	e          []float64 // those that were sampled last
}

func (b *Band) sampler(steps int, offsets []float64) sampler {
	return &bandSampler{Band: b, series: series.New(steps, len(b.Filter), offsets), amplitudes: make([]float64, len(b.Filter))}
}

func (s *bandSampler) sample(dst Samples, e []float64) error {
	s.series.Synthesize(dst.Stages[s.Index], pulse.Amplitudes(s.amplitudes, e, s.T))
	s.e, dst.End[s.Index], dst.Fluences[s.Index] = e, 0, pulse.Energy(e, s.T)
	for k, a := range s.amplitudes {
		dst.End[s.Index] += a * float64(1-k%2*2)
	}
	return nil
}

func (s *bandSampler) pullBack(gradient []float64, slopes Samples) {
	s.series.Analyze(s.amplitudes, slopes.Stages[s.Index])
	for k := range s.amplitudes {
		s.amplitudes[k] += slopes.End[s.Index] * float64(1-k%2*2)
	}
	floats.Add(gradient, pulse.Amplitudes(s.amplitudes, s.amplitudes, s.T))
	if weight := slopes.Fluences[s.Index]; weight != 0 {
		for k, v := range s.e {
			gradient[k] += 2 * weight * pulse.Delta(k, s.T) * v
		}
	}
}
