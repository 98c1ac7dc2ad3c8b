package observe

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"hgc/numerics/dataset"
	"hgc/numerics/internal/fft"
	"hgc/numerics/internal/pulse"
)

// addSpectrogram adds "time_frequency", the windowed power of the first emission.
func addSpectrogram(p *propagation) error {
	emissions := p.emissions()
	if !p.detail || len(emissions) == 0 {
		return nil
	}
	e, h := emissions[0], p.out.Harmonics
	high := pulse.Bins(e.Filter, 0.01) - 1
	top := min(p.bins-1, max(high+high/2, 16))
	var g *gabor
	if e.Power && h.Fundamental > 0 {
		g = p.subCycleGabor(e, h.Fundamental, max(pulse.Omega(top, p.T), 1.25*h.Cutoff))
	}
	if g == nil {
		g = p.meanGabor(e, top)
	}
	p.add(dataset.Dataset{Name: "time_frequency", Axes: []dataset.Axis{timeAxis(g.t), frequencyAxis(g.omega)},
		Variables: []dataset.Variable{{Name: e.Name(), Unit: dataset.Atomic, Values: g.power}}})
	return nil
}

// A gabor is the power of a Gabor transform, with ω running fastest.
type gabor struct{ t, omega, power []float64 }

func newGabor(t, omega []float64) *gabor { return &gabor{t, omega, make([]float64, len(t)*len(omega))} }

// meanGabor averages the transforms of the shots, or of some of many.
func (p *propagation) meanGabor(e emission, top int) (mean *gabor) {
	const most = 32
	var total float64
	for shot, weight := range p.shots {
		part := weight
		if len(p.shots) > most { // each of the few stands for an equal share of the weight
			part = (math.Round(most*(total+weight)) - math.Round(most*total)) / most
		}
		if total += weight; part == 0 {
			continue
		}
		cosines, _ := pulse.Transform(e.byShot[shot][0].Values, p.T, p.bins)
		own := gaborOfCosines(cosines, p.T, top)
		if mean == nil {
			mean = newGabor(own.t, own.omega)
		}
		floats.AddScaled(mean.power, part, own.power)
	}
	return mean
}

// gaborOfCosines returns the transform up to the bin top, from a signal's
// cosine coefficients. The signal's mean is left out.
//
// Summing over the bins near each frequency, instead of over times, continues the signal
// evenly past 0 and T, so the ends do not smear. The window is as wide in t, relative
// to T, as it is in ω relative to the top.
func gaborOfCosines(spectrum []float64, T float64, top int) *gabor {
	const times, rows, reach = 160, 120, 4.5
	width := math.Sqrt(float64(top) / math.Pi) // in bins
	out := newGabor(pulse.Times(times, T), pulse.Times(rows, pulse.Omega(top, T)))
	turn, sum := make([]complex128, times+1), make([]complex128, times+1)
	for i := range turn {
		turn[i] = cmplx.Rect(1, math.Pi*float64(i)/times)
	}
	for j := range out.omega {
		centre := float64(top*j) / rows
		clear(sum)
		for k := min(len(spectrum)-1, int(centre+reach*width)); k >= max(1, int(centre-reach*width)); k-- {
			x := (float64(k) - centre) / width
			a := complex(pulse.Norm*pulse.Delta(k, T)*spectrum[k]*math.Exp(-x*x/2), 0)
			for i, z := range turn {
				sum[i] = sum[i]*z + a
			}
		}
		for i, z := range sum {
			out.power[i*(rows+1)+j] = squared(z)
		}
	}
	return out
}

// subCycleGabor returns the transform up to a frequency, in a window short enough
// to tell the returns of one half cycle apart. It is nil if there are too many cycles to show those.
func (p *propagation) subCycleGabor(e emission, fundamental, top float64) *gabor {
	const perCycle, mostCycles, rows, reach = 20, 30, 110, 5.5
	steps, T, cycles := p.steps, p.T, p.T*fundamental/(2*math.Pi)
	dt := T / float64(steps)
	if cycles > mostCycles || top < 8*fundamental || top > math.Pi/dt {
		return nil
	}
	width := 1 / (3 * fundamental * dt) // in steps
	work := make([]complex128, fft.Smooth(int(2*math.Pi*rows/(top*dt))))
	plan := fft.New(len(work))
	out := newGabor(pulse.Times(max(240, int(perCycle*cycles)), T), pulse.Times(rows, 2*math.Pi*rows/(dt*float64(len(work)))))
	for shot, weight := range p.shots {
		signal := e.byShot[shot][0].Values
		mean := stat.Mean(signal, nil)
		for i, t := range out.t {
			clear(work)
			first := int(math.Ceil(t/dt - reach*width))
			for j := first; float64(j) <= t/dt+reach*width; j++ {
				x, mirrored := (float64(j)-t/dt)/width, max(j, -j)%(2*steps)
				work[(j-first)%len(work)] += complex(dt*math.Exp(-x*x/2)*(signal[min(mirrored, 2*steps-mirrored)]-mean), 0)
			}
			plan.Forward(work)
			for k := range out.omega {
				out.power[i*(rows+1)+k] += weight * pulse.Norm * pulse.Norm * squared(work[k])
			}
		}
	}
	return out
}
