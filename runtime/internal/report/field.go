package report

import (
	"cmp"
	"math"
	"slices"

	"hgc/numerics"
	"hgc/stdlib"
)

// mostBlocks is how many blocks of one kind get charts.
const mostBlocks = 6

// titled adds the block's name to a title, if there are several blocks of its kind.
func titled(title string, blocks int, block string) string {
	if blocks > 1 {
		return title + ": " + shortName(block)
	}
	return title
}

// binWidth is the spacing of the frequencies.
func (p *RunPage) binWidth() float64 { return math.Pi / p.Problem.T }

func (p *RunPage) frequencies(n int) []float64 {
	omega := make([]float64, n)
	for k := range omega {
		omega[k] = float64(k) * p.binWidth()
	}
	return omega
}

// passbands returns the ranges of ω in which a filter has the given sign, and at least
// a hundredth of its peak.
func (p *RunPage) passbands(filter []float64, sign float64) [][2]float64 {
	var ranges [][2]float64
	least, inside := peak(filter)/100, false
	for k, f := range filter {
		was := inside
		if inside = sign*f > 0 && sign*f >= least; !inside {
			continue
		}
		if !was {
			ranges = append(ranges, [2]float64{(float64(k) - 0.5) * p.binWidth()})
		}
		ranges[len(ranges)-1][1] = (float64(k) + 0.5) * p.binWidth()
	}
	return ranges
}

// peakIndex returns the index of the greatest magnitude.
func peakIndex(values []float64) int {
	top := peak(values)
	return slices.IndexFunc(values, func(v float64) bool { return math.Abs(v) == top })
}

func (p *RunPage) fieldSection() section {
	var charts []chart
	bands, more := atMost(p.Problem.Fields, mostBlocks)
	for i, band := range bands {
		if t, eps := sampled(p.Observation, "pulse", i); eps != nil {
			charts = append(charts, p.pulse(i, t, eps))
		}
		if e := p.Observation.Datasets.Get("field").Variable(band.Name).Values; e != nil {
			charts = append(charts, p.fieldSpectrum(e, band))
		}
	}
	charts = append(charts, p.polarization()...)
	return section{Title: "The field", Figures: drawCharts(append(charts, p.settingCharts()...)), Note: leftOut(more, "field", "pulse.csv and field.csv")}
}

func (p *RunPage) pulse(i int, t, eps []float64) chart {
	band := p.Problem.Fields[i]
	c := chart{title: titled("Pulse", len(p.Problem.Fields), band.Name), x: timeAxis(p.Problem.T)}
	top := peak(eps)
	reach, result := top, curve{x: t, y: eps, colour: blue, thin: true}
	if top == 0 {
		c.note("The field is zero.")
	} else {
		c.note("Peak %s a.u. (%s W/cm²) at t = %s.", number(top, 3), number(top*top/stdlib.WattPerCm2, 3), labTime(t[peakIndex(eps)], 3, p.Problem.T))
	}
	if times, first := sampled(p.Guess, "pulse", i); first != nil {
		c.add(curve{label: "guess", x: times, y: first, colour: pale, thin: true})
		result.label = "result"
		guess := peak(first)
		if reach = max(reach, guess); top > 0 && guess > 2*top {
			reach = 1.3 * top
			c.note("The guess, which reaches %s a.u., is cut off.", number(guess, 3))
		}
	}
	if band.Limit > 0 && band.Limit < 3*reach {
		c.add(guides{label: "limit", at: []float64{-band.Limit, band.Limit}, horizontal: true, colour: red})
		reach = max(reach, band.Limit)
	}
	c.add(result)
	c.y = axis{name: "ε", unit: "a.u.", lab: &intensity}.covering([]float64{-reach, reach})
	return c
}

func (p *RunPage) fieldSpectrum(e []float64, band numerics.Band) chart {
	c := chart{title: titled("Spectrum of the field", len(p.Problem.Fields), band.Name)}
	top, filterTop := peak(e), peak(band.Filter)
	height := 1.05 * cmp.Or(top, 1)
	omega := p.frequencies(max(len(e), len(band.Filter)) + 1)
	filter := append(apply(band.Filter, func(f float64) float64 { return f / filterTop * height }), 0)
	size := append(apply(e, math.Abs), 0)

	from, to := len(omega), 0
	for _, values := range [][]float64{size, filter} {
		for k, v := range values {
			if v > 1e-3*height {
				from, to = min(from, k), max(to, k)
			}
		}
	}
	from = min(from, to)
	margin := 2 + (to-from)/12
	c.x = frequencyAxis(float64(max(0, from-margin))*p.binWidth(), float64(to+margin)*p.binWidth())
	c.y = axis{name: "|e(ω)|", unit: "a.u.", high: 1.08 * height}
	c.add(curve{label: "filter, scaled", x: omega, y: filter, colour: tint(orange), filled: true},
		curve{label: "cosine coefficients", x: omega, y: size, colour: blue})
	if to-from <= 2*fewPoints {
		c.add(marks{x: omega[from:], y: size[min(from, len(size)):min(to+1, len(size))], colour: blue, glyph: dot, radius: 2})
	}
	if top > 0 {
		c.note("Strongest at ω = %s.", photon(omega[peakIndex(e)]))
	}
	c.note("The bins are %s apart.", number(p.binWidth(), 3))
	return c
}
