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

// titled tells apart the charts of several blocks.
func titled(title string, blocks int, block string) string {
	if blocks > 1 {
		return title + ": " + name(block)
	}
	return title
}

// column returns function i of a series, or nil.
func column(s numerics.Series, i int) []float64 {
	if i >= len(s.Y) {
		return nil
	}
	return s.Y[i]
}

// bin is the spacing of the frequencies.
func (p *RunPage) bin() float64 { return math.Pi / p.Problem.T }

func (p *RunPage) bins(n int) []float64 {
	omega := make([]float64, n)
	for k := range omega {
		omega[k] = float64(k) * p.bin()
	}
	return omega
}

// ranges returns where a filter, times a sign, has a hundredth of its peak or more.
func (p *RunPage) ranges(filter []float64, sign float64) [][2]float64 {
	var ranges [][2]float64
	least, inside := peak(filter)/100, false
	for k, f := range filter {
		was := inside
		if inside = sign*f > 0 && sign*f >= least; !inside {
			continue
		}
		if !was {
			ranges = append(ranges, [2]float64{(float64(k) - 0.5) * p.bin()})
		}
		ranges[len(ranges)-1][1] = (float64(k) + 0.5) * p.bin()
	}
	return ranges
}

// strongest returns the index of the greatest magnitude.
func strongest(values []float64) int {
	top := peak(values)
	return slices.IndexFunc(values, func(v float64) bool { return math.Abs(v) == top })
}

func (p *RunPage) fieldSection() section {
	var charts []chart
	bands, more := first(p.Problem.Fields, mostBlocks)
	for i, band := range bands {
		if p.Observation != nil && len(column(p.Observation.Pulse, i)) > 0 {
			charts = append(charts, p.pulse(i, band))
		}
		if i < len(p.Field) && len(p.Field[i]) > 0 {
			charts = append(charts, p.fieldSpectrum(p.Field[i], band))
		}
	}
	return section{Title: "The field", Figures: drawAll(charts), Note: leftOut(more, "field", "pulse.csv and field.csv")}
}

func (p *RunPage) pulse(i int, band numerics.Band) chart {
	s := p.Observation.Pulse
	c := chart{title: titled("Pulse", len(p.Problem.Fields), band.Name), x: timeAxis(p.Problem.T)}
	top := peak(s.Y[i])
	reach, result := top, curve{x: s.X, y: s.Y[i], colour: blue, thin: true}
	if top == 0 {
		c.note("The field is zero.")
	} else {
		c.note("Peak %s a.u. (%s W/cm²) at t = %s fs.", number(top, 3), number(top*top/stdlib.WattPerCm2, 3), number(s.X[strongest(s.Y[i])]/stdlib.Femtosecond, 3))
	}
	if g := p.Guess; g != nil && len(column(g.Pulse, i)) > 0 {
		c.add(curve{label: "guess", x: g.Pulse.X, y: g.Pulse.Y[i], colour: pale, thin: true})
		result.label = "result"
		guess := peak(g.Pulse.Y[i])
		if reach = max(reach, guess); top > 0 && guess > 2*top {
			reach = 1.3 * top
			c.note("The guess, which reaches %s a.u., is cut off.", number(guess, 3))
		}
	}
	if band.Limit > 0 && band.Limit < 3*reach {
		c.add(rules{label: "limit", at: []float64{-band.Limit, band.Limit}, level: true, colour: red})
		reach = max(reach, band.Limit)
	}
	c.add(result)
	c.y = axis{name: "ε", unit: "a.u.", twin: &intensity}.around([]float64{-reach, reach})
	return c
}

func (p *RunPage) fieldSpectrum(e []float64, band numerics.Band) chart {
	c := chart{title: titled("Spectrum of the field", len(p.Problem.Fields), band.Name)}
	top, filterTop := peak(e), peak(band.Filter)
	height := 1.05 * cmp.Or(top, 1)
	omega := p.bins(max(len(e), len(band.Filter)) + 1)
	filter := append(apply(band.Filter, func(f float64) float64 { return f / filterTop * height }), 0)
	size := apply(e, math.Abs)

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
	c.x = frequencyAxis(float64(max(0, from-margin))*p.bin(), float64(to+margin)*p.bin())
	c.y = axis{name: "|e(ω)|", unit: "a.u.", high: 1.08 * height}
	c.add(curve{label: "filter, scaled", x: omega, y: filter, colour: tint(orange), filled: true},
		curve{label: "cosine coefficients", x: omega, y: size, colour: blue})
	if to-from <= 2*fewPoints {
		c.add(marks{x: omega[from:], y: size[min(from, len(size)):min(to+1, len(size))], colour: blue, glyph: dot, radius: 2})
	}
	if top > 0 {
		c.note("Strongest at ω = %s.", photon(omega[strongest(e)]))
	}
	c.note("The bins are %s apart.", number(p.bin(), 3))
	return c
}

