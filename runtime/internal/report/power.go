package report

import (
	"math"
	"slices"

	"hgc/numerics"
	"hgc/stdlib"
)

// orderAxis returns an axis over the harmonic order up to a frequency, and the frequency of
// order 1. If the fields have no fundamental, or it is no measure for that range, the axis is over ω.
func (p *RunPage) orderAxis(high float64) (a axis, unit float64) {
	unit = p.Observation.Harmonics.Fundamental
	if unit == 0 || high < 2*unit {
		return frequencyAxis(0, high), 1
	}
	return axis{name: "harmonic order", high: high / unit, lab: &labUnit{name: "photon energy", unit: "eV", size: stdlib.ElectronVolt / unit}}, unit
}

// sameSpectrum returns the power emissions that have the spectrum of the i-th.
func (p *RunPage) sameSpectrum(i int) (same []int) {
	for n, band := range p.Problem.Emissions {
		if band.Power && slices.Equal(p.spectrum(n), p.spectrum(i)) {
			same = append(same, n)
		}
	}
	return same
}

// powerSpectrum shows a spectrum as a spectrometer does, with the bands of all the emissions that share it.
func (p *RunPage) powerSpectrum(emissions []int) chart {
	i, h := emissions[0], p.Observation.Harmonics
	omega, f := sampled(p.Observation, "spectrum", i)
	c := chart{title: titled("Power spectrum", len(p.Problem.Emissions)-len(emissions)+1, p.Problem.Emissions[i].Name)}
	emissions, _ = atMost(emissions, len(hues))
	high := 1.4 * h.Cutoff
	for _, n := range emissions {
		if r := p.passbands(apply(p.Problem.Emissions[n].Filter, math.Abs), 1); len(r) > 0 {
			high = max(high, 1.5*r[len(r)-1][1])
		}
	}
	high = min(high, omega[len(omega)-1])
	var unit float64
	c.x, unit = p.orderAxis(high)
	over := func(omega []float64) []float64 { return apply(omega, func(w float64) float64 { return w / unit }) }
	shade := func(band numerics.Band, sign float64) [][2]float64 {
		return apply(p.passbands(band.Filter, sign), func(r [2]float64) [2]float64 { return [2]float64{r[0] / unit, r[1] / unit} })
	}
	for place, n := range emissions {
		band, label, colour := p.Problem.Emissions[n], "band", green
		if len(p.Problem.Emissions) > 1 {
			label = shorten(band.Name, longestLabel)
		}
		if place > 0 {
			colour = hues[place]
		}
		c.add(shading{label, shade(band, 1), tint(colour)}, shading{"suppressed band", shade(band, -1), tint(red)})
	}
	if unit != 1 {
		c.note("Order 1 is ω = %s.", photon(unit))
	}
	seen, _ := slices.BinarySearch(omega, high)
	result := curve{x: over(omega), y: logarithms(f, 2), colour: blue, thin: true}
	shown := [][]float64{result.y[1:min(max(2, seen), len(result.y))]}
	if x, first := sampled(p.Guess, "spectrum", i); len(first) > 1 {
		guess := curve{label: "guess", x: over(x), y: logarithms(first, 2), colour: pale, thin: true}
		c.add(guess)
		result.label, shown = "result", append(shown, guess.y[1:min(max(2, seen), len(guess.y))])
		for _, n := range emissions {
			band := p.Problem.Emissions[n]
			before, _ := inBand(first, band.Filter)
			if after, _ := inBand(f, band.Filter); before > 0 && after > 0 {
				c.note("%s holds %s times the guess's power.", titled("The band", len(emissions), band.Name), number(after/before, 3))
			}
		}
	}
	c.add(result)
	if h.Cutoff > 0 {
		c.add(guides{label: "classical cutoff", at: []float64{h.Cutoff / unit}, colour: ink})
		c.note("In this field a classical electron gives at most %s eV, or order %s.", number(h.Cutoff/stdlib.ElectronVolt, 3), number(h.Cutoff/h.Fundamental, 3))
	}
	if p.emitsNothing(i) {
		c.note("Nothing is emitted. " + roundOffNote)
	}
	c.y = axis{name: "|F(ω)|²", unit: "a.u.", log: true}
	c.y.low, c.y.high = logRange(shown)
	return c
}

// wideBand looks closer at a band that spans an octave or more, whose shape the whole spectrum's scale flattens.
func (p *RunPage) wideBand(i int) []chart {
	band := p.Problem.Emissions[i]
	omega, f := sampled(p.Observation, "spectrum", i)
	passed := p.passbands(apply(band.Filter, math.Abs), 1)
	if len(passed) == 0 || passed[0][0] <= 0 || passed[len(passed)-1][1] < 2*passed[0][0] || p.emitsNothing(i) {
		return nil
	}
	from, _ := slices.BinarySearch(omega, passed[0][0])
	to, _ := slices.BinarySearch(omega, passed[len(passed)-1][1])
	if to-from < 2 {
		return nil
	}
	result := curve{x: omega[from:to], y: logarithms(f[from:to], 2), colour: blue}
	c := chart{title: titled("Power in the band", len(p.Problem.Emissions), band.Name), x: frequencyAxis(omega[from], omega[to-1])}
	c.add(result)
	low, high := extent(result.y)
	c.y = axis{name: "|F(ω)|²", unit: "a.u.", log: true}.covering([]float64{max(min(low, high-1), high-6), high})
	return []chart{c}
}