func (p *RunPage) emissionCharts() []chart {
	var charts []chart
	bands, _ := first(p.Problem.Emissions, mostBlocks)
	for i, band := range bands {
		if len(column(p.Observation.Spectrum, i)) > 0 {
			charts = append(charts, p.emitted(i, band))
		}
	}
	return charts
}

func (p *RunPage) emitted(i int, band numerics.Band) chart {
	s := p.Observation.Spectrum
	c := chart{title: titled("Emitted spectrum", len(p.Problem.Emissions), band.Name), x: frequencyAxis(0, s.X[min(len(s.X), len(s.Y[i]))-1])}
	fields, _ := first(p.Problem.Fields, mostBlocks)
	var driven [][2]float64
	for _, field := range fields {
		driven = append(driven, p.ranges(field.Filter, 1)...)
	}
	slices.SortFunc(driven, func(a, b [2]float64) int { return cmp.Compare(a[0], b[0]) })
	c.add(spans{"field's band", driven, tint(orange)},
		spans{"target band", p.ranges(band.Filter, 1), tint(green)}, spans{"suppressed band", p.ranges(band.Filter, -1), tint(red)})

	result := curve{x: s.X, y: logarithms(s.Y[i], 2), colour: blue, thin: true}
	shown := [][]float64{result.y}
	strength, at := inBand(s.Y[i], band.Filter)
	if strength > 0 {
		c.note("In the band, strongest at ω = %s.", photon(s.X[at]))
	} else {
		c.note("Nothing is emitted in the band.")
	}
	if g := p.Guess; g != nil && len(column(g.Spectrum, i)) > 0 {
		guess := curve{label: "guess", x: g.Spectrum.X, y: logarithms(g.Spectrum.Y[i], 2), colour: pale, thin: true}
		c.add(guess)
		result.label, shown = "result", append(shown, guess.y)
		if before, _ := inBand(g.Spectrum.Y[i], band.Filter); before > 0 && strength > 0 {
			c.note("Weighted by the filter, the band holds %s times what the guess emits there.", number(strength/before, 3))
		}
	}
	c.add(result)
	c.y = axis{name: "|C[⟨O⟩](ω)|²", unit: "a.u.", log: true}
	c.y.low, c.y.high = decades(shown)
	return c
}

// inBand returns Σ |g| C² and the bin that gives the most to it.
func inBand(spectrum, filter []float64) (sum float64, at int) {
	most := 0.0
	for k := range min(len(spectrum), len(filter)) {
		part := math.Abs(filter[k]) * spectrum[k] * spectrum[k]
		if sum += part; part > most {
			most, at = part, k
		}
	}
	return sum, at
}

// decades returns a range for curves of logarithms that leaves out only their deepest dips.
func decades(curves [][]float64) (low, high float64) {
	_, high = extent(curves...)
	low = high - 3
	for _, logs := range curves {
		if logs = slices.DeleteFunc(slices.Clone(logs), func(v float64) bool { return !finite(v) }); len(logs) > 0 {
			slices.Sort(logs)
			low = min(low, logs[len(logs)/20]-0.5)
		}
	}
	return max(low, high-20), high + 0.6
}

func (p *RunPage) responseSection() section {
	o := p.Observation
	if o == nil {
		return section{}
	}
	charts := p.emissionCharts()
	d := o.Dynamics
	norm := min(len(d.Names), len(d.Y)) - o.Levels - 1
	if norm >= 0 && len(d.X) > 0 {
		charts = append(charts, p.populations(norm))
	}
	if c, ok := p.mapChart(o.Density, 6, axis{name: "|ψ|²", unit: "1/bohr"}); ok {
		c.title, c.y.name, c.y.unit = "Density", "x", "bohr"
		c.y.twin = &twin{name: "x", unit: "Å", per: stdlib.Nanometre / 10}
		if p.Problem.Absorber {
			c.note("What reaches the absorber is lost.")
		} else {
			c.note("The box is periodic: what leaves at one edge comes back at the other.")
		}
		charts = append(charts, c)
	}
	if c, ok := p.mapChart(o.TimeFrequency, 8, axis{name: "windowed power", unit: "a.u."}); ok && len(p.Problem.Emissions) > 0 {
		band := p.Problem.Emissions[0]
		c.title, c.y = titled("When it emits", len(p.Problem.Emissions), band.Name), frequencyAxis(c.y.low, c.y.high)
		c.note("The spectrum of the emission in a window that slides along t.")
		if r := p.ranges(apply(band.Filter, math.Abs), 1); len(r) > 0 {
			c.add(rules{label: "edges of the band", at: []float64{r[0][0], r[len(r)-1][1]}, level: true, colour: rgb(0xff7a59)})
		}
		charts = append(charts, c)
	}
	for i := range min(norm, mostBlocks) {
		c := chart{title: "Expectation value: " + name(d.Names[i]), x: timeAxis(p.Problem.T)}
		c.y = axis{name: shorten(d.Names[i], 30), unit: "a.u."}.around(d.Y[i])
		c.add(curve{x: d.X, y: d.Y[i], colour: blue, thin: true})
		charts = append(charts, c)
	}
	note := leftOut(len(p.Problem.Emissions)-mostBlocks, "emission", "spectrum.csv") + leftOut(norm-mostBlocks, "observable", "dynamics.csv")
	return section{Title: "What it does", Figures: drawAll(charts), Note: note}
}

// populations shows the norm, which is function norm of the dynamics, and the fullest
// of the levels that follow it.
func (p *RunPage) populations(norm int) chart {
	d := p.Observation.Dynamics
	c := chart{title: "Populations", x: timeAxis(p.Problem.T), y: axis{name: "population", low: -0.03, high: 1.05}}
	levels := d.Y[norm+1:]
	peaks, order := make([]float64, len(levels)), make([]int, len(levels))
	for n, y := range levels {
		peaks[n], order[n] = peak(y), n
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(peaks[b], peaks[a]) })
	order, more := first(order, len(hues))
	// A weak field leaves all but the first level on the floor of a linear scale.
	scaled := func(y []float64) []float64 { return y }
	if len(order) > 1 && peaks[order[1]] < 0.02 && peaks[order[1]] > 1e-14 {
		scaled = func(y []float64) []float64 { return logarithms(y, 1) }
		c.y.log, c.y.low, c.y.high = true, math.Log10(peaks[order[1]])-4, 0.3
	}
	slices.Sort(order)
	for i, n := range order {
		c.add(curve{label: "level " + number(float64(n), 6), x: d.X, y: scaled(levels[n]), colour: hues[i], thin: true})
	}
	c.add(curve{label: "norm", x: d.X, y: scaled(d.Y[norm]), colour: ink, dashed: true, thin: true})
	switch {
	case len(levels) == 0:
		c.title = "Norm"
	case more > 0:
		c.note("The fullest %d of the lowest %d eigenstates of H0.", len(order), len(levels))
	default:
		c.note("The lowest %s of H0.", count(len(levels), "eigenstate"))
	}
	return c
}

// mapChart draws a map over t with colours that span some decades below its peak.
func (p *RunPage) mapChart(m *numerics.Map, decades float64, scale axis) (chart, bool) {
	if m == nil || len(m.Values) == 0 || len(m.Y) < 2 || slices.ContainsFunc(m.Values, func(v []float64) bool { return len(v) != len(m.Y) }) {
		return chart{}, false
	}
	c := chart{x: timeAxis(p.Problem.T), colours: &scale}
	if len(m.T) > 1 {
		c.x.low, c.x.high = m.T[0], m.T[len(m.T)-1]
	}
	half := (m.Y[1] - m.Y[0]) / 2
	c.y.low, c.y.high = m.Y[0]-half, m.Y[len(m.Y)-1]+half
	scale.log, scale.high = true, math.Log10(cmp.Or(peak(m.Values...), 1))
	scale.low = scale.high - decades
	c.add(picture{values: m.Values, scale: scale})
	return c, true
}
